using MathNet.Numerics.Statistics;

namespace Dfo.Problems.Benchmarking;

/// <summary>Results of solvers on problems, and the figures that compare them.</summary>
internal sealed record ResultTable(IReadOnlyList<double> Tolerances, IReadOnlyList<ResultRow> Rows)
{
    public IReadOnlyList<string> Solvers => [.. Rows.Select(row => row.Solver).Distinct()];

    public IReadOnlyList<ResultRow> Of(string solver) => [.. Rows.Where(row => row.Solver == solver)];

    public int Solved(string solver, double tolerance) =>
        Of(solver).Count(row => row.Evaluations[tolerance] is not null);

    public int Infeasible(string solver) => Of(solver).Sum(row => row.Details?.Infeasible ?? 0);

    /// <summary>
    /// The geometric mean of the solver's cost over the peer's, on the problems that both ran; NaN if there is none.
    /// </summary>
    public double Ratio(string solver, string peer, double tolerance) => Of(solver)
        .Join(Of(peer), Key, Key, (ours, theirs) => (double)ours.Cost(tolerance) / theirs.Cost(tolerance))
        .GeometricMean();

    /// <summary>The medians of the solver's tails in units of n + 1 evaluations, and how many runs have one.</summary>
    public (int Runs, double BeyondCheck, double Check) MedianTail(string solver)
    {
        var tails = Of(solver).Select(row => (Unit: row.N + 1.0, row.Details?.Tail))
            .Where(run => run.Tail is not null).ToList();
        return (
            tails.Count,
            tails.Select(run => run.Tail!.BeyondCheck / run.Unit).Median(),
            tails.Select(run => run.Tail!.Check / run.Unit).Median());
    }

    private static (string, string) Key(ResultRow row) => (row.Suite, row.Problem);
}
