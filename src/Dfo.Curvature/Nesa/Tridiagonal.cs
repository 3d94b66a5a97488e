using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Nesa;

/// <summary>
/// A symmetric matrix reduced by Householder reflections, which gives its lowest eigenpair for 4n³/3 operations: a
/// fraction of what the whole spectrum with its eigenvectors takes.
/// </summary>
internal sealed class Tridiagonal
{
    private const int InverseIterations = 4;

    private readonly DenseBlock reduced; // the diagonal, the entries beside it, and below them the reflectors
    private readonly double[] taus;
    private readonly double norm;
    private readonly int n;

    /// <summary>Reduces a finite symmetric matrix other than zero.</summary>
    public Tridiagonal(DenseBlock matrix)
    {
        (n, norm, reduced) = (matrix.Rows, matrix.SymmetricNormBound(), matrix.Copy());
        reduced.Scale(1 / norm);
        taus = new double[n];
        for (int k = 0; k < n - 2; k++)
        {
            var below = reduced.Column(k)[(k + 1)..];
            taus[k] = Householder.Create(below);
            if (taus[k] != 0) ReflectLowerTriangle(reduced.Slice(k + 1, k + 1), [1, .. below[1..]], taus[k]);
        }
    }

    public Eigenpair Lowest()
    {
        // T − σI has positive pivots exactly if σ lies below the spectrum, which is within [−1, 1].
        double[] pivots = new double[n];
        double low = -2, high = 2;
        while (high - low > 2 * Roundoff.Epsilon)
        {
            double middle = (low + high) / 2;
            if (Factor(middle, pivots)) low = middle;
            else high = middle;
        }

        Factor(low - (4 * Roundoff.Epsilon), pivots);
        double[] vector = Vectors.Generic(n);
        for (int iteration = 0; iteration < InverseIterations; iteration++)
        {
            Solve(pivots, vector);
            Vectors.Normalize(vector);
        }

        for (int k = n - 3; k >= 0; k--) Householder.Apply(reduced.Column(k)[(k + 1)..], taus[k], vector.AsSpan(k + 1));
        return new Eigenpair(norm * (low + high) / 2, vector);
    }

    /// <summary>A ← (I − τvvᵀ)·A·(I − τvvᵀ), which is A − vwᵀ − wvᵀ.</summary>
    private static void ReflectLowerTriangle(DenseBlock a, double[] v, double tau)
    {
        double[] w = new double[v.Length];
        for (int j = 0; j < v.Length; j++)
        {
            var column = a.Column(j)[j..];
            w[j] += Vectors.Dot(column, v.AsSpan(j));
            Vectors.AddScaled(w.AsSpan(j + 1), v[j], column[1..]);
        }

        Vectors.Scale(w, tau);
        Vectors.AddScaled(w, -tau / 2 * Vectors.Dot(w, v), v);
        for (int j = 0; j < v.Length; j++)
        {
            var column = a.Column(j)[j..];
            Vectors.AddScaled(column, -w[j], v.AsSpan(j));
            Vectors.AddScaled(column, -v[j], w.AsSpan(j));
        }
    }

    private bool Factor(double shift, double[] pivots)
    {
        for (int k = 0; k < n; k++)
        {
            pivots[k] = reduced[k, k] - shift - (k == 0 ? 0 : reduced[k, k - 1] / pivots[k - 1] * reduced[k, k - 1]);
            if (pivots[k] <= 0) return false;
        }

        return true;
    }

    private void Solve(double[] pivots, double[] x)
    {
        for (int k = 1; k < n; k++) x[k] -= reduced[k, k - 1] / pivots[k - 1] * x[k - 1];
        for (int k = n - 1; k >= 0; k--) x[k] = (x[k] - (k == n - 1 ? 0 : reduced[k + 1, k] * x[k + 1])) / pivots[k];
    }
}
