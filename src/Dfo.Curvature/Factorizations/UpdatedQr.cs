namespace Dfo.Curvature.Factorizations;

/// <summary>
/// A = QR with Q explicit, for a matrix that keeps changing. Every change costs O(rows²), by plane rotations.
/// The columns keep their order, and the solves need them to be independent.
/// </summary>
internal sealed class UpdatedQr
{
    private DenseBlock q;
    private DenseBlock r;

    /// <summary>Starts with no columns.</summary>
    public UpdatedQr(int rows)
    {
        Rows = rows;
        q = DenseBlock.Identity(rows);
        r = new DenseBlock(rows, rows);
    }

    public int Rows { get; }

    public int Columns { get; private set; }

    /// <summary>
    /// The orthogonal factor. Its columns from <see cref="Columns"/> on are orthogonal to the matrix.
    /// </summary>
    public DenseBlock Q => q.Slice(0, 0, Rows, Rows);

    public DenseBlock R => r.Slice(0, 0, Rows, Columns);

    public static UpdatedQr Factor(DenseBlock matrix)
    {
        var qr = new UpdatedQr(matrix.Rows);
        for (int j = 0; j < matrix.Columns; j++) qr.AppendColumn(matrix.Column(j));
        return qr;
    }

    /// <summary>
    /// Appends a column. The listener hears of each rotation of Q's columns i and i + 1, last pair first.
    /// </summary>
    public void AppendColumn(ReadOnlySpan<double> column, Action<int, Rotation>? listener = null)
    {
        Reserve(Columns + 1);
        double[] image = Q.TransposeTimes(column);
        for (int i = Rows - 2; i >= Columns; i--)
        {
            if (image[i + 1] == 0) continue;
            var rotation = Rotation.Annihilate(ref image[i], ref image[i + 1]);
            rotation.Apply(Q.Column(i), Q.Column(i + 1));
            listener?.Invoke(i, rotation);
        }

        r.Column(Columns).Clear();
        image.CopyTo(r.Column(Columns++));
    }

    /// <summary>Removes a column. The columns of Q that were orthogonal to the matrix do not change.</summary>
    public void RemoveColumn(int index)
    {
        Columns--;
        for (int j = index; j < Columns; j++) r.Column(j + 1).CopyTo(r.Column(j));
        ClearSubdiagonal(index);
    }

    /// <summary>A ← A + factor·uvᵀ.</summary>
    public void AddRankOne(double factor, ReadOnlySpan<double> u, ReadOnlySpan<double> v)
    {
        if (Rows == 0) return;
        double[] image = Q.TransposeTimes(u);
        for (int i = Rows - 2; i >= 0; i--)
        {
            if (image[i + 1] == 0) continue;
            var rotation = Rotation.Annihilate(ref image[i], ref image[i + 1]);
            rotation.Apply(Q.Column(i), Q.Column(i + 1));
            rotation.ApplyToRows(R.Slice(0, Math.Min(i, Columns)), i, i + 1);
        }

        for (int j = 0; j < Columns; j++) r[0, j] += factor * image[0] * v[j];
        ClearSubdiagonal(0);
    }

    /// <summary>The x that minimizes ‖Ax − b‖; for a square matrix, A⁻¹b.</summary>
    public double[] Solve(ReadOnlySpan<double> b)
    {
        double[] x = Q.ColumnRange(0, Columns).TransposeTimes(b);
        Triangular.SolveUpper(r, x);
        return x;
    }

    /// <summary>The shortest x with Aᵀx = b.</summary>
    public double[] SolveTransposed(ReadOnlySpan<double> b)
    {
        double[] weights = b.ToArray();
        Triangular.SolveUpperTransposed(r, weights);
        return Q.ColumnRange(0, Columns).Times(weights);
    }

    private void ClearSubdiagonal(int from)
    {
        for (int j = from; j < Math.Min(Columns, Rows - 1); j++) Annihilate(j, j + 1);
    }

    // Clears R[row, column] against the diagonal entry above it.
    private void Annihilate(int column, int row)
    {
        if (r[row, column] == 0) return;
        var rotation = Rotation.Annihilate(ref r[column, column], ref r[row, column]);
        rotation.ApplyToRows(R.Slice(0, column + 1), column, row);
        rotation.Apply(Q.Column(column), Q.Column(row));
    }

    private void Reserve(int size)
    {
        if (size <= q.Rows) return;
        int capacity = size + (size / 2);
        DenseBlock largerQ = new(capacity, capacity), largerR = new(capacity, capacity);
        Q.CopyTo(largerQ);
        R.CopyTo(largerR);
        (q, r) = (largerQ, largerR);
    }
}
