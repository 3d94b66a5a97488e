using Dfo.Curvature.Kkt;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Tests.Kkt;

/// <summary>A system to solve, and checks on the answer by Math.NET's algebra alone.</summary>
internal sealed record KktSystem(Matrix<double> H, Matrix<double> A)
{
    public static readonly MatrixBuilder<double> Matrices = Matrix<double>.Build;

    public int N => H.RowCount;

    /// <summary>
    /// Sparse rows and a few dense ones, some zero diagonals, and whole numbers in half the cases, for exact ties.
    /// </summary>
    public static KktSystem Random(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, random.Next(4) == 0 ? 15 : 110), m = random.Next(1, n), denseRows = random.Next(3);
        bool isWhole = random.Next(2) == 0;
        double zeroShare = random.Next(3) * 0.3, diagonalShift = random.Next(3) * 2;
        Matrix<double> h = Matrices.Sparse(n, n), a = Matrices.Sparse(m, n);
        for (int i = 0; i < n; i++) h[i, i] = random.NextDouble() < zeroShare ? 0 : Entry() + diagonalShift;
        for (int k = random.Next(2 * n); k > 0; k--)
        {
            int i = random.Next(n), j = random.Next(n);
            h[i, j] = h[j, i] = Entry();
        }

        for (int i = 0; i < m; i++)
        {
            a[i, i] = Entry();
            for (int k = i < denseRows ? n : random.Next(4); k > 0; k--) a[i, random.Next(n)] = Entry();
        }

        return a.Svd(false).ConditionNumber < 1e4 ? new(h, a) : Random(random.Next());

        double Entry() => (isWhole ? random.Next(1, 3) : 0.02 + 2 * random.NextDouble()) * (2 * random.Next(2) - 1);
    }

    /// <summary>The lowest eigenvalue of H + E on A's null space.</summary>
    public double LowestCurvature(IEnumerable<double> modification = null)
    {
        var basis = Matrices.DenseOfMatrix(A.Transpose()).QR(MathNet.Numerics.LinearAlgebra.Factorization.QRMethod.Full)
            .Q.SubMatrix(0, N, A.RowCount, N - A.RowCount);
        var modified = H + Matrices.SparseOfDiagonalArray([.. modification ?? new double[N]]);
        return basis.TransposeThisAndMultiply(modified * basis).Evd(Symmetricity.Symmetric)
            .EigenValues.Min(value => value.Real);
    }

    /// <summary>
    /// The same pattern and more, shifted until the lowest curvature on the null space is the given one.
    /// </summary>
    public KktSystem WithLowestCurvature(double lowest) =>
        this with { H = H + (lowest - LowestCurvature()) * Matrices.SparseIdentity(N) };

    public KktFactorization Factorize(KktVariant variant) => new KktAnalysis(H, A).Factorize(H, variant);

    public void AssertSolves(KktFactorization factors, double size = 1)
    {
        var gradient = Vector<double>.Build.Dense(N, i => size * Math.Cos(1 + 3.0 * i));
        var solution = factors.Solve(gradient);
        Vector<double> step = Dense(solution.Step), multipliers = Dense(solution.Multipliers);
        var imbalance = H * step + Dense(factors.Modification).PointwiseMultiply(step)
            + A.TransposeThisAndMultiply(multipliers) + gradient;
        Assert.InRange(imbalance.L2Norm() / gradient.L2Norm(), 0, 1e-10);
        Assert.InRange((A * step).L2Norm() / A.InfinityNorm(), 0, 1e-12 * Math.Max(1, step.L2Norm()));
        Assert.All(factors.Modification, value => Assert.True(value >= 0));
    }

    public static Vector<double> Dense(IEnumerable<double> values) => Vector<double>.Build.DenseOfEnumerable(values);
}
