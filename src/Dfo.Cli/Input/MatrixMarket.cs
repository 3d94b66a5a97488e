using System.Globalization;
using Dfo.Text;

namespace Dfo.Cli.Input;

/// <summary>Reads NIST's Matrix Market format: coordinate or array; real, integer or pattern; any real symmetry.</summary>
internal sealed class MatrixMarket
{
    public const int MaxEntries = 10_000_000;

    private readonly TextTable _table;
    private readonly bool _coordinate, _pattern;

    // The sign with which an entry is mirrored across the diagonal; 0 if it is not.
    private readonly int _mirror;
    private readonly Dictionary<(int Row, int Column), double> _entries = [];
    private int _rows, _columns;

    private MatrixMarket(string text, string source)
    {
        _table = new TextTable(text, source, ' ');
        string banner = new([.. text.SkipWhile(char.IsWhiteSpace).TakeWhile(character => character != '\n').Take(200)]);
        string[] words = banner.ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (words is not [_, "matrix", "coordinate" or "array", "real" or "double" or "integer" or "unsigned-integer" or "pattern",
                "general" or "symmetric" or "skew-symmetric" or "hermitian"] || words is [_, _, "array", "pattern", _])
        {
            throw new ArgumentException($"{source}: the header {Excerpt.Quote(banner, 80)} must read "
                + "'%%MatrixMarket matrix coordinate|array real|integer|pattern general|symmetric|skew-symmetric'.");
        }

        _coordinate = words[2] == "coordinate";
        _pattern = words[3] == "pattern";
        _mirror = words[4] switch { "general" => 0, "skew-symmetric" => -1, _ => 1 };
    }

    public static bool IsOne(string text) =>
        text.AsSpan().TrimStart() is ['%', ..] start
        && start.TrimStart('%').StartsWith("MatrixMarket", StringComparison.OrdinalIgnoreCase);

    public static MatrixEntries Parse(string text, string source, int maxSize) => new MatrixMarket(text, source).Read(maxSize);

    private MatrixEntries Read(int maxSize)
    {
        using var rows = _table.Rows.GetEnumerator();
        if (!rows.MoveNext()) throw new ArgumentException($"{_table.Source} has no line with the matrix's size.");
        long promised = ReadSize(rows.Current, maxSize), found = 0;
        using var places = ArrayPlaces().GetEnumerator();
        while (rows.MoveNext())
        {
            var row = rows.Current;
            if (++found > promised) throw _table.Fault(row, $"there are more than the {promised} entries that the header promises.");
            int width = !_coordinate ? 1 : _pattern ? 2 : 3;
            if (row.Cells.Length != width) throw _table.Fault(row, $"an entry needs {width} numbers, not {row.Cells.Length}.");
            places.MoveNext();
            var (i, j) = _coordinate ? (Index(row, 0, _rows), Index(row, 1, _columns)) : places.Current;
            Add(row, i, j, _pattern ? 1 : _table.Number(row, width - 1, _ => $"row {i + 1}, column {j + 1}"));
        }

        if (found < promised)
            throw new ArgumentException($"{_table.Source} ends after {found} of the {promised} entries that its header promises.");
        _table.ConfirmDecimalMark();
        return new MatrixEntries(_rows, _columns, [.. Mirrored().Where(entry => entry.Value != 0)]);
    }

    /// <summary>Returns how many entries follow. Nothing is allocated on the header's word.</summary>
    private long ReadSize(TextRow row, int maxSize)
    {
        double[] size = [.. row.Cells.Select(cell => cell.All(char.IsAsciiDigit) ? double.Parse(cell, CultureInfo.InvariantCulture) : -1)];
        if (size.Length != (_coordinate ? 3 : 2) || size.Min() < 0)
            throw _table.Fault(row, $"the size line must hold the numbers of {(_coordinate ? "rows, columns and entries" : "rows and columns")}.");
        if (Math.Max(size[0], size[1]) > maxSize)
            throw _table.Fault(row, $"a matrix of {size[0]} × {size[1]} is above the limit of {maxSize:N0} rows and columns.");
        (_rows, _columns) = ((int)size[0], (int)size[1]);
        if (_columns == 0) throw _table.Fault(row, "the matrix has no columns.");
        if (_mirror != 0 && _rows != _columns) throw _table.Fault(row, $"a symmetric matrix cannot be {_rows} × {_columns}.");
        double count = _coordinate ? size[2] : _mirror == 0 ? size[0] * size[1] : size[0] * (size[0] + _mirror) / 2;
        return count <= MaxEntries ? (long)count : throw _table.Fault(row, $"{count} entries are above the limit of {MaxEntries:N0}.");
    }

    /// <summary>An array lists its columns in turn; with a symmetry, only their lower parts.</summary>
    private IEnumerable<(int, int)> ArrayPlaces()
    {
        for (int j = 0; j < _columns; j++)
        {
            for (int i = _mirror == 0 ? 0 : _mirror > 0 ? j : j + 1; i < _rows; i++) yield return (i, j);
        }
    }

    private int Index(TextRow row, int cell, int count) =>
        NumberText.TryParse(row[cell], out double index) && double.IsInteger(index) && index >= 1 && index <= count
            ? (int)index - 1
            : throw _table.Fault(row, $"the {(cell == 0 ? "row" : "column")} {Excerpt.Quote(row[cell])} is not between 1 and {count}.");

    private void Add(TextRow row, int i, int j, double value)
    {
        if (_mirror != 0 && i != j && _entries.ContainsKey((j, i)))
            throw _table.Fault(row, $"row {i + 1}, column {j + 1} is given in both triangles, but a symmetric file holds only one.");

        // Repeated entries add up, as in SciPy and MATLAB.
        _entries[(i, j)] = _entries.GetValueOrDefault((i, j)) + value;
    }

    private IEnumerable<(int Row, int Column, double Value)> Mirrored()
    {
        foreach (var ((i, j), value) in _entries)
        {
            yield return (i, j, value);
            if (_mirror != 0 && i != j) yield return (j, i, _mirror * value);
        }
    }
}
