using Dfo.Cli.Output;
using Dfo.Curvature;
using Dfo.Evaluation.History;

namespace Dfo.Cli.Report;

/// <summary>The curvature verdict in plain words, claiming no more than its numbers do.</summary>
internal static class VerdictSection
{
    public static Html Of(RunRecord run)
    {
        if (run.Notes?.Result is not { Curvature: { } verdict } result)
        {
            string reason = run.Notes is null
                ? "The verdict is kept in the file of notes, which is not beside this history."
                : run.Notes.Result is null ? "The curvature is checked when the run ends."
                : "No evaluation succeeded, so there is no point to check.";
            return Html.Of($"""<div class="verdict"><p><strong>No verdict.</strong> {reason}</p></div>""");
        }

        string word = Words.Of(verdict.Verdict);
        string caveat = Caveat(verdict.Verdict, result.Stop, run.Maximize);
        return Html.Of($"""
            <div class="verdict {word}">
            <p><strong>{Headline(verdict, run.Maximize)}</strong> {caveat}</p>
            <p>{Evidence(verdict, run.Maximize)}</p>
            <p class="quiet">Verdict: {word}. {verdict.Message}</p>
            </div>
            """);
    }

    private static string Headline(StoredVerdict verdict, bool maximize)
    {
        var (goal, way) = maximize ? ("maximum", "upward") : ("minimum", "downward");
        return verdict.Verdict switch
        {
            Verdict.Nonnegative when verdict.Lambda > verdict.Margin =>
                $"The best point is not a saddle: no feasible direction curves {way} from it.",
            Verdict.Nonnegative =>
                $"No feasible direction curves {way} from the best point by more than the tolerance ε.",
            Verdict.Negative => $"The best point is not a {goal}: a feasible direction curves {way} from it.",
            _ => $"The numbers do not settle whether the best point is a {goal} or a saddle.",
        };
    }

    private static string Caveat(Verdict verdict, StopReason stop, bool maximize) =>
        verdict != Verdict.Nonnegative ? ""
        : stop != StopReason.Converged
            ? "But the run did not converge, so the slope there may still lead to better values."
        : $"This is a local statement: a {(maximize ? "higher" : "lower")} value may lie far away.";

    private static string Evidence(StoredVerdict verdict, bool maximize)
    {
        if (double.IsNaN(verdict.Lambda)) return "No curvature was measured, so there is no margin.";
        string found = $"The lowest curvature found{(maximize ? " in −f" : "")} is {Words.Rounded(verdict.Lambda, 3)}";
        if (double.IsNaN(verdict.Margin)) return found + "; its margin of error is unknown.";
        string basis = verdict.Certified
            ? "is certified by your Lipschitz constant"
            : "is estimated from the values, not certified";
        return $"{found}, with a margin of error of {Words.Rounded(verdict.Margin, 3)}, both in scaled variables. "
            + $"The margin {basis}.";
    }
}
