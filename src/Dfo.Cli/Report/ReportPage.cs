using System.Text.RegularExpressions;
using Dfo.Cli.Output;
using Dfo.Text;
using OxyPlot;

namespace Dfo.Cli.Report;

/// <summary>One page about a run. It has no script and loads nothing, and its policy forbids both.</summary>
internal sealed partial class ReportPage(RunRecord run, string title)
{
    private const int MostReasons = 20, MostNumbers = 8, LongestReason = 1000;

    private readonly RunPlots plots = new(run);

    public Html Render() => Html.Of($"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{title} – Dfo report</title>
        {ReportStyle.Sheet}
        </head>
        <body>
        {Heading()}
        {AnswerSection.Of(run)}
        {YieldSection.Of(run)}
        {Sections()}
        </body>
        </html>

        """);

    private static string Css(OxyColor color) => $"#{color.R:x2}{color.G:x2}{color.B:x2}";

    private static Html Swatch(Phase phase) => Html.Of(
        $"""<span class="swatch" style="background: {Css(RunPlots.ColorOf(phase))}"></span>{Words.Of(phase)}""");

    public static Html Mark(string sign, OxyColor color, string meaning) =>
        Html.Of($"""<span><b style="color: {Css(color)}">{sign}</b> {meaning}</span>""");

    private static string Numbers(int[] numbers) =>
        string.Join(", ", numbers.Take(MostNumbers)) + (numbers.Length > MostNumbers ? ", …" : "");

    private static string Purpose(Phase phase) => phase switch
    {
        Phase.Start => "The start and the points around it",
        Phase.Search => "Steps that the model proposed",
        Phase.Poll => "Directions not yet covered",
        Phase.Escape => "Seeking and following negative curvature",
        Phase.Yield => "Parts within the tolerances",
        _ => "The curvature check behind the verdict",
    };

    private static Html PhaseCells(Phase phase) =>
        Html.Of($"""<td>{Swatch(phase)}</td><td class="quiet">{Purpose(phase)}</td>""");

    // Failures that differ only in their numbers have one cause, unless the number says how the program ended.
    [GeneratedRegex(@"(?<!(code|signal) [0-9]*)[-+]?[0-9][0-9.]*([eE][-+]?[0-9]+)?")]
    private static partial Regex Particulars();

    private string InFirst => run.Result.Front.Count > 1 ? " in the first objective" : "";

    private Html Sections() => run.Points.Count == 0
        ? Html.Of($"<p>No evaluation has been recorded yet.</p>")
        : Html.Join(
            [FrontPlots.Of(run), ResultPlots.Fit(run), ResultPlots.Minima(run), Search(), Failures(), Budget()]);

    /// <summary>Parts that were run for a yield alone make no progress.</summary>
    private Html Search() =>
        run.Points.All(point => point.Phase == Phase.Yield) ? Html.Empty : Html.Join([Progress(), Variables()]);

    private Html Heading()
    {
        string status = run.Notes switch
        {
            null => "Without the file of notes beside this history, "
                + "the bounds, the escapes and the end of the run are unknown.",
            { Result: { } result } => $"Stopped: {Words.Of(result.Stop)}. {result.Message}",
            _ => "In progress: the run has not ended, or was killed before it could say so.",
        };
        return Html.Of($"""
            <h1>{title}</h1>
            <p class="quiet">{Task()}</p>
            <p id="status">{status}</p>
            """);
    }

    private string Task()
    {
        string task = run.Notes?.Goal?.Fit is { } fit ? $"Fitting {fit.Model}".TrimEnd()
            : run.Result.Yield is { Target: double.NaN } ? "Estimating the yield"
            : run.Notes?.Goal?.Objectives is { } several ? $"Seeking to {Listing.Of(several)}"
            : $"{(run.Maximize ? "Maximizing" : "Minimizing")} {run.Notes?.Goal?.Objective ?? run.Answer.Label}";
        return task + (run.Notes?.Objective is { } source ? $" with {Labels.Command(source)}" : "");
    }

    private Html Progress()
    {
        if (run.Successes.Count == 0 || run.Result.Front.Count > 1) return Html.Empty;
        var phases = run.Points.Select(point => point.Phase).Distinct().Order();
        List<Html> key = [.. phases.Select(phase => Html.Of($"<span>{Swatch(phase)}</span>"))];
        if (run.Notes?.Escapes.Length > 0) key.Add(Mark("¦", RunPlots.ColorOf(Phase.Escape), "escape from a saddle"));
        if (run.Failures.Count > 0) key.Add(Mark("×", RunPlots.FailureColor, "failed evaluation"));
        return Html.Of($"""
            <h2>Progress</h2>
            <div class="key">{Html.Join(key)}</div>
            <div class="plots">{Html.Join([plots.BestValue(), plots.Violations(), plots.Gaps()])}</div>
            """);
    }

    private Html Budget()
    {
        var phases = run.Points.GroupBy(point => point.Phase).OrderBy(group => group.Key).ToList();
        var parts = phases.Select(phase =>
            Html.Of($"""<div style="flex: {phase.Count()}; background: {Css(RunPlots.ColorOf(phase.Key))}"></div>"""));
        var rows = phases.Select(phase => Html.Of($"""
            <tr>{PhaseCells(phase.Key)}<td class="count">{phase.Count()}</td>
            <td class="count">{$"{100.0 * phase.Count() / run.Points.Count:f0}%"}</td>
            <td class="count">{run.Improvements.Skip(1).Count(point => point.Phase == phase.Key)}</td>
            <td class="count">{run.Failures.Count(point => point.Phase == phase.Key)}</td></tr>
            """));
        string unspent = run.Notes?.Budget - run.Points.Count is > 0 and int left
            ? $"{left} evaluations of the budget are unspent."
            : "";
        return Html.Of($"""
            <h2>Where the budget went</h2>
            <div class="tiles">
            <div>evaluations<b>{run.Points.Count}{(run.Notes is null ? "" : $" of {run.Notes.Budget}")}</b></div>
            <div>failures<b>{run.Failures.Count}</b></div>
            <div>escapes<b>{(run.Notes is null ? "unknown" : $"{run.Notes.Escapes.Length}")}</b></div>
            </div>
            <div class="bar">{Html.Join(parts)}</div>
            <table id="budget">
            <tr><th>phase</th><th class="quiet"></th><th class="count">evaluations</th><th class="count">share</th>
            <th class="count">improved</th><th class="count">failed</th></tr>
            {Html.Join(rows)}
            </table>
            <p class="quiet">{unspent}</p>
            """);
    }

    private Html Failures()
    {
        if (run.Failures.Count == 0) return Html.Empty;
        var reasons = run.Failures.GroupBy(point => Particulars().Replace(point.Outcome.Failure!, "#"))
            .OrderByDescending(group => group.Count()).ToList();
        var rows = reasons.Take(MostReasons).Select(reason => Html.Of($"""
            <tr><td class="count">{reason.Count()}</td>
            <td>{Numbers([.. reason.Select(point => point.Number)])}</td>
            <td class="output">{Excerpt.Tail(reason.First().Outcome.Failure!, LongestReason)}</td></tr>
            """));
        string others = reasons.Count > MostReasons
            ? $"The history's column 'failure' has {reasons.Count - MostReasons} more reasons."
            : "";
        var titles =
            Html.Of($"""<tr><th class="count">count</th><th>evaluations</th><th>cause, as first seen</th></tr>""");
        return Html.Of($"""
            <h2>Failures</h2>
            <table id="failures">{titles}{Html.Join(rows)}</table>
            <p class="quiet">{others}</p>
            """);
    }

    private Html Variables() => Html.Of($"""
        <h2>Variables</h2>
        <p class="quiet">Against evaluations: the best point so far{InFirst} (line),
            every trial (dots; crosses if it failed)
        and nearby bounds (dashes).</p>
        <div class="variables">{Html.Join(Enumerable.Range(0, run.Names.Length).Select(Variable))}</div>
        """);

    private Html Variable(int variable)
    {
        var (lower, upper) = run.Bounds(variable);
        double? best = run.Answer.HasValue ? run.Result.X[variable] : null;
        string?[] facts =
        [
            run.Answer.Choices[variable] is { } choice
                ? Listing.Of(choice.Labels.Select((label, k) => $"{k} is {label}"))
                : run.Notes is null ? null
                : double.IsInfinity(lower) && double.IsInfinity(upper) ? "no bounds"
                : $"in [{Words.Rounded(lower)}, {Words.Rounded(upper)}]",
            lower == upper ? "fixed"
                : best is not null && run.Answer.BoundAt(variable) is { } side ? $"at the {side} bound"
                : null,
            run.Notes?.Logarithmic[variable] == true ? "log scale" : null,
        ];
        string atBest = best is { } value ? $" = {run.Answer.Shown(variable, value)}" : "";
        string details = string.Join(", ", facts.OfType<string>());
        return Html.Of($"""
            <figure><figcaption><b>{run.Names[variable]}</b>{atBest}<br>
            <span class="quiet">{details}</span></figcaption>{plots.Path(variable)}</figure>
            """);
    }
}
