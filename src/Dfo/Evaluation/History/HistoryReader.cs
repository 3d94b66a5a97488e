using Dfo.Text;

namespace Dfo.Evaluation.History;

/// <summary>Reads a history, also while a run writes it, after a crash, or as a spreadsheet saved it again.</summary>
internal sealed class HistoryReader
{
    private readonly TextTable table;
    private readonly TextRow header;
    private readonly int number, phase, status, value, failure;

    private HistoryReader(TextTable table, TextRow header)
    {
        this.table = table;
        this.header = HistoryFormat.Unescape(header);
        number = header.Find(HistoryFormat.Evaluation);
        phase = header.Find(HistoryFormat.Phase);
        status = header.Find(HistoryFormat.Status);
        value = header.Find(HistoryFormat.Value);
        failure = header.Find(HistoryFormat.Failure);
    }

    /// <summary>A last row that was cut short is left out.</summary>
    /// <exception cref="ArgumentException">The file is not a history, or is damaged at the line named.</exception>
    public static StoredHistory Read(string path)
    {
        // The notes come first, so that a result is never shown beside fewer rows than it rests on.
        var notes = HistoryNotes.Read(path);
        return Parse(TextFile.Read(path), path, notes);
    }

    /// <summary>
    /// If the variables are the expected ones, they come in that order, however the columns were moved.
    /// </summary>
    public static StoredHistory Parse(string text, string source, HistoryNotes? notes, string[]? expected = null)
    {
        var (table, header) = TextTable.FindHeader(text, source, IsHeader) ?? throw new ArgumentException(
            $"{source} is not a history: no row names the columns evaluation, phase, status and f.");
        return new HistoryReader(table, header).Read(text.TrimEnd(' ').EndsWith('\n'), notes, expected);
    }

    public static bool IsHeader(TextRow row) => HistoryFormat.OwnColumns.SkipLast(1).All(title => row.Find(title) >= 0);

    private StoredHistory Read(bool endsWithNewline, HistoryNotes? notes, string[]? expected)
    {
        var rows = table.RowsBelow(header).Where(row => !IsHeader(row)).ToList();
        if (rows.Count > 0 && IsCutShort(rows, endsWithNewline)) rows.RemoveAt(rows.Count - 1);

        int[] columns = VariableColumns(rows);
        if (notes is not null && ColumnsOf(notes.Names).Contains(-1)) notes = null;
        string[]? names = notes?.Names
            ?? (expected is not null && ColumnsOf(expected).Order().SequenceEqual(columns) ? expected : null);
        if (names is not null) columns = ColumnsOf(names);
        names ??= [.. columns.Select(column => HistoryFormat.NameOf(header[column]))];

        var points = new SortedDictionary<int, EvaluatedPoint>();
        foreach (var row in rows)
        {
            var point = Point(row, columns);
            if (!points.TryAdd(point.Number, point)
                && !HistoryFormat.Rows([point]).SequenceEqual(HistoryFormat.Rows([points[point.Number]])))
                throw table.Fault(row, $"evaluation {point.Number} stands twice, with different contents.");
        }

        table.ConfirmDecimalMark();
        return new StoredHistory(names, [.. points.Values], notes);
    }

    /// <summary>A number that lost digits still reads as one, so only what follows it shows that it is whole.</summary>
    private bool IsCutShort(List<TextRow> rows, bool endsWithNewline)
    {
        var last = rows[^1];
        int width = failure > value ? failure + 1 : header.Cells.Length;
        if (!endsWithNewline) return last.Width < width || failure < 0 || !IsStatus(last, HistoryFormat.Succeeded);

        // Some programs leave out the empty last cell, so an earlier row shows how wide a whole one is.
        var model = rows.SkipLast(1).LastOrDefault(row => IsStatus(row, HistoryFormat.Succeeded));
        return last.Width < Math.Min(width, model?.Width ?? width - 1);
    }

    private int[] ColumnsOf(string[] names) => [.. names.Select(name => header.Find(HistoryFormat.Title(name)))];

    /// <summary>Every other titled column, but for those where a person added remarks.</summary>
    private int[] VariableColumns(List<TextRow> rows)
    {
        int[] own = [number, phase, status, value, failure];
        int[] columns = [.. Enumerable.Range(0, header.Cells.Length).Except(own)
            .Where(column => header[column].Length > 0
                && (rows.Count == 0 || rows.Exists(row => TextTable.IsNumber(row[column]))))];
        return columns.Length > 0 ? columns : throw table.Fault(header, "no column holds a variable.");
    }

    private EvaluatedPoint Point(TextRow row, int[] columns)
    {
        double number = Finite(row, this.number);
        if (!double.IsInteger(number) || number is < 1 or > 1e9)
            throw table.Fault(row, $"the evaluation {Excerpt.Quote(row[this.number])} is not a count from 1.");
        if (!row[this.phase].All(char.IsLetter) || !Enum.TryParse(row[this.phase], ignoreCase: true, out Phase phase))
            throw table.Fault(row, $"there is no phase {Excerpt.Quote(row[this.phase])}.");
        var outcome = IsStatus(row, HistoryFormat.Succeeded) ? Outcome.Of(Finite(row, value))
            : IsStatus(row, HistoryFormat.Failed) ? Outcome.Failed(HistoryFormat.Unescape(row[failure]))
            : throw table.Fault(row, $"the status {Excerpt.Quote(row[status])} is neither ok nor failed.");
        return new EvaluatedPoint((int)number, phase, [.. columns.Select(column => Finite(row, column))], outcome);
    }

    private bool IsStatus(TextRow row, string status) =>
        row[this.status].Equals(status, StringComparison.OrdinalIgnoreCase);

    private double Finite(TextRow row, int column) => table.Finite(row, column, header);
}
