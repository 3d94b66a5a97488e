using System.Globalization;
using Dfo.Goals.Formulas;
using Dfo.Text;

namespace Dfo.Cli.Input.Data;

/// <summary>
/// The columns of a table of measurements that a fit uses. Other columns may hold anything. Faults are
/// ArgumentExceptions.
/// </summary>
internal sealed class DataFile
{
    private readonly Dictionary<string, List<double>> columns;
    private readonly Dictionary<int, (double[] Seconds, string Origin)> times = [];
    private readonly DataLayout layout;

    private DataFile(DataLayout layout, IReadOnlyList<string> wanted, Action<string>? warn)
    {
        this.layout = layout;
        columns = wanted.ToDictionary(name => name, _ => new List<double>());
        int[] places = [.. wanted.Select(layout.ColumnOf)];
        var rows = DataRows.Of(layout, warn ?? (_ => { }));
        DataRows.RefuseTotals(Table, rows);
        foreach (var (name, place) in wanted.Zip(places))
        {
            if (TimeColumn.LooksLikeOne(rows.Find(row => !TextTable.IsMissing(row[place]))?[place] ?? ""))
                times[place] = TimeColumn.Read(Table, rows, place, TitleOf(name));
        }

        List<int> skippedLines = [];
        foreach (var (index, row) in rows.Index())
        {
            if (Read(index, row, wanted, places)) continue;
            Skipped.Add(index);
            skippedLines.Add(row.Line);
        }

        Table.ConfirmDecimalMark();
        if (Lines.Count == 0)
            throw new ArgumentException($"{Table.Source} has no row with a number in {string.Join(", ", wanted)}.");
        if (Skipped.Count == 0) return;
        string lines = string.Join(", ", skippedLines.Take(10)) + (Skipped.Count > 10 ? ", …" : "");
        warn?.Invoke(Skipped.Count == 1
            ? $"{Table.Source}: line {lines} has an empty cell and is skipped."
            : $"{Table.Source}: {Skipped.Count} rows have an empty cell and are skipped: lines {lines}.");
    }

    /// <summary>The line of each row that is used.</summary>
    public List<int> Lines { get; } = [];

    /// <summary>The rows, from 0, that lack a value and are not used.</summary>
    public List<int> Skipped { get; } = [];

    private TextTable Table => layout.Table;

    public double[] this[string column] => [.. columns[column]];

    /// <summary>
    /// A column is named by its title, with or without its unit, or by its number from 1. For a name that no title
    /// has, <paramref name="unknown"/> may give a better error, knowing the titles.
    /// </summary>
    public static DataFile Read(
        string path, IEnumerable<string> columns, Action<string>? warn = null,
        Func<string, string[], ArgumentException?>? unknown = null, string? sheet = null, (int, int)? lines = null)
    {
        string[] wanted = [.. columns.Distinct()];
        string text = TableFile.Read(path, sheet);
        var layout = DataLayout.Find(lines is null ? text : Within(text, lines.Value), path, wanted);
        if (wanted.FirstOrDefault(name => layout.ColumnOf(name) < 0) is not { } missing)
            return new DataFile(layout, wanted, warn);

        string title = ColumnName.Title(missing);
        throw unknown?.Invoke(missing, layout.Header) ?? new ArgumentException(
            $"{path} has no column {Excerpt.Quote(title)}. {layout.Offer()}"
            + Suggestion.For(title, layout.Header.Select(Titles.WithoutUnit)));
    }

    /// <summary>For a column of dates or clock times, the one from which its seconds count; else null.</summary>
    public string? OriginOf(string column) =>
        times.TryGetValue(layout.ColumnOf(column), out var time) ? time.Origin : null;

    /// <summary>Whether a column has exactly this title, its unit aside.</summary>
    public bool HasTitle(string name) => layout.Header.Any(title => Titles.WithoutUnit(title) == name);

    /// <summary>The column's title as the file has it.</summary>
    public string TitleOf(string column) => layout.Header.ElementAtOrDefault(layout.ColumnOf(column))
        ?? string.Create(CultureInfo.InvariantCulture, $"column {layout.ColumnOf(column) + 1}");

    /// <summary>A column whose values must all be above 0.</summary>
    public double[] Positive(string column, string reason)
    {
        int bad = columns[column].FindIndex(value => value <= 0);
        return bad < 0 ? this[column] : throw new ArgumentException(
            $"{Table.Source}, line {Lines[bad]}: {Excerpt.Quote(TitleOf(column))} is "
            + $"{NumberText.Format(columns[column][bad])}, but {reason}.");
    }

    /// <summary>Other lines become empty, so that these keep their numbers.</summary>
    private static string Within(string text, (int First, int Last) lines) => string.Join(
        '\n', text.Split('\n').Take(lines.Last).Select((line, i) => i + 1 < lines.First ? "" : line));

    /// <summary>Takes the row in, unless it lacks a value.</summary>
    private bool Read(int index, TextRow row, IReadOnlyList<string> wanted, int[] places)
    {
        if (layout.Misfit(row) is { } misfit) throw Table.Fault(row, misfit);
        double[] values = [.. places.Select((place, k) => TextTable.IsMissing(row[place])
            ? double.NaN
            : times.TryGetValue(place, out var time) ? time.Seconds[index]
            : Table.Number(row, place, _ => Excerpt.Quote(TitleOf(wanted[k]))))];
        if (Array.FindIndex(values, double.IsInfinity) is >= 0 and int bad)
            throw Table.Fault(row, $"{Excerpt.Quote(TitleOf(wanted[bad]))} is {row[places[bad]]}, but must be finite.");
        if (values.Any(double.IsNaN)) return false;
        foreach (var (name, value) in wanted.Zip(values)) columns[name].Add(value);
        Lines.Add(row.Line);
        return true;
    }
}
