using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Nesa;

/// <summary>
/// Build 2 reads row i from the diagonal outwards, so the factor eliminates the newest variable first: then each
/// entry (i, j) is one step of a forward substitution, and what is left of the diagonal entry i decides the block
/// {j..i}. When the row is complete, plane rotations move variable i to the front in O(i²).
/// </summary>
internal sealed class BuildTwoFactor(double[] diagonal) : BlockFactor
{
    private readonly List<double[]> columns = []; // column j holds rows 0..j, its pivot last
    private double[] multipliers = [];
    private double remainder = diagonal[0];
    private int column;

    public override IEnumerable<(int Row, int Column)> Sequence()
    {
        for (int i = 1; i < diagonal.Length; i++)
        {
            for (int j = i - 1; j >= 0; j--) yield return (i, j);
        }
    }

    public override long PlaceOf(int row, int column) => ((long)row * (row - 1) / 2) + row - 1 - column;

    public override int[] Block() => [.. Enumerable.Range(column, columns.Count - column + 1)];

    public override bool Add(double entry)
    {
        if (column == 0) BeginRow();
        column--;

        // Before its turn, a multiplier's slot gathers what the earlier pivots explain of its entry.
        double[] pivotColumn = columns[column];
        double multiplier = multipliers[column] = Eliminate(entry - multipliers[column], pivotColumn[column]);
        var later = multipliers.AsSpan(0, column);
        if (multiplier != 0) Vectors.AddScaled(later, multiplier, pivotColumn.AsSpan(0, column));
        remainder -= multiplier * multiplier;
        return remainder >= 0;
    }

    private void BeginRow()
    {
        columns.Add(MoveNewestToFront());
        column = columns.Count;
        multipliers = new double[column];
        remainder = diagonal[column];
    }

    private double[] MoveNewestToFront()
    {
        int newest = columns.Count;
        double[] front = new double[newest + 1];
        double pivot = Math.Sqrt(remainder);
        for (int j = 0; j < newest; j++)
        {
            if (multipliers[j] == 0) continue;
            Rotation.Annihilate(ref pivot, ref multipliers[j]).Apply(front.AsSpan(0, j + 1), columns[j]);
        }

        front[newest] = pivot;
        return front;
    }
}
