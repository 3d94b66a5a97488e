using Dfo.Curvature.Factorizations;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Tests.Constrained;

/// <summary>A problem of Morrow's section 5.2. H is positive definite on A's null space exactly if N − M ≤ P.</summary>
internal sealed record MorrowCase(Matrix<double> H, Matrix<double> A, bool IsPositive)
{
    /// <summary>Example 7, or the ill-conditioned Example 8, with N from 10 on and M and P uniform.</summary>
    public static MorrowCase Draw(int seed, int largest, bool illConditioned)
    {
        var random = new Random(seed);
        int n = random.Next(10, largest + 1);
        return Create(random, n, random.Next(1, n), random.Next(n + 1), illConditioned);
    }

    public static MorrowCase Create(Random random, int n, int m, int p, bool illConditioned = false)
    {
        var inner = new DenseBlock(n, n);
        Definite(random, p, 1).CopyTo(inner);
        Definite(random, n - p, -1).CopyTo(inner.Slice(p, p));
        var r = new DenseBlock(m, m);
        for (int j = 0; j < m; j++)
        {
            for (int i = 0; i <= j; i++) r[i, j] = Normal.Sample(random, 0, i == j && !illConditioned ? m - i : 1);
        }

        var q = Orthogonal(random, n);
        return new MorrowCase(
            inner.Congruence(q.Transpose()).ToMatrix(), q.Slice(0, n - m).Times(r).Transpose().ToMatrix(), n - m <= p);
    }

    // Eigenvalues between 0.1 and 100 in size, as in the paper.
    private static DenseBlock Definite(Random random, int n, int sign)
    {
        var diagonal = new DenseBlock(n, n);
        for (int i = 0; i < n; i++) diagonal[i, i] = sign * (0.1 + (99.9 * random.NextDouble()));
        return diagonal.Congruence(Orthogonal(random, n));
    }

    private static DenseBlock Orthogonal(Random random, int n)
    {
        double[] entries = new double[n * n];
        Normal.Samples(random, entries, 0, 1);
        return PivotedQr.FactorInOrder(new DenseBlock(entries, n, n)).RangeBasis();
    }
}
