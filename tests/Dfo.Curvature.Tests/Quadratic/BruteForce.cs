using Dfo.Curvature.Tests.Factorizations;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Tests.Quadratic;

/// <summary>Slow answers by enumeration, with Math.NET's decompositions alone.</summary>
internal static class BruteForce
{
    /// <summary>
    /// The least dᵀHd over unit d with e·d = 0 and s·d ≥ 0. It is an eigenvalue on some face of that cone.
    /// </summary>
    public static double LowestCurvature(Matrix<double> h, Vector<double>[] equalities, Vector<double>[] signs)
    {
        double lowest = double.PositiveInfinity;
        foreach (var face in Subsets(signs, h.RowCount))
        {
            if (Kernel(h.RowCount, [.. equalities, .. face]) is not { } z) continue;
            var evd = Samples.Symmetric(z.Transpose() * h * z).Evd(Symmetricity.Symmetric);
            var d = z * evd.EigenVectors.Column(0);
            if (signs.All(s => s * d >= -1e-10) || signs.All(s => s * d <= 1e-10))
                lowest = Math.Min(lowest, evd.EigenValues[0].Real);
        }

        return lowest;
    }

    public static IEnumerable<T[]> Subsets<T>(T[] items, int largest) =>
        Enumerable.Range(0, 1 << items.Length).Where(mask => int.PopCount(mask) <= largest)
            .Select(mask => items.Where((_, i) => ((mask >> i) & 1) == 1).ToArray());

    /// <summary>An orthonormal basis of the vectors orthogonal to the rows, or null if there are none.</summary>
    public static Matrix<double>? Kernel(int n, Vector<double>[] rows)
    {
        if (rows.Length == 0) return Matrix<double>.Build.DenseIdentity(n);
        var svd = Matrix<double>.Build.DenseOfRowVectors(rows).Svd();
        int rank = svd.S.Count(value => value > 1e-9);
        return rank == n ? null : svd.VT.SubMatrix(rank, n - rank, 0, n).Transpose();
    }
}
