namespace Dfo.Curvature.Factorizations;

/// <summary>
/// AP = QR with Q kept as reflections. The first <see cref="Rank"/> columns of AP are independent; the others lie in
/// their span to within the tolerance. For the null space of constraint rows, see <see cref="NullSpace"/>.
/// </summary>
internal sealed class PivotedQr
{
    private const int PanelWidth = 48;

    private readonly double[] taus;
    private DenseBlock factors;
    private int[] order;

    private PivotedQr(DenseBlock matrix)
    {
        factors = matrix.Copy();
        taus = new double[matrix.Rows];
        order = [.. Enumerable.Range(0, matrix.Columns)];
    }

    public int Rows => factors.Rows;

    public int Rank { get; private set; }

    /// <summary>The original index of the column at each position.</summary>
    public IReadOnlyList<int> Order => order;

    /// <summary>The first <see cref="Rank"/> rows of R. What lies below the diagonal is not part of it.</summary>
    public DenseBlock R => factors.Slice(0, 0, Rank, order.Length);

    /// <summary>Factorizes a copy. The tolerance is relative to the longest column; the default is rounding.</summary>
    public static PivotedQr Factor(DenseBlock matrix, double? tolerance = null)
    {
        var qr = new PivotedQr(matrix);
        tolerance ??= Roundoff.Relative(Math.Max(matrix.Rows, matrix.Columns));
        qr.Rank = ColumnPivoting.Triangularize(qr.factors, qr.taus, qr.order, tolerance.Value);
        return qr;
    }

    /// <summary>
    /// Factorizes a copy without interchanges: several times faster, but full rank is taken on trust.
    /// </summary>
    public static PivotedQr FactorInOrder(DenseBlock matrix)
    {
        var qr = new PivotedQr(matrix) { Rank = Math.Min(matrix.Rows, matrix.Columns) };
        Householder.Triangularize(qr.factors, qr.taus.AsSpan(0, qr.Rank));
        return qr;
    }

    /// <summary>x ← Qx.</summary>
    public void ApplyQ(Span<double> x)
    {
        for (int k = Rank - 1; k >= 0; k--) Householder.Apply(factors.Column(k)[k..], taus[k], x[k..]);
    }

    /// <summary>x ← Qᵀx.</summary>
    public void ApplyQTransposed(Span<double> x)
    {
        for (int k = 0; k < Rank; k++) Householder.Apply(factors.Column(k)[k..], taus[k], x[k..]);
    }

    /// <summary>An orthonormal basis of the span of the columns.</summary>
    public DenseBlock RangeBasis() => ColumnsOfQ(0, Rank);

    /// <summary>An orthonormal basis of the vectors orthogonal to every column: the null space of Aᵀ.</summary>
    public DenseBlock ComplementBasis() => ColumnsOfQ(Rank, Rows - Rank);

    /// <summary>Removes from x its part in the span of the columns.</summary>
    public void ProjectOntoComplement(Span<double> x)
    {
        ApplyQTransposed(x);
        x[..Rank].Clear();
        ApplyQ(x);
    }

    /// <summary>The x that minimizes ‖Ax − b‖ and is zero on the dependent columns.</summary>
    public double[] SolveLeastSquares(ReadOnlySpan<double> b)
    {
        double[] x = b.ToArray();
        ApplyQTransposed(x);
        Triangular.SolveUpper(factors, x.AsSpan(0, Rank));
        return Permutations.Scatter(x.AsSpan(0, Rank), order);
    }

    /// <summary>The shortest x that satisfies those equations of Aᵀx = b that belong to independent columns.</summary>
    public double[] SolveTransposed(ReadOnlySpan<double> b)
    {
        double[] x = new double[Rows];
        Permutations.Gather(b, order.AsSpan(0, Rank)).CopyTo(x, 0);
        Triangular.SolveUpperTransposed(factors, x.AsSpan(0, Rank));
        ApplyQ(x);
        return x;
    }

    /// <summary>
    /// Appends a column in O(rows·rank), and says whether it raised the rank: whether more than the tolerance times its
    /// length lies outside the span so far.
    /// </summary>
    public bool AppendColumn(ReadOnlySpan<double> column, double tolerance)
    {
        int last = order.Length;
        if (last == factors.Columns)
        {
            var larger = new DenseBlock(Rows, (2 * last) + 1);
            factors.CopyTo(larger);
            factors = larger;
        }

        order = [.. order, last];
        column.CopyTo(factors.Column(last));
        ApplyQTransposed(factors.Column(last));
        if (!(Vectors.Norm(factors.Column(last)[Rank..]) > tolerance * Vectors.Norm(column))) return false;
        factors.SwapColumns(Rank, last);
        (order[Rank], order[last]) = (order[last], order[Rank]);
        taus[Rank] = Householder.Create(factors.Column(Rank)[Rank..]);
        for (int j = Rank + 1; j <= last; j++)
            Householder.Apply(factors.Column(Rank)[Rank..], taus[Rank], factors.Column(j)[Rank..]);
        Rank++;
        return true;
    }

    /// <summary>
    /// The smallest singular value of the independent columns, estimated from above by Lanczos's method.
    /// </summary>
    public double SmallestSingularValue()
    {
        const int Steps = 6; // enough for a factor of 2, which is all that an error bound needs
        for (int k = 0; k < Rank; k++)
        {
            if (factors[k, k] == 0) return 0;
        }

        double largest = Lanczos.LargestEigenvalue(Rank, Steps, x =>
        {
            Triangular.SolveUpperTransposed(factors, x);
            Triangular.SolveUpper(factors, x);
            return x;
        });
        return double.IsNaN(largest) ? 0 : 1 / Math.Sqrt(largest);
    }

    private DenseBlock ColumnsOfQ(int first, int count)
    {
        var q = new DenseBlock(Rows, count);
        for (int j = 0; j < count; j++) q[first + j, j] = 1;
        if (Rows < 3 * PanelWidth || count < 8)
        {
            for (int j = 0; j < count; j++) ApplyQ(q.Column(j));
            return q;
        }

        for (int k = (Rank - 1) / PanelWidth * PanelWidth; k >= 0; k -= PanelWidth)
        {
            int width = Math.Min(PanelWidth, Rank - k);
            Householder.Apply(
                factors.Slice(k, k, Rows - k, width), taus.AsSpan(k, width), q.Slice(k, 0), transpose: false);
        }

        return q;
    }
}
