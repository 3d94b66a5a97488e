namespace Dfo.Curvature.Factorizations;

/// <summary>
/// Householder triangularization that takes the longest remaining column next. It is blocked as by Quintana-Ortí, Sun
/// and Bischof: within a panel only the pivot row and column are updated, and the rest waits for one matrix product.
/// </summary>
internal sealed class ColumnPivoting
{
    private const int PanelWidth = 32;

    private readonly DenseBlock matrix;
    private readonly DenseBlock pending; // F: the trailing matrix still owes the update −V·Fᵀ
    private readonly double[] taus;
    private readonly int[] order;
    private readonly double[] lengths;
    private readonly double[] measured;
    private int panelStart;

    private ColumnPivoting(DenseBlock matrix, double[] taus, int[] order)
    {
        (this.matrix, this.taus, this.order) = (matrix, taus, order);
        pending = new DenseBlock(matrix.Columns, Math.Min(PanelWidth, matrix.Columns));
        lengths = new double[matrix.Columns];
        measured = new double[matrix.Columns];
    }

    /// <summary>Works in place until no column exceeds the tolerance times the longest, and returns the rank.</summary>
    public static int Triangularize(DenseBlock matrix, double[] taus, int[] order, double tolerance) =>
        new ColumnPivoting(matrix, taus, order).Run(tolerance);

    private int Run(double tolerance)
    {
        Measure(0);
        double negligible = tolerance * Vectors.MaxMagnitude(lengths);
        int k = 0;
        while (k < Math.Min(matrix.Rows, matrix.Columns))
        {
            int longest = k + Vectors.IndexOfMax(lengths.AsSpan(k));
            if (!(lengths[longest] > negligible)) break;
            Interchange(k, longest);
            Reflect(k);
            bool accurate = Shorten(k++);
            if (!accurate || k - panelStart == pending.Columns) Update(k);
            if (!accurate) Measure(k);
        }

        Update(k);
        return k;
    }

    private void Interchange(int k, int other)
    {
        if (k == other) return;
        matrix.SwapColumns(k, other);
        pending.SwapRows(k, other);
        (order[k], order[other]) = (order[other], order[k]);
        (lengths[other], measured[other]) = (lengths[k], measured[k]);
    }

    private void Reflect(int k)
    {
        int held = k - panelStart, rest = matrix.Columns - k - 1;
        var earlier = matrix.Slice(k, panelStart, matrix.Rows - k, held);
        var column = matrix.Column(k)[k..];
        VectorProduct.Add(column, -1, earlier, pending.ColumnRange(0, held).Row(k));
        taus[k] = Householder.Create(column);

        double diagonal = column[0];
        column[0] = 1;
        var owed = pending.Column(held)[(k + 1)..];
        owed.Clear();
        VectorProduct.AddTransposed(owed, taus[k], matrix.Slice(k, k + 1), column);
        VectorProduct.Add(owed, -taus[k], pending.Slice(k + 1, 0, rest, held), earlier.TransposeTimes(column));
        double[] change = pending.Slice(k + 1, 0, rest, held + 1)
            .Times(matrix.ColumnRange(panelStart, held + 1).Row(k));
        for (int j = 0; j < rest; j++) matrix[k, k + 1 + j] -= change[j];
        column[0] = diagonal;
    }

    // Takes row k out of the lengths, and says whether half their digits are left after the cancellation.
    private bool Shorten(int k)
    {
        bool accurate = true;
        for (int j = k + 1; j < lengths.Length; j++)
        {
            if (lengths[j] == 0) continue;
            double share = matrix[k, j] / lengths[j];
            lengths[j] *= Math.Sqrt(Math.Max(0, 1 - (share * share)));
            accurate &= lengths[j] > 1e-4 * measured[j];
        }

        return accurate;
    }

    private void Update(int k)
    {
        int held = k - panelStart;
        MatrixProduct.Add(
            matrix.Slice(k, k), -1, matrix.Slice(k, panelStart, matrix.Rows - k, held),
            pending.Slice(k, 0, matrix.Columns - k, held), ProductForm.TransposeRight);
        panelStart = k;
    }

    private void Measure(int k)
    {
        for (int j = k; j < lengths.Length; j++) lengths[j] = measured[j] = Vectors.Norm(matrix.Column(j)[k..]);
    }
}
