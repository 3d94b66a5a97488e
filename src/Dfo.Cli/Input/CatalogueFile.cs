using Dfo.Goals.Formulas;
using Dfo.Text;

namespace Dfo.Cli.Input;

/// <summary>Reads labels with their numbers: the properties of a choice, or the conditions of cases.</summary>
internal static class CatalogueFile
{
    private static readonly string[] Extensions = [".csv", ".tsv", ".txt", ".xlsx"];

    /// <summary>Whether a flag's value names a table, and is not itself a list of labels.</summary>
    public static bool IsOne(string text) => TableFile.Exists(text)
        || (!text.Contains(',') && Extensions.Contains(Path.GetExtension(text), StringComparer.OrdinalIgnoreCase));

    /// <summary>
    /// A table with titles, whose first column holds the labels. Columns without a number are remarks.
    /// </summary>
    /// <exception cref="ArgumentException">The file is at fault, at the line named.</exception>
    public static Catalogue Read(string path)
    {
        var table = Split(TableFile.Read(path), path);
        List<TextRow> rows = [.. table.Rows.Take(Catalogue.MostLabels + 100)];
        int width = rows.Select(row => row.Cells.Length).DefaultIfEmpty().Max();

        // A heading may stand above the titles, and units below them.
        rows = [.. rows.SkipWhile(row => width > 1 && row.Cells.Length == 1)];
        if (rows.Count < 2)
            throw new ArgumentException($"{path} needs a row of titles, and a label in each row below.");
        var header = rows[0];
        if (header.Cells.Skip(1).Any(IsNumber))
            throw table.Fault(header, "the first row must hold titles, such as material,density.");
        rows = [.. rows.Skip(1).SkipWhile(row => row[0] == "" && !row.Cells.Any(IsNumber))];
        if (rows.Find(row => row.Cells.Length > header.Cells.Length) is { } wide)
            throw table.Fault(wide, $"the row has {wide.Cells.Length} cells under {header.Cells.Length} titles.");
        Dictionary<string, double[]> properties = [];
        foreach (int column in Enumerable.Range(1, width - 1).Where(at => rows.Exists(row => IsNumber(row[at]))))
        {
            if (!properties.TryAdd(NameOf(header[column]), [.. rows.Select(row => Number(row, column))]))
                throw table.Fault(header, $"two columns are titled {Excerpt.Quote(NameOf(header[column]))}.");
        }

        table.ConfirmDecimalMark();
        try
        {
            return Catalogue.Of(rows.Select(row => row[0]), properties);
        }
        catch (ArgumentException error)
        {
            throw new ArgumentException($"{path}: {error.Message}", error);
        }

        double Number(TextRow row, int column) =>
            !TextTable.IsNumber(row[column]) && SpiceNumber.TryParse(row[column], out double suffixed)
                ? suffixed
                : table.Finite(row, column, header);
    }

    /// <summary>A list of labels, a table's path, or a table of numbers by name for each label.</summary>
    public static Catalogue Read(TomlEntry entry, string folder, params string[] otherKeys)
    {
        if (entry.IsText) return Read(Path.GetFullPath(entry.Text, folder));
        var rows = entry.IsList ? [] : entry.Entries;
        string[] labels = [.. entry.IsList ? entry.Items.Select(item => item.AsTyped) : rows.Select(row => row.Key)];
        var properties = rows.SelectMany(row => row.Entries).Select(cell => cell.Key).Except(otherKeys).ToDictionary(
            name => name,
            name => rows.Select(row => row[name]?.Number ?? throw row.Needs($"{name}, as others have")).ToArray());
        return entry.Check(() => Catalogue.Of(labels, properties));
    }

    /// <summary>Labels may hold blanks, so blanks part the columns only where numbers follow them.</summary>
    private static TextTable Split(string text, string path)
    {
        var table = new TextTable(text, path);
        return table.Separator == ' ' && !table.Rows.Skip(1).All(row => row.Cells is [_, .., var end] && IsNumber(end))
            ? new(text, path, ',')
            : table;
    }

    private static bool IsNumber(string cell) => TextTable.IsNumber(cell) || SpiceNumber.TryParse(cell, out _);

    /// <summary>The title as a formula can name it: "yield stress (MPa)" becomes yield_stress.</summary>
    private static string NameOf(string title) =>
        string.Concat(Titles.WithoutUnit(title).Trim().Select(c => FormulaGrammar.ContinuesName(c) ? c : '_'));
}
