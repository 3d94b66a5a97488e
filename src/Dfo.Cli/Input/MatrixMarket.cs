using System.Globalization;
using System.Text.RegularExpressions;
using Dfo.Text;

namespace Dfo.Cli.Input;

/// <summary>
/// Reads NIST's Matrix Market format: coordinate or array; real, integer or pattern; any real symmetry.
/// </summary>
internal sealed partial class MatrixMarket
{
    public const int MaxEntries = 10_000_000;

    private readonly TextTable table;
    private readonly bool coordinate, pattern, vector;

    // The sign with which an entry is mirrored across the diagonal; 0 if it is not.
    private readonly int mirror;
    private readonly Dictionary<(int Row, int Column), double> entries = [];
    private int rows, columns;

    private MatrixMarket(string text, string source)
    {
        table = new TextTable(text, source, ' ');
        string banner = Banner(text);
        string[] words = banner.ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        bool isKnown =
            words is ["%%matrixmarket" or "%matrixmarket", "matrix" or "vector", "coordinate" or "array", _, _]
                and not [_, _, "array", "pattern", _] and not [_, "vector", _, _, not "general"]
            && words[3] is "real" or "double" or "integer" or "unsigned-integer" or "pattern"
            && words[4] is "general" or "symmetric" or "skew-symmetric" or "hermitian";
        if (!isKnown)
        {
            throw new ArgumentException($"{source}: the header {Excerpt.Quote(banner, 80)} must read "
                + "'%%MatrixMarket matrix|vector coordinate|array real|integer|pattern "
                + "general|symmetric|skew-symmetric'.");
        }

        vector = words[1] == "vector";
        coordinate = words[2] == "coordinate";
        pattern = words[3] == "pattern";
        mirror = words[4] switch { "general" => 0, "skew-symmetric" => -1, _ => 1 };
    }

    /// <summary>Also if the banner is misspelt: as a comment above a table, it would give another matrix.</summary>
    public static bool IsOne(string text) => LikeABanner().IsMatch(Banner(text));

    public static MatrixEntries Parse(string text, string source, int maxSize) =>
        new MatrixMarket(text, source).Read(maxSize);

    private static string Banner(string text) =>
        new([.. text.SkipWhile(char.IsWhiteSpace).TakeWhile(character => character != '\n').Take(200)]);

    [GeneratedRegex(
        @"^%+MatrixMarket|^%%\s*Matrix.?Market|^\S*\s*\S*\s+(matrix|vector)\s+(coordinate|array)\s+\S+\s+\S+\s*$",
        RegexOptions.IgnoreCase)]
    private static partial Regex LikeABanner();

    private MatrixEntries Read(int maxSize)
    {
        using var rows = table.Rows.GetEnumerator();
        if (!rows.MoveNext()) throw new ArgumentException($"{table.Source} has no line with the matrix's size.");
        long promised = ReadSize(rows.Current, maxSize), found = 0;
        using var places = ArrayPlaces().GetEnumerator();
        while (rows.MoveNext())
        {
            var row = rows.Current;
            if (++found > promised)
                throw table.Fault(row, $"there are more than the {promised} entries that the header promises.");
            int width = !coordinate ? 1 : (vector ? 1 : 2) + (pattern ? 0 : 1);
            if (row.Cells.Length != width)
                throw table.Fault(row, $"an entry needs {width} numbers, not {row.Cells.Length}.");
            places.MoveNext();
            var (i, j) = !coordinate ? places.Current : (Index(row, 0, this.rows), vector ? 0 : Index(row, 1, columns));
            Add(row, i, j, pattern ? 1 : table.Number(row, width - 1, _ => $"row {i + 1}, column {j + 1}"));
        }

        if (found < promised)
        {
            throw new ArgumentException(
                $"{table.Source} ends after {found} of the {promised} entries that its header promises.");
        }

        table.ConfirmDecimalMark();
        return new MatrixEntries(this.rows, columns, [.. Mirrored().Where(entry => entry.Value != 0)]);
    }

    /// <summary>Returns how many entries follow. Nothing is allocated on the header's word.</summary>
    private long ReadSize(TextRow row, int maxSize)
    {
        double[] size = Array.ConvertAll(
            row.Cells, cell => cell.All(char.IsAsciiDigit) ? double.Parse(cell, CultureInfo.InvariantCulture) : -1);
        if (vector) size = [size[0], 1, .. size[1..]];
        if (size.Length != (coordinate ? 3 : 2) || size.Min() < 0)
        {
            string wanted = vector ? (coordinate ? "rows and entries" : "rows")
                : coordinate ? "rows, columns and entries" : "rows and columns";
            throw table.Fault(row, $"the size line must hold the numbers of {wanted}.");
        }

        if (Math.Max(size[0], size[1]) > maxSize)
        {
            throw table.Fault(
                row, $"a matrix of {size[0]} × {size[1]} is above the limit of {maxSize:N0} rows and columns.");
        }

        (rows, columns) = ((int)size[0], (int)size[1]);
        if (columns == 0) throw table.Fault(row, "the matrix has no columns.");
        if (mirror != 0 && rows != columns) throw table.Fault(row, $"a symmetric matrix cannot be {rows} × {columns}.");
        double count = coordinate ? size[2] : mirror == 0 ? size[0] * size[1] : size[0] * (size[0] + mirror) / 2;
        return count <= MaxEntries
            ? (long)count
            : throw table.Fault(row, $"{count} entries are above the limit of {MaxEntries:N0}.");
    }

    /// <summary>An array lists its columns in turn; with a symmetry, only their lower parts.</summary>
    private IEnumerable<(int, int)> ArrayPlaces()
    {
        for (int j = 0; j < columns; j++)
        {
            for (int i = mirror == 0 ? 0 : mirror > 0 ? j : j + 1; i < rows; i++) yield return (i, j);
        }
    }

    private int Index(TextRow row, int cell, int count) =>
        NumberText.TryParse(row[cell], out double index) && double.IsInteger(index) && index >= 1 && index <= count
            ? (int)index - 1
            : throw table.Fault(
                row, $"the {(cell == 0 ? "row" : "column")} {Excerpt.Quote(row[cell])} is not between 1 and {count}.");

    private void Add(TextRow row, int i, int j, double value)
    {
        if (mirror != 0 && i != j && entries.ContainsKey((j, i)))
        {
            throw table.Fault(
                row, $"row {i + 1}, column {j + 1} is given in both triangles, but a symmetric file holds only one.");
        }

        // Repeated entries add up, as in SciPy and MATLAB.
        entries[(i, j)] = entries.GetValueOrDefault((i, j)) + value;
    }

    private IEnumerable<(int Row, int Column, double Value)> Mirrored()
    {
        foreach (var ((i, j), value) in entries)
        {
            yield return (i, j, value);
            if (mirror != 0 && i != j) yield return (j, i, mirror * value);
        }
    }
}
