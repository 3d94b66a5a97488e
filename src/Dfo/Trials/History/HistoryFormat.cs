using CsvHelper;
using Dfo.Text;

namespace Dfo.Trials.History;

/// <summary>A history's columns and how its rows are written. Stored files depend on every word here.</summary>
internal static class HistoryFormat
{
    public const int Newest = 2;
    public const string Evaluation = "evaluation", Phase = "phase", Status = "status", Value = "f", Failure = "failure";
    public const string Succeeded = "ok", Failed = "failed";

    /// <summary>Marks format 2, where it stands between the variables and the outputs.</summary>
    public const string Violation = "max violation";

    // An apostrophe goes before text that a spreadsheet would run as a formula.
    private static readonly CsvWriterOptions Layout =
        new() { NewLine = "\n", HasHeader = false, Injection = CsvInjection.Escape };

    public static IReadOnlyList<string> OwnColumns { get; } = [Evaluation, Phase, Status, Value, Failure];

    /// <summary>How a history begins until another program saves it.</summary>
    public static ReadOnlySpan<byte> Opening => "evaluation,phase,status,f,"u8;

    /// <summary>Takes away the apostrophe that protected a cell.</summary>
    public static string Unescape(string cell) => cell is ['\'', '=' or '@' or '+' or '-', ..] ? cell[1..] : cell;

    public static TextRow Unescape(TextRow row) => row with { Cells = Array.ConvertAll(row.Cells, Unescape) };

    public static byte[] Header(HistoryColumns columns) => Write(csv =>
    {
        string[] outputs = columns.Outputs is { } names ? [Violation, .. names.Select(HistoryColumns.OutputTitle)] : [];
        string[] titles =
            [Evaluation, Phase, Status, Value, .. columns.Names.Select(HistoryColumns.Title), .. outputs, Failure];
        foreach (string title in titles) csv.WriteField(title);
        csv.EndRecord();
    });

    /// <summary>A row is one line, and its numbers read back bit for bit.</summary>
    public static byte[] Row(EvaluatedPoint point, HistoryColumns columns) => Write(csv =>
    {
        string? failure = point.Outcome.Failure;
        csv.WriteField(point.Number);
        csv.WriteField(point.Phase.ToString().ToLowerInvariant());
        csv.WriteField(failure is null ? Succeeded : Failed);
        csv.WriteField(failure is null ? point.Outcome.Value : (double?)null);
        foreach (var (i, coordinate) in point.Point.Index())
        {
            if (columns.Labels.Label(i, coordinate) is { } label) csv.WriteField(label);
            else csv.WriteField(coordinate);
        }

        if (columns.Outputs is { } outputs)
        {
            csv.WriteField(failure is null ? point.Violation : (double?)null);
            WriteOutputs(csv, point.Outcome, outputs.Length);
        }

        csv.WriteField(Excerpt.OneLine(failure ?? ""));
        csv.EndRecord();
    });

    /// <summary>A list takes one cell, so that the header can be written before its length is known.</summary>
    private static void WriteOutputs(CsvWriter csv, Outcome outcome, int count)
    {
        for (int k = 0, at = 0; k < count; k++)
        {
            int length = outcome.Values.Length == 0 ? 0 : outcome.Lengths?[k] ?? 1;
            if (length == 1) csv.WriteField(outcome.Values[at]);
            else csv.WriteField(NumberText.Join(" ", new ArraySegment<double>(outcome.Values, at, length)));
            at += length;
        }
    }

    private static byte[] Write(Action<CsvWriter> write)
    {
        using var bytes = new MemoryStream();
        using (var csv = CsvWriter.Create(bytes, Layout, leaveOpen: true)) write(csv);
        return bytes.ToArray();
    }
}
