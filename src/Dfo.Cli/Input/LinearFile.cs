using Dfo.Curvature;
using Dfo.Text;

namespace Dfo.Cli.Input;

/// <summary>
/// Reads a <c>--linear</c> file, whose rows are a₁, …, aₙ, lower, upper unless its titles say otherwise. Faults are
/// ArgumentExceptions.
/// </summary>
internal static class LinearFile
{
    public static LinearConstraint[] Read(string path, IReadOnlyList<string> names, Action<string>? warn = null)
    {
        string text = TableFile.Read(path);
        IReadOnlyList<double[]> rows = MatrixMarket.IsOne(text)
            ? MatrixMarket.Parse(text, path, MatrixFile.MaxDenseSize).ToDense().ToRowArrays()
            : FromTable(new TextTable(text, path), names, warn);
        return [.. rows.Select((row, index) => Constraint(row, names.Count, $"{path}, row {index + 1}"))];
    }

    private static List<double[]> FromTable(TextTable table, IReadOnlyList<string> names, Action<string>? warn)
    {
        var header = table.Rows.Take(30).FirstOrDefault(row => row.Find("lower") >= 0 && row.Find("upper") >= 0);
        var grid = new NumberGrid(table, mend: row => WithOpenLimits(row, header, names.Count));
        if (grid.Columns != names.Count + 2) return grid.Rows;

        // A header may put the limits elsewhere, as in lower ≤ a·x ≤ upper.
        int[] limits = grid.TitleRows
            .Select(titles => (int[])[.. Titles.Find(titles, "lower"), .. Titles.Find(titles, "upper")])
            .FirstOrDefault(found => found.Length == 2, [names.Count, names.Count + 1]);
        int[] terms = [.. Enumerable.Range(0, grid.Columns).Except(limits)];
        int[] places = Titles.Order(
            grid.TitleRows.Select(titles => Array.ConvertAll(terms, column => titles[column])), names, table.Source,
            warn);
        int[] order = [.. places.Select(place => terms[place]), .. limits];
        return grid.Rows.ConvertAll(row => Array.ConvertAll(order, column => row[column]));
    }

    /// <summary>An empty limit is no limit. The cell must be there: a row that is merely short is a mistake.</summary>
    private static TextRow WithOpenLimits(TextRow row, TextRow? header, int n)
    {
        if (row.Cells.Count(TextTable.IsNumber) < n) return row;
        int labels = row[0].Length > 0 && !TextTable.IsNumber(row[0]) ? 1 : 0;
        var (lower, upper) = header is null
            ? (labels + n, labels + n + 1)
            : (header.Find("lower"), header.Find("upper"));
        int last = Math.Max(lower, upper);
        if (last >= row.Width || (header is null && row.Cells.Length > last + 1)) return row;
        string[] cells = [.. Enumerable.Range(0, Math.Max(row.Cells.Length, last + 1)).Select(column => row[column])];
        if (cells[lower].Length == 0) cells[lower] = "-inf";
        if (cells[upper].Length == 0) cells[upper] = "inf";
        return row with { Cells = cells };
    }

    private static LinearConstraint Constraint(double[] row, int n, string place)
    {
        if (row.Length != n + 2)
        {
            throw new ArgumentException(
                $"{place}: there are {row.Length} numbers, but {n} coefficients, "
                    + $"a lower and an upper limit make {n + 2}.");
        }

        try
        {
            return new LinearConstraint(row[..n], row[n], row[n + 1]);
        }
        catch (ArgumentException error)
        {
            throw new ArgumentException($"{place}: {error.Message}", error);
        }
    }
}
