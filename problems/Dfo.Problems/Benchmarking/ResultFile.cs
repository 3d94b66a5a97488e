using System.Globalization;
using CsvHelper;
using Dfo.Text;

namespace Dfo.Problems.Benchmarking;

/// <summary>
/// Results as CSV: suite, problem, n, f0, lowest, solver, and a column such as tau_0.001 for each tolerance.
/// </summary>
internal static class ResultFile
{
    private const string TolerancePrefix = "tau_";
    private static readonly string[] Columns = ["suite", "problem", "n", "f0", "lowest", "solver"];
    private static readonly string[] DetailColumns =
        ["evaluations", "infeasible", "best", "stop", "tail", "tail_check"];

    /// <summary>Reads the columns by name and ignores any others.</summary>
    /// <exception cref="ArgumentException">The file is missing or is no such table.</exception>
    public static ResultTable Read(string path)
    {
        var table = new TextTable(TextFile.Read(path), path);
        var lines = table.Rows.ToList();
        string[] header = lines.Count > 0 ? lines[0].Cells : [];
        if (Columns.Except(header).FirstOrDefault() is { } missing)
            throw new ArgumentException(
                $"{path} has no column '{missing}'. A table of results has {string.Join(", ", Columns)} and tau_….");

        Dictionary<double, int> tolerances = [];
        for (int j = 0; j < header.Length; j++)
        {
            if (header[j].StartsWith(TolerancePrefix, StringComparison.Ordinal)
                && NumberText.TryParse(header[j].AsSpan(TolerancePrefix.Length), out double tolerance))
            {
                tolerances[tolerance] = j;
            }
        }

        int[] places = Array.ConvertAll(Columns, name => Array.IndexOf(header, name));
        HashSet<(string, string, string)> seen = [];
        List<ResultRow> rows = [];
        foreach (var line in lines.Skip(1))
        {
            var row = ReadRow(table, line, places, tolerances);
            if (!seen.Add((row.Suite, row.Problem, row.Solver)))
                throw table.Fault(line, $"{row.Solver} on {row.Problem} is listed twice.");
            rows.Add(row);
        }

        table.ConfirmDecimalMark();
        return new ResultTable([.. tolerances.Keys], rows);
    }

    public static void Write(TextWriter writer, ResultTable table, bool withDetails)
    {
        using var csv = CsvWriter.Create(
            writer, new CsvWriterOptions { NewLine = "\n", HasHeader = false }, leaveOpen: true);
        var toleranceColumns = table.Tolerances.Select(tolerance => TolerancePrefix + NumberText.Format(tolerance));
        csv.WriteRecord((ReadOnlySpan<string>)[.. Columns, .. toleranceColumns, .. withDetails ? DetailColumns : []]);
        foreach (var row in table.Rows)
        {
            csv.WriteRecord((ReadOnlySpan<string>)
            [
                row.Suite, row.Problem, Cell(row.N),
                NumberText.Format(row.F0), NumberText.Format(row.Lowest), row.Solver,
                .. table.Tolerances.Select(tolerance => Cell(row.Evaluations[tolerance])),
                .. withDetails ? Cells(row.Details) : [],
            ]);
        }
    }

    private static ResultRow ReadRow(TextTable table, TextRow line, int[] places, Dictionary<double, int> tolerances)
    {
        var evaluations = tolerances.ToDictionary(
            pair => pair.Key, pair => line[pair.Value] == "" ? (int?)null : Count(pair.Value));
        return new(
            Suite: line[places[0]], Problem: line[places[1]], N: Count(places[2]),
            F0: Finite(places[3]), Lowest: Finite(places[4]), Solver: line[places[5]], evaluations);

        double Finite(int column) => table.Number(line, column) is var value && double.IsFinite(value)
            ? value
            : throw table.Fault(line, $"column {column + 1} must be finite.");

        int Count(int column) => Finite(column) is >= 1 and <= int.MaxValue and var value && double.IsInteger(value)
            ? (int)value
            : throw table.Fault(line, $"column {column + 1} must be a positive whole number.");
    }

    private static string[] Cells(RunDetails? run) =>
    [
        Cell(run?.Calls), Cell(run?.Infeasible), run is null ? "" : NumberText.Format(run.Best),
        run?.Stop?.ToString().ToLowerInvariant() ?? "", Cell(run?.Tail?.BeyondCheck), Cell(run?.Tail?.Check),
    ];

    private static string Cell(int? count) => count?.ToString(CultureInfo.InvariantCulture) ?? "";
}
