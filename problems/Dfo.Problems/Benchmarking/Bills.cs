using Dfo.Text;
using MathNet.Numerics.Statistics;

namespace Dfo.Problems.Benchmarking;

/// <summary>
/// How many evaluations other solvers made on each problem of a suite before they stopped by themselves.
/// </summary>
internal sealed class Bills(Dictionary<(string Solver, string Problem), double> evaluations)
{
    private static readonly string[] Columns = ["suite", "problem", "solver", "evaluations"];

    public static Bills None { get; } = new([]);

    public IReadOnlyList<string> Solvers { get; } = [.. evaluations.Keys.Select(key => key.Solver).Distinct()];

    /// <summary>Reads the suite's rows of a CSV file. Columns go by name, and others are ignored.</summary>
    /// <exception cref="ArgumentException">The file is missing, is no such table, or lacks the suite.</exception>
    public static Bills Read(string path, string suite)
    {
        var table = new TextTable(TextFile.Read(path), path);
        var lines = table.Rows.ToList();
        int[] at = Array.ConvertAll(Columns, name => lines.Count > 0 ? Array.IndexOf(lines[0].Cells, name) : -1);
        if (at.Contains(-1))
            throw new ArgumentException($"{path} needs the columns {string.Join(", ", Columns)}.");
        Dictionary<(string, string), double> bills = [];
        foreach (var line in lines.Skip(1).Where(line => line[at[0]] == suite))
        {
            double count = table.Number(line, at[3]);
            if (count < 1 || !double.IsInteger(count))
                throw table.Fault(line, "the evaluations must be a positive whole number.");
            if (!bills.TryAdd((line[at[2]], line[at[1]]), count)) throw table.Fault(line, "this run is listed twice.");
        }

        return bills.Count > 0 ? new(bills) : throw new ArgumentException($"{path} has no row for {suite}.");
    }

    public double? Of(string solver, string problem) =>
        evaluations.TryGetValue((solver, problem), out double count) ? count : null;

    /// <summary>The geometric mean of these runs' bills over the solver's, on the problems that both ran.</summary>
    public double Ratio(IEnumerable<ResultRow> runs, string solver) =>
        runs.Select(run => run.Bill / Of(solver, run.Problem)).OfType<double>().GeometricMean();
}
