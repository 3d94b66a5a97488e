using Dfo.Text;

namespace Dfo.Cli.Input;

/// <summary>Reads a vector given as <c>1,2.5,-3</c> or as a file's path. Faults are ArgumentExceptions.</summary>
internal static class VectorArgument
{
    /// <summary>
    /// Finite numbers, or for bounds also infinite ones. The flag is named in messages. A file that names the variables
    /// may hold them in any order.
    /// </summary>
    public static double[] Read(
        string argument, string flag, bool allowInfinite = false, IReadOnlyList<string>? names = null,
        Action<string>? warn = null)
    {
        string[] parts = argument.Trim().TrimStart('[', '(').TrimEnd(']', ')')
            .Split(',', StringSplitOptions.TrimEntries);
        if (parts.Length == 1) parts = parts[0].Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (parts.Length == 0)
            throw new ArgumentException($"{flag} is empty; give numbers such as 1,2.5,-3 or a file.");
        double[] values = new double[parts.Length];
        int bad = Enumerable.Range(0, parts.Length)
            .FirstOrDefault(i => !SpiceNumber.TryParse(parts[i], out values[i]), -1);

        // A file may be called 10k.
        bool isFile = bad >= 0 || !NumberText.TryParse(parts[0], out _) && File.Exists(argument);
        if (bad >= 0 && !TableFile.Exists(argument))
        {
            throw new ArgumentException((parts.Length > 1
                ? $"{flag}: entry {bad + 1} is {Excerpt.Quote(parts[bad])}, which is not a number."
                : $"{flag}: {Excerpt.Quote(argument, 200)} is neither a file nor numbers such as 1,2.5,-3.")
                + SpiceNumber.Advice(parts[bad]));
        }

        if (isFile) values = FromFile(argument, names, warn);
        bad = Array.FindIndex(values, value => allowInfinite ? double.IsNaN(value) : !double.IsFinite(value));
        return bad < 0
            ? values
            : throw new ArgumentException(
                $"{flag}: entry {bad + 1} is {NumberText.Format(values[bad])}, which is not allowed there.");
    }

    private static double[] FromFile(string path, IReadOnlyList<string>? names, Action<string>? warn)
    {
        string text = TableFile.Read(path);
        if (MatrixMarket.IsOne(text))
        {
            var matrix = MatrixMarket.Parse(text, path, MatrixFile.MaxSparseSize);
            if (Math.Min(matrix.Rows, matrix.Columns) != 1) throw NoVector(path, matrix.Rows, matrix.Columns, "");
            double[] values = new double[Math.Max(matrix.Rows, matrix.Columns)];
            foreach (var (row, column, value) in matrix.Entries) values[row + column] = value;
            return values;
        }

        var table = new TextTable(text, path);
        var grid = new NumberGrid(
            HasDecimalCommas(table) ? new TextTable(text, path, ';') : table, mend: WithoutSuffixes);
        if (grid.Columns == 1)
        {
            // Remarks that name variables are labels on the other side.
            string[] remarks = grid.Remarks;
            bool areLabels = remarks is not [] && Titles.NameAny(remarks, names ?? Titles.Numbered(remarks.Length));
            return ByName(
                [.. grid.Rows.Select(row => row[0])], areLabels ? [.. grid.LabelColumns, remarks] : grid.LabelColumns);
        }

        if (grid.Rows.Count == 1) return ByName(grid.Rows[0], grid.TitleRows);
        bool ambiguous = table.Separator == ',' && grid.Columns == 2 && !text.Contains('.');
        string advice = ambiguous ? " If those commas are decimal, use points or end each line with ';'." : "";
        throw NoVector(path, grid.Rows.Count, grid.Columns, advice);

        double[] ByName(double[] values, IEnumerable<string[]> titles)
        {
            names ??= Titles.Numbered(values.Length);
            if (names.Count == values.Length)
                return [.. Titles.Order(titles, names, path, warn).Select(i => values[i])];

            // One number serves for all variables, but not if the file gives it to one of them.
            string[] cells = [.. table.Rows.Take(30).Select(row => row.Cells).Concat(titles).SelectMany(row => row)];
            return !Titles.NameAny(cells, names) ? values : throw new ArgumentException(
                $"{path} names variables, so it needs one number for each of the {names.Count}, "
                + $"and has {values.Length}.");
        }
    }

    private static TextRow WithoutSuffixes(TextRow row) => row with
    {
        Cells = Array.ConvertAll(row.Cells, cell =>
            cell is [.., > '9'] && !NumberText.TryParse(cell, out _) && SpiceNumber.TryParse(cell, out double value)
                ? NumberText.Format(value)
                : cell),
    };

    /// <summary>
    /// One column of decimal commas has no separator to give it away, only rows that are not split in two.
    /// </summary>
    private static bool HasDecimalCommas(TextTable table)
    {
        if (table.Separator != ',') return false;
        var rows = table.Rows.ToList();
        var numeric = rows.Where(row => TextTable.IsNumber(row[0])).ToList();
        return numeric.Count > 1 && numeric.Exists(row => row.Cells.Length == 2)
            && numeric.TrueForAll(row => TextTable.IsNumber(string.Join(',', row.Cells)))
            && numeric.Exists(row => row.Cells.Length == 1 || row[0] == "-0" || row[1] is ['0', _, ..]);
    }

    private static ArgumentException NoVector(string path, int rows, int columns, string advice) =>
        new($"{path} has {rows} rows and {columns} columns, but a vector is one row or one column.{advice}");
}
