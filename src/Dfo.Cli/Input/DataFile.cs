using System.Globalization;
using Dfo.Text;

namespace Dfo.Cli.Input;

/// <summary>
/// The columns of a table of measurements that a fit uses. Other columns may hold anything. Faults are
/// ArgumentExceptions.
/// </summary>
internal sealed class DataFile
{
    public const int MaxRows = Goals.OutputLayout.MostNumbers;

    private readonly Dictionary<string, List<double>> columns;
    private readonly DataLayout layout;

    private DataFile(DataLayout layout, IReadOnlyList<string> wanted, Action<string>? warn)
    {
        this.layout = layout;
        columns = wanted.ToDictionary(name => name, _ => new List<double>());
        int[] places = [.. wanted.Select(layout.ColumnOf)];
        var rows = layout.Rows.Take(MaxRows + 1).ToList();
        if (rows.Count > MaxRows) throw Table.Fault(rows[^1], $"the data are above the limit of {MaxRows:N0} rows.");

        // A closing remark holds no number.
        int end = rows.FindLastIndex(row => row.Cells.Any(cell => TextTable.IsNumber(cell) || cell is "NA")) + 1;
        if (end < rows.Count)
            warn?.Invoke($"{Table.Source}: the text from line {rows[end].Line} on holds no number and is not read.");
        rows = rows[..end];
        RefuseSummary(rows, places);

        List<int> skippedLines = [];
        foreach (var (index, row) in rows.Index())
        {
            if (Read(row, wanted, places)) continue;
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
        Func<string, string[], ArgumentException?>? unknown = null)
    {
        string[] wanted = [.. columns.Distinct()];
        var layout = DataLayout.Find(TextFile.Read(path), path, wanted);
        if (wanted.FirstOrDefault(name => layout.ColumnOf(name) < 0) is not { } missing)
            return new DataFile(layout, wanted, warn);

        string[] titles = [.. layout.Header.Select(Titles.WithoutUnit)];
        string known = titles.Length == 0
            ? "It has no titles; add them, or give the column's number, from 1."
            : $"Its titles are {Excerpt.Quote(string.Join(", ", layout.Header), 200)}.";
        throw unknown?.Invoke(missing, titles) ?? new ArgumentException(
            $"{path} has no column {Excerpt.Quote(missing)}. {known}{Suggestion.For(missing, titles)}");
    }

    /// <summary>Whether a column has exactly this title, its unit aside.</summary>
    public bool HasTitle(string name) => layout.Header.Any(title => Titles.WithoutUnit(title) == name);

    /// <summary>The column's title as the file has it.</summary>
    public string TitleOf(string column) => layout.Header.ElementAtOrDefault(layout.ColumnOf(column))
        ?? string.Create(CultureInfo.InvariantCulture, $"column {column}");

    /// <summary>A column whose values must all be above 0.</summary>
    public double[] Positive(string column, string reason)
    {
        int bad = columns[column].FindIndex(value => value <= 0);
        return bad < 0 ? this[column] : throw new ArgumentException(
            $"{Table.Source}, line {Lines[bad]}: {Excerpt.Quote(TitleOf(column))} is "
            + $"{NumberText.Format(columns[column][bad])}, but {reason}.");
    }

    /// <summary>A last row such as "Mean, 4.2" would pass for a measurement where its label is not read.</summary>
    private void RefuseSummary(List<TextRow> rows, int[] places)
    {
        if (rows.Count < 3 || places.Contains(0) || !IsLabelled(rows[^1])) return;
        int first = rows.FindIndex(IsLabelled);
        if (first < 2 || !rows.Skip(first).All(IsLabelled)) return;
        throw Table.Fault(
            rows[first],
            $"{Excerpt.Quote(rows[first][0])} starts a row that is not like the others. Remove any totals.");

        static bool IsLabelled(TextRow row) =>
            row[0] is [var letter, ..] && char.IsLetter(letter) && !TextTable.IsNumber(row[0])
            && !TextTable.IsMissing(row[0]);
    }

    /// <summary>Takes the row in, unless it lacks a value.</summary>
    private bool Read(TextRow row, IReadOnlyList<string> wanted, int[] places)
    {
        if (layout.Misfit(row) is { } misfit) throw Table.Fault(row, misfit);
        double[] values = [.. places.Select((place, k) => TextTable.IsMissing(row[place])
            ? double.NaN
            : Table.Number(row, place, _ => Excerpt.Quote(TitleOf(wanted[k]))))];
        if (Array.FindIndex(values, double.IsInfinity) is >= 0 and int bad)
            throw Table.Fault(row, $"{Excerpt.Quote(TitleOf(wanted[bad]))} is {row[places[bad]]}, but must be finite.");
        if (values.Any(double.IsNaN)) return false;
        foreach (var (name, value) in wanted.Zip(values)) columns[name].Add(value);
        Lines.Add(row.Line);
        return true;
    }
}
