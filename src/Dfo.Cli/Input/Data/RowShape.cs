using Dfo.Text;

namespace Dfo.Cli.Input.Data;

/// <summary>The columns in which a row of measurements has values, by which others like it are known.</summary>
internal sealed class RowShape(TextRow model)
{
    private readonly int[] columns = [.. Enumerable.Range(0, model.Cells.Length).Where(i => IsValue(model[i]))];

    /// <summary>A number, a date or a clock time.</summary>
    public static bool IsValue(string cell) => TextTable.IsNumber(cell) || TimeColumn.LooksLikeOne(cell);

    public static bool IsWord(string cell) => !TextTable.IsMissing(cell) && !IsValue(cell);

    /// <summary>The same text for rows that have their words in the same cells.</summary>
    public static string Signature(TextRow row) =>
        $"{row.Width}:{string.Concat(row.Cells.Select(cell => IsWord(cell) ? 'w' : ' ')).TrimEnd()}";

    /// <summary>How many numbers the row holds between separators of any kind; 0 if it holds anything else.</summary>
    public static int NumbersIn(TextRow row)
    {
        string[] parts = [.. row.Cells.SelectMany(
            cell => cell.Split([',', ';', '\t', ' ', '|'], StringSplitOptions.RemoveEmptyEntries))];
        return Array.TrueForAll(parts, TextTable.IsNumber) ? parts.Length : 0;
    }

    /// <summary>Whether the row is one of the table's, sound or not, and not a line of text beside it.</summary>
    public bool Admits(TextRow row)
    {
        int values = columns.Count(i => IsValue(row[i]) || row[i] is "NA"), words = columns.Count(i => IsWord(row[i]));
        if (values > 0 && (values >= words || IsValue(row[columns[0]]) && row.Width == model.Width)) return true;

        // Numbers between other separators must be refused, not passed over as text.
        return NumbersIn(row) >= Math.Max(2, columns.Length);
    }

    /// <summary>Whether the row has mostly words where this one has values, as titles and units do.</summary>
    public bool IsUnder(TextRow row) =>
        columns.Length > 0 && !IsValue(row[columns[0]]) && columns.Count(i => IsWord(row[i])) is > 0 and int words
        && words > columns.Count(i => IsValue(row[i]) && row[i] != "1");

    /// <summary>Whether the row has a word of its own over each of this one's values.</summary>
    public bool IsTitledBy(TextRow row) => columns.Length > 1
        && columns.Select(i => row[i]).Where(IsWord).Distinct().Count() == columns.Length;

    /// <summary>Whether the row has a word over the first of this one's values.</summary>
    public bool IsLabelOf(TextRow row) => IsWord(row[columns[0]]);

    public bool HasWordIn(TextRow row) => columns.Any(i => IsWord(row[i]));
}
