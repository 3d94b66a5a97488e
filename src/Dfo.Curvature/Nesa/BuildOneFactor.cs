using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Nesa;

/// <summary>
/// Build 1 is Cholesky's method column by column: after the entry (b, a), the block {0..a, b} is semidefinite exactly
/// if what is left of the diagonal entry b is not negative.
/// </summary>
internal sealed class BuildOneFactor(double[] diagonal) : BlockFactor
{
    private readonly int size = diagonal.Length;
    private readonly double[] remainders = [.. diagonal];
    private readonly List<double[]> columns = []; // column a holds rows a..n − 1
    private int row = diagonal.Length - 1;

    public override IEnumerable<(int Row, int Column)> Sequence()
    {
        for (int a = 0; a < size; a++)
        {
            for (int b = a + 1; b < size; b++) yield return (b, a);
        }
    }

    public override long PlaceOf(int row, int column) =>
        ((long)column * ((2L * size) - column - 1) / 2) + row - column - 1;

    public override int[] Block() => [.. Enumerable.Range(0, columns.Count), row];

    public override bool Add(double entry)
    {
        if (row == size - 1) BeginColumn();
        row++;
        double[] column = columns[^1];
        int offset = row - (columns.Count - 1);
        double multiplier = column[offset] = Eliminate(entry - column[offset], column[0]);
        remainders[row] -= multiplier * multiplier;
        return remainders[row] >= 0;
    }

    /// <summary>Fills the new column with what the earlier columns already explain of its entries.</summary>
    private void BeginColumn()
    {
        row = columns.Count;
        double[] column = new double[size - row];
        for (int a = 0; a < row; a++)
        {
            var tail = columns[a].AsSpan(row - a);
            if (tail[0] != 0) Vectors.AddScaled(column, tail[0], tail);
        }

        column[0] = Math.Sqrt(remainders[row]);
        columns.Add(column);
    }
}
