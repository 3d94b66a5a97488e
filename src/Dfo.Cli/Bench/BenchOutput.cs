using System.Text.Json.Nodes;
using Dfo.Cli.Output;
using Dfo.Cli.Plots;
using Dfo.Problems.Benchmarking;
using Dfo.Text;

namespace Dfo.Cli.Bench;

/// <summary>Shows a table of results from the side of its first solver.</summary>
/// <param name="table">The results.</param>
/// <param name="bill">The first solver's whole runs, if they went on to their own stops.</param>
internal sealed class BenchOutput(ResultTable table, BillOutput? bill = null)
{
    private readonly string firstSolver = table.Solvers[0];

    private string Suite => table.Rows[0].Suite;

    public void PrintSummary(TextWriter output)
    {
        string ratios = table.Solvers.Count > 1
            ? $", and in brackets {firstSolver}'s evaluations over each peer's"
            : "";
        output.WriteLine($"{Suite}: problems solved within {ResultRow.BudgetInGradients}(n + 1) evaluations{ratios}");
        Columns.Print(output,
        [
            ["solver", "problems", .. table.Tolerances.Select(Label)],
            .. table.Solvers.Select(solver => (string[])
                [Excerpt.OneLine(solver), $"{table.Of(solver).Count}",
                    .. table.Tolerances.Select(tolerance => Cell(solver, tolerance))]),
        ]);
        output.WriteLine($"Infeasible calls by {firstSolver}: {table.Infeasible(firstSolver)}");
        bill?.Print(output);

        var (runs, beyondCheck, check) = table.MedianTail(firstSolver);
        if (runs == 0) return;
        int spent = table.Of(firstSolver).Count(row => row.Details is { Tail: not null, Stop: StopReason.Budget });
        output.WriteLine($"From {Label(table.Tolerances[^1])} to {firstSolver}'s own stop, "
            + $"median of {runs} runs ({spent} ended by the budget): "
            + $"{beyondCheck:f1}(n + 1) evaluations, and {check:f1}(n + 1) for the curvature check");
    }

    /// <summary>Each problem's evaluations at each tolerance, with every solver side by side.</summary>
    public void PrintProblems(TextWriter output)
    {
        var solvers = table.Solvers;
        var problems = table.Rows.GroupBy(row => row.Problem).Select(group => (string[])
        [
            group.Key, $"{group.First().N}",
            .. solvers.Select(solver =>
                group.FirstOrDefault(row => row.Solver == solver) is { } row ? Counts(row) : ""),
            .. bill?.Cells(group.Key) ?? [],
        ]);
        output.WriteLine($"Evaluations to reach {string.Join(", ", table.Tolerances.Select(Label))}");
        Columns.Print(
            output, [["problem", "n", .. solvers.Select(Excerpt.OneLine), .. bill?.Titles ?? []], .. problems]);
        output.WriteLine();

        string Counts(ResultRow row) => string.Join(
            '/', table.Tolerances.Select(tolerance => row.Evaluations[tolerance] is { } count ? $"{count}" : "-"));
    }

    /// <summary>Every evaluation of a run, and what it said at its end.</summary>
    public static void PrintTrace(TextWriter output, MinimizeResult result)
    {
        Columns.Print(output,
        [
            ["evaluation", "phase", "f", "violation", "x"],
            .. result.History.Select(point => (string[])
            [
                $"{point.Number}", Words.Of(point.Phase), Words.Rounded(point.Outcome.Value, 12),
                Words.Rounded(point.Violation, 3), string.Join(' ', point.X.Select(value => Words.Rounded(value, 8))),
            ]),
        ]);
        output.WriteLine($"{result.Message} {result.Curvature?.Message}");
        output.WriteLine();
    }

    public JsonObject ToJson()
    {
        var (runs, beyondCheck, check) = table.MedianTail(firstSolver);
        return new()
        {
            ["suite"] = Suite,
            ["tau"] = Json.Vector(table.Tolerances),
            ["solvers"] = new JsonArray([.. table.Solvers.Select(ToJson)]),
            ["infeasible"] = table.Infeasible(firstSolver),
            ["bill"] = bill?.ToJson(),
            ["tail"] =
                runs == 0 ? null : new JsonObject { ["runs"] = runs, ["beyondCheck"] = beyondCheck, ["check"] = check },
        };
    }

    public string ToSvg() => DataProfile.ToSvg([.. table.Tolerances.Select(tolerance =>
        new DataProfile($"{Suite}, {Label(tolerance)}", "evaluations / (n + 1)", Curves(tolerance))
        {
            MaxCost = ResultRow.BudgetInGradients,
        })]);

    private static string Label(double tolerance) => $"τ = {tolerance:0.###e0}";

    private string Cell(string solver, double tolerance) =>
        $"{table.Solved(solver, tolerance)}"
        + (solver == firstSolver ? "" : $" ({table.Ratio(firstSolver, solver, tolerance):f3})");

    private JsonObject ToJson(string solver) => new()
    {
        ["name"] = solver,
        ["problems"] = table.Of(solver).Count,
        ["solved"] = Json.Vector(table.Tolerances.Select(tolerance => (double)table.Solved(solver, tolerance))),
        ["ratio"] = Json.Vector(table.Tolerances.Select(tolerance => table.Ratio(firstSolver, solver, tolerance))),
    };

    private ProfileCurve[] Curves(double tolerance) => [.. table.Solvers.Select(solver => new ProfileCurve(
        Excerpt.OneLine(solver),
        [.. table.Of(solver).Select(row => row.Evaluations[tolerance] / (row.N + 1.0) ?? double.PositiveInfinity)]))];
}
