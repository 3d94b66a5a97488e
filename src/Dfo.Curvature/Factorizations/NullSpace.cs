namespace Dfo.Curvature.Factorizations;

/// <summary>
/// The null space of constraint rows A, which may be dependent or of very different lengths, and how well rounding
/// lets it be known. It is a QR factorization of Aᵀ with each row scaled to length 1.
/// </summary>
internal sealed class NullSpace
{
    private readonly PivotedQr qr;
    private readonly double[] lengths;
    private DenseBlock? basis;

    /// <summary>Takes Aᵀ: one constraint's normal in each column.</summary>
    public NullSpace(DenseBlock normals)
    {
        UnitNormals = normals.Copy();
        lengths = new double[normals.Columns];
        for (int j = 0; j < lengths.Length; j++) lengths[j] = Vectors.Normalize(UnitNormals.Column(j));

        // Interchanges make QR several times slower, and only nearly dependent rows need them.
        qr = PivotedQr.FactorInOrder(UnitNormals);
        SmallestSingularValue = qr.SmallestSingularValue();
        if (qr.Rank == Count && SmallestSingularValue > 1e-8) return;
        qr = PivotedQr.Factor(UnitNormals, 4 * Roundoff.Relative(Size));
        SmallestSingularValue = qr.SmallestSingularValue();
    }

    /// <summary>The number of variables.</summary>
    public int Size => UnitNormals.Rows;

    /// <summary>The number of rows, dependent ones included.</summary>
    public int Count => UnitNormals.Columns;

    public int Rank => qr.Rank;

    public int Dimension => Size - Rank;

    /// <summary>Aᵀ with columns of length 1, or 0.</summary>
    public DenseBlock UnitNormals { get; }

    /// <summary>The indices of the rows, with <see cref="Rank"/> independent ones first.</summary>
    public IReadOnlyList<int> Order => qr.Order;

    /// <summary>An estimate for the independent rows, scaled to length 1; infinite if there are none.</summary>
    public double SmallestSingularValue { get; }

    /// <summary>Z, with orthonormal columns and AZ = 0. It is shared: do not change it.</summary>
    public DenseBlock Basis => basis ??= qr.ComplementBasis();

    /// <summary>The null space of rows over n variables.</summary>
    public static NullSpace Of(int n, IReadOnlyList<double[]> rows) => new(DenseBlock.FromColumns(n, rows));

    /// <summary>
    /// Wedin's bound on the sine of the angle between <see cref="Basis"/> and the true null space, when the unit rows
    /// are in error by rounding and by the given amount.
    /// </summary>
    public double Angle(double rowError = 0) =>
        Math.Min(1, 2 * (Roundoff.Relative(Size) + rowError) / SmallestSingularValue);

    /// <summary>An orthonormal basis of the span of the rows.</summary>
    public DenseBlock RowBasis() => qr.RangeBasis();

    /// <summary>Removes from x its part in the span of the rows.</summary>
    public void Project(Span<double> x) => qr.ProjectOntoComplement(x);

    /// <summary>The shortest x that satisfies the independent equations of Ax = b.</summary>
    public double[] ShortestSolution(ReadOnlySpan<double> b) => qr.SolveTransposed(PerUnitLength(b));

    /// <summary>The λ that minimizes ‖Aᵀλ − gradient‖ and is zero on the dependent rows.</summary>
    public double[] Multipliers(ReadOnlySpan<double> gradient) => PerUnitLength(qr.SolveLeastSquares(gradient));

    /// <summary>
    /// The dependent unit row at a position of <see cref="Order"/>, as a combination of the independent ones.
    /// </summary>
    public double[] Combination(int position)
    {
        double[] weights = qr.R.Column(position).ToArray();
        Triangular.SolveUpper(qr.R, weights);
        return weights;
    }

    /// <summary>
    /// How many of the dependent rows may only seem so. A redundant row is a combination of others, each with a clear
    /// share in it. When the shares fade away into rounding, the rows are nearly dependent at every level of precision,
    /// and the row may well constrain a direction that rounding has hidden.
    /// </summary>
    public int DoubtfulRows()
    {
        const double ClearShare = 1e-6;
        double noise = 16 * Angle();
        if (noise > 1e-3 * ClearShare) return Count - Rank;
        return Enumerable.Range(Rank, Count - Rank)
            .Count(position => Combination(position)
                .Any(share => Math.Abs(share) > noise && Math.Abs(share) < ClearShare));
    }

    /// <summary>Divides each row's value by that row's length. A row of zeros gives 0.</summary>
    public double[] PerUnitLength(ReadOnlySpan<double> values)
    {
        double[] scaled = new double[Count];
        for (int j = 0; j < Count; j++) scaled[j] = lengths[j] > 0 ? values[j] / lengths[j] : 0;
        return scaled;
    }
}
