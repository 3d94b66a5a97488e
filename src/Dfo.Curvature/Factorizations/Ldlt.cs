namespace Dfo.Curvature.Factorizations;

/// <summary>
/// PᵀAP = LDLᵀ for a symmetric indefinite matrix, with 1×1 and 2×2 pivots. The pivoting is Bunch and Kaufman's in its
/// bounded (rook) form: no entry of L exceeds 2.78, so a small pivot means a nearly singular matrix.
/// Each 2×2 pivot is kept diagonalized, D = UΛUᵀ. The columns of V = PL⁻ᵀU are then conjugate: VᵀAV = Λ.
/// </summary>
internal sealed class Ldlt
{
    private static readonly double Alpha = (1 + Math.Sqrt(17)) / 8; // minimizes the bound on growth

    private readonly DenseBlock lower;
    private readonly int[] order;
    private readonly double[] pivots;
    private readonly List<(int Position, Rotation Rotation)> pairs = [];

    private Ldlt(DenseBlock matrix, double zeroTolerance)
    {
        var elimination = new SymmetricElimination(matrix);
        pivots = new double[matrix.Rows];
        double[] column = new double[Size], rival = new double[Size];
        while (elimination.Done < Size) Step(elimination, column, rival, zeroTolerance);
        (lower, order) = (elimination.Finish(), elimination.Order);
        int positive = pivots.Count(pivot => pivot > 0), negative = pivots.Count(pivot => pivot < 0);
        Inertia = new Inertia(positive, negative, Size - positive - negative);
    }

    public int Size => pivots.Length;

    public Inertia Inertia { get; }

    /// <summary>The diagonal of Λ. It has the signs of the matrix's eigenvalues.</summary>
    public IReadOnlyList<double> Pivots => pivots;

    /// <summary>The original index of the row at each position.</summary>
    public IReadOnlyList<int> Order => order;

    /// <summary>
    /// Factorizes a copy of the lower triangle. A column that falls within the tolerance is a zero pivot.
    /// </summary>
    public static Ldlt Factor(DenseBlock matrix, double zeroTolerance = 0) => new(matrix.Copy(), zeroTolerance);

    /// <summary>The same, but the factors take over the matrix's storage.</summary>
    public static Ldlt FactorInPlace(DenseBlock matrix, double zeroTolerance = 0) => new(matrix, zeroTolerance);

    /// <summary>Solves Ax = b. Zero pivots are skipped, which solves a singular system if it is consistent.</summary>
    public double[] Solve(ReadOnlySpan<double> b)
    {
        double[] weights = ConjugateProducts(b);
        DivideByPivots(weights);
        return Combine(weights);
    }

    /// <summary>Solves AX = B, likewise.</summary>
    public DenseBlock Solve(DenseBlock b)
    {
        var x = new DenseBlock(Size, b.Columns);
        for (int j = 0; j < b.Columns; j++) Permutations.Gather(b.Column(j), order).CopyTo(x.Column(j));
        Triangular.SolveUnitLower(lower, x);
        for (int j = 0; j < b.Columns; j++)
        {
            Rotate(x.Column(j), inverse: false);
            DivideByPivots(x.Column(j));
            Rotate(x.Column(j), inverse: true);
        }

        Triangular.SolveUnitLowerTransposed(lower, x);
        for (int j = 0; j < b.Columns; j++) Permutations.Scatter(x.Column(j), order).CopyTo(x.Column(j));
        return x;
    }

    /// <summary>Vᵀb: the product of b with each conjugate vector.</summary>
    public double[] ConjugateProducts(ReadOnlySpan<double> b)
    {
        double[] products = Permutations.Gather(b, order);
        Triangular.SolveUnitLower(lower, products);
        Rotate(products, inverse: false);
        return products;
    }

    /// <summary>Vw: a combination of the conjugate vectors, whose curvature is Σ wᵢ²Λᵢ.</summary>
    public double[] Combine(ReadOnlySpan<double> weights)
    {
        double[] x = weights.ToArray();
        Rotate(x, inverse: true);
        Triangular.SolveUnitLowerTransposed(lower, x.AsSpan(0, Array.FindLastIndex(x, value => value != 0) + 1));
        return Permutations.Scatter(x, order);
    }

    /// <summary>
    /// A column of PLU. The matrix maps that position's conjugate vector to its pivot times this column.
    /// </summary>
    public double[] FactorColumn(int position)
    {
        double[] weights = Vectors.Unit(Size, position), column = new double[Size];
        Rotate(weights, inverse: true);
        for (int j = Math.Max(0, position - 1); j < Math.Min(Size, position + 2); j++)
        {
            column[j] += weights[j];
            Vectors.AddScaled(column.AsSpan(j + 1), weights[j], lower.Column(j)[(j + 1)..]);
        }

        return Permutations.Scatter(column, order);
    }

    private static (int Index, double Size) LargestOffDiagonal(double[] column, int from, int diagonal)
    {
        double saved = column[diagonal];
        column[diagonal] = 0;
        int index = from + Vectors.IndexOfMaxMagnitude(column.AsSpan(from));
        double size = Math.Abs(column[index]);
        column[diagonal] = saved;
        return (index, size);
    }

    // Walks from column to column until a diagonal entry is large enough, or an entry is largest in both its columns.
    private void Step(SymmetricElimination elimination, double[] column, double[] rival, double zeroTolerance)
    {
        int k = elimination.Done, current = k;
        elimination.Load(k, column);
        var (next, size) = LargestOffDiagonal(column, k, k);
        if (Math.Max(size, Math.Abs(column[k])) <= zeroTolerance)
        {
            elimination.Eliminate(column, 0);
            return;
        }

        while (Math.Abs(column[current]) < Alpha * size)
        {
            elimination.Load(next, rival);
            rival[current] = column[next]; // rounding must not make the two copies of this entry differ
            var (beyond, rivalSize) = LargestOffDiagonal(rival, k, next);
            if (rivalSize <= size && Math.Abs(rival[next]) < Alpha * rivalSize)
            {
                EliminatePair(elimination, current, next, column, rival);
                return;
            }

            (column, rival, current, next, size) = (rival, column, next, beyond, rivalSize);
        }

        elimination.Interchange(k, current, column, rival);
        pivots[k] = column[k];
        elimination.Eliminate(column, pivots[k]);
    }

    private void EliminatePair(SymmetricElimination elimination, int one, int other, double[] first, double[] second)
    {
        int k = elimination.Done;
        if (other < one) (one, other, first, second) = (other, one, second, first);
        elimination.Interchange(k, one, first, second);
        elimination.Interchange(k + 1, other, first, second);
        pairs.Add((k, Rotation.Diagonalize(first[k], first[k + 1], second[k + 1], out pivots[k], out pivots[k + 1])));
        elimination.Eliminate(first, second);
    }

    private void Rotate(Span<double> x, bool inverse)
    {
        foreach (var (k, rotation) in pairs) (inverse ? rotation.Inverse : rotation).Apply(ref x[k], ref x[k + 1]);
    }

    private void DivideByPivots(Span<double> x)
    {
        for (int i = 0; i < x.Length; i++) x[i] = pivots[i] == 0 ? 0 : x[i] / pivots[i];
    }
}
