using CsvHelper;
using Dfo.Text;

namespace Dfo.Evaluation.History;

/// <summary>A history's columns and how its rows are written. Stored files depend on every word here.</summary>
internal static class HistoryFormat
{
    public const int Version = 1;
    public const string Evaluation = "evaluation", Phase = "phase", Status = "status", Value = "f", Failure = "failure";
    public const string Succeeded = "ok", Failed = "failed";

    private const string VariableSuffix = " (variable)";

    // An apostrophe goes before text that a spreadsheet would run as a formula.
    private static readonly CsvWriterOptions Layout =
        new() { NewLine = "\n", HasHeader = false, Injection = CsvInjection.Escape };

    public static IReadOnlyList<string> OwnColumns { get; } = [Evaluation, Phase, Status, Value, Failure];

    /// <summary>
    /// The title of a variable's column, which differs from the history's own even for a variable named f.
    /// </summary>
    public static string Title(string name) =>
        Excerpt.OneLine(name) + (OwnColumns.Contains(name.Trim()) ? VariableSuffix : "");

    public static string NameOf(string title) =>
        OwnColumns.FirstOrDefault(own => own + VariableSuffix == title) ?? title;

    /// <summary>Takes away the apostrophe that protected a cell.</summary>
    public static string Unescape(string cell) => cell is ['\'', '=' or '@' or '+' or '-', ..] ? cell[1..] : cell;

    public static TextRow Unescape(TextRow row) => row with { Cells = Array.ConvertAll(row.Cells, Unescape) };

    public static byte[] Header(IEnumerable<string> names) => Write(csv =>
    {
        foreach (string title in (string[])[Evaluation, Phase, Status, Value, .. names.Select(Title), Failure])
            csv.WriteField(title);
        csv.EndRecord();
    });

    /// <summary>Each row is one line, and its numbers read back bit for bit.</summary>
    public static byte[] Rows(IEnumerable<EvaluatedPoint> points) => Write(csv =>
    {
        foreach (var point in points)
        {
            string? failure = point.Outcome.Failure;
            csv.WriteField(point.Number);
            csv.WriteField(point.Phase.ToString().ToLowerInvariant());
            csv.WriteField(failure is null ? Succeeded : Failed);
            csv.WriteField(failure is null ? point.Outcome.Value : (double?)null);
            foreach (double coordinate in point.Point) csv.WriteField(coordinate);
            csv.WriteField(Excerpt.OneLine(failure ?? ""));
            csv.EndRecord();
        }
    });

    private static byte[] Write(Action<CsvWriter> write)
    {
        using var bytes = new MemoryStream();
        using (var csv = CsvWriter.Create(bytes, Layout, leaveOpen: true)) write(csv);
        return bytes.ToArray();
    }
}
