using Dfo.Curvature.Factorizations;
using Dfo.Text;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Cli.Input;

/// <summary>
/// Reads a matrix of finite numbers from a table or a Matrix Market file. Faults are ArgumentExceptions.
/// </summary>
internal static class MatrixFile
{
    public const int MaxDenseSize = 5_000;
    public const int MaxSparseSize = NumberGrid.MaxSize;

    public static Matrix<double> Read(string path) => Load(path, MaxDenseSize, square: false).ToDense();

    /// <summary>
    /// An exactly symmetric matrix: asymmetry at rounding level is averaged away, and more is refused.
    /// </summary>
    public static Matrix<double> ReadSymmetric(string path) =>
        Symmetric(Load(path, MaxDenseSize, square: true), path).ToDense();

    public static MatrixEntries ReadSparse(string path) => Load(path, MaxSparseSize, square: false);

    /// <inheritdoc cref="ReadSymmetric"/>
    public static MatrixEntries ReadSparseSymmetric(string path) =>
        Symmetric(Load(path, MaxSparseSize, square: true), path);

    private static MatrixEntries Load(string path, int maxSize, bool square)
    {
        string text = TableFile.Read(path);
        var matrix = MatrixMarket.IsOne(text)
            ? MatrixMarket.Parse(text, path, maxSize)
            : FromTable(text, path, maxSize, square);
        foreach (var (row, column, value) in matrix.Entries)
        {
            if (!double.IsFinite(value))
            {
                throw new ArgumentException(
                    $"{path}: row {row + 1}, column {column + 1} is {NumberText.Format(value)}; it must be finite.");
            }
        }

        return matrix;
    }

    private static MatrixEntries FromTable(string text, string path, int maxSize, bool square)
    {
        var grid = new NumberGrid(new TextTable(text, path), maxSize);
        var rows = grid.Rows;

        // One row too many for a square, and it counts up from 0: that is the header that pandas writes.
        bool isTall = rows.Count == grid.Columns + 1 && grid.Columns > 1;
        if (square && isTall && rows[0][0] == 0 && NumberGrid.IsCount(rows[0])) rows = rows[1..];
        List<(int, int, double)> entries = [];
        for (int i = 0; i < rows.Count; i++)
        {
            for (int j = 0; j < grid.Columns; j++)
            {
                if (rows[i][j] != 0) entries.Add((i, j, rows[i][j]));
            }
        }

        return new MatrixEntries(rows.Count, grid.Columns, entries);
    }

    private static MatrixEntries Symmetric(MatrixEntries matrix, string path)
    {
        if (matrix.Rows != matrix.Columns)
        {
            throw new ArgumentException(
                $"{path} has {matrix.Rows} rows and {matrix.Columns} columns, but the matrix must be square.");
        }

        // Sorting by place in the lower triangle puts each entry beside its mirror image.
        var entries = matrix.Entries.ToArray();
        long[] places = Array.ConvertAll(
            entries, entry => (long)Math.Max(entry.Row, entry.Column) << 32 | (uint)Math.Min(entry.Row, entry.Column));
        Array.Sort(places, entries);
        double[] diagonal = new double[matrix.Rows];
        foreach (var entry in entries.Where(entry => entry.Row == entry.Column))
            diagonal[entry.Row] = entry.Value;
        double largest = entries.Select(entry => Math.Abs(entry.Value)).DefaultIfEmpty().Max();

        var symmetry = new Symmetry(path, i => diagonal[i], largest);
        List<(int, int, double)> result = new(entries.Length);
        for (int k = 0; k < entries.Length; k++)
        {
            var (i, j, value) = entries[k];
            double mirror = i == j ? value
                : k + 1 < entries.Length && places[k + 1] == places[k] ? entries[++k].Value
                : 0;
            double mean = symmetry.Mean(i, j, value, mirror);
            result.Add((i, j, mean));
            if (i != j) result.Add((j, i, mean));
        }

        return matrix with { Entries = result };
    }
}
