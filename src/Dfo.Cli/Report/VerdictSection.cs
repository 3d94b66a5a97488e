using Dfo.Cli.Output;
using Dfo.Cli.Results;
using Dfo.Curvature;

namespace Dfo.Cli.Report;

/// <summary>The curvature verdict in plain words, claiming no more than its numbers do.</summary>
internal static class VerdictSection
{
    public static Html Of(RunRecord run)
    {
        if (run.Result.Curvature is not { } verdict)
        {
            string reason = run.Notes is null
                ? "The verdict is kept in the file of notes, which is not beside this history."
                : run.Notes.Result is null ? "The curvature is checked when the run ends."
                : run.Answer.HasValue ? "The run ended without a check."
                : "No evaluation succeeded, so there is no point to check.";
            return Html.Of($"""<div class="verdict"><p><strong>No verdict.</strong> {reason}</p></div>""");
        }

        if (!verdict.Applies) return Html.Of($"""<div class="verdict"><p>{verdict.Message}</p></div>""");
        string word = Words.Of(verdict.Verdict);
        string caveat = VerdictPhrases.Caveat(verdict, run.Result.Stop, run.Maximize);
        return Html.Of($"""
            <div class="verdict {word}">
            <p><strong>{VerdictPhrases.OfRun(verdict, run.Maximize)}</strong> {caveat} {run.Answer.Front?.Scope}</p>
            <p>{Evidence(verdict, run.Maximize)}</p>
            <p class="quiet">Verdict: {word}. {verdict.Message} {verdict.Evidence}</p>
            </div>
            """);
    }

    private static string Evidence(CurvatureResult verdict, bool maximize)
    {
        if (!double.IsFinite(verdict.Lambda)) return "";
        string found = $"The lowest curvature found{(maximize ? " in −f" : "")} is {Words.Rounded(verdict.Lambda, 3)}";
        if (double.IsNaN(verdict.Margin)) return found + "; its margin of error is unknown.";
        string basis = verdict.Certified
            ? "is certified by your Lipschitz constant"
            : "is estimated from the values, not certified";
        return $"{found}, with a margin of error of {Words.Rounded(verdict.Margin, 3)}, both in scaled variables. "
            + $"The margin {basis}.";
    }
}
