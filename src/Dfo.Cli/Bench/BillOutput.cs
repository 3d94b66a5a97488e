using System.Text.Json.Nodes;
using Dfo.Cli.Output;
using Dfo.Problems.Benchmarking;
using Dfo.Text;
using MathNet.Numerics.Statistics;

namespace Dfo.Cli.Bench;

/// <summary>Shows what whole runs cost, and how they ended.</summary>
/// <param name="runs">Runs made here, which went on to their own stops.</param>
/// <param name="peers">Bills to compare with.</param>
/// <param name="share">The runs' tolerance as a share of the first gap, if they had one.</param>
internal sealed class BillOutput(IReadOnlyList<ResultRow> runs, Bills peers, double? share = null)
{
    private const int NearInTolerances = 10;

    public IEnumerable<string> Titles =>
        ["bill", .. peers.Solvers.Select(Excerpt.OneLine), "check", "gap left", "stop", "verdict"];

    private double Typical => runs.Select(run => run.Bill / (run.N + 1.0)).GeometricMean();

    private int? Near => share is null ? null : runs.Count(run => run.Remaining <= NearInTolerances * share);

    public IEnumerable<string> Cells(string problem) => runs.Where(run => run.Problem == problem).SelectMany(run =>
        (string[])
        [
            $"{run.Details?.Calls}", .. peers.Solvers.Select(solver => $"{peers.Of(solver, problem)}"),
            $"{run.Result?.EvaluationsByPhase.GetValueOrDefault(Phase.Check)}", Words.Rounded(run.Remaining, 2),
            Stop(run), Verdict(run),
        ]);

    public void Print(TextWriter output)
    {
        var ratios = peers.Solvers.Select(solver => $"; {peers.Ratio(runs, solver):f3} of {Excerpt.OneLine(solver)}'s");
        output.WriteLine($"The whole bill: {Typical:f1}(n + 1) evaluations{string.Concat(ratios)}");
        if (Near is { } near) output.WriteLine($"Ended within {NearInTolerances} tolerances: {near} of {runs.Count}");
        output.WriteLine($"Stops: {Tally(Stop)}. Verdicts: {Tally(Verdict)}");
    }

    public JsonObject ToJson() => new()
    {
        ["gradients"] = Json.Number(Typical),
        ["ratios"] = new JsonObject(peers.Solvers.Select(solver =>
            KeyValuePair.Create<string, JsonNode?>(solver, Json.Number(peers.Ratio(runs, solver))))),
        ["withinTenTolerances"] = Near,
    };

    private static string Stop(ResultRow run) => run.Details?.Stop is { } stop ? Words.Of(stop) : "cut off";

    private static string Verdict(ResultRow run) =>
        run.Result?.Curvature is { } curvature ? Words.Of(curvature.Verdict) : "none";

    private string Tally(Func<ResultRow, string> word) => string.Join(
        ", ", runs.CountBy(word).OrderByDescending(pair => pair.Value).Select(pair => $"{pair.Value} {pair.Key}"));
}
