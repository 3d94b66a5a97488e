using Dfo.Text;
using Dfo.Trials.History;

namespace Dfo.Cli.Input;

/// <summary>Reads a table with a point in each row.</summary>
internal static class PointTable
{
    /// <summary>If the titles name every variable, other columns may hold anything.</summary>
    /// <exception cref="ArgumentException">The file is missing, ambiguous, or at fault at the line named.</exception>
    public static List<double[]> Read(string path, string[] names, Action<string> warn, PointLabels? labels = null)
    {
        string text = TableFile.Read(path);
        if (TextTable.FindHeader(text, path, row => Columns(row, names) is not null) is not var (table, header))
        {
            return labels?.Any == true
                ? throw new ArgumentException($"{path} needs the variables' names as titles, for its labels.")
                : InOrder(new NumberGrid(new TextTable(text, path)), path, names, warn);
        }

        labels ??= PointLabels.None;
        int[] columns = Columns(header, names)!;

        // A row of units may follow the titles.
        var rows = table.RowsBelow(header)
            .SkipWhile(row => labels.Places.Count() < names.Length && !row.Cells.Any(TextTable.IsNumber));
        List<double[]> points = [.. rows.Select(row => row.Cells.Length <= header.Width
            ? columns.Select((column, i) => labels.Read(i, table, row, column, header)).ToArray()
            : throw table.Fault(row, $"the row has {row.Cells.Length} cells under {header.Width} titles."))];
        table.ConfirmDecimalMark();
        return points.Count > 0 ? points : throw table.Fault(header, "no point stands below the titles.");
    }

    private static int[]? Columns(TextRow row, string[] names)
    {
        string[] titles = [.. HistoryFormat.Unescape(row).Cells];
        int[][] found = Array.ConvertAll(names, name =>
            Array.IndexOf(titles, HistoryColumns.Title(name)) is >= 0 and int own && titles[own] != name
                ? [own]
                : Titles.Find(titles, name));
        return found.All(places => places.Length == 1) && found.DistinctBy(places => places[0]).Count() == names.Length
            ? Array.ConvertAll(found, places => places[0])
            : null;
    }

    private static List<double[]> InOrder(NumberGrid grid, string path, string[] names, Action<string> warn)
    {
        if (grid.Columns != names.Length)
        {
            throw new ArgumentException($"{path} has {grid.Columns} columns of numbers for {names.Length} variables. "
                + $"Title their columns {Excerpt.Quote(string.Join(",", names), 200)}.");
        }

        int[] order = Titles.Order(grid.TitleRows, names, path, warn);
        return grid.Rows.ConvertAll(row => Array.ConvertAll(order, column => row[column]));
    }
}
