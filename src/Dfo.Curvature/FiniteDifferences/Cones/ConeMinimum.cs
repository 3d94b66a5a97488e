using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Nesa;
using Dfo.Curvature.Quadratic;

namespace Dfo.Curvature.FiniteDifferences.Cones;

/// <summary>
/// The least of yᵀMy / yᵀGy over coefficients y that are nonnegative on the rays, by Dinkelbach's iteration.
/// </summary>
internal static class ConeMinimum
{
    private const int MostRounds = 30;

    /// <summary>
    /// The lowest direction found, with yᵀGy = 1, and a proven lower bound, which equals its curvature unless
    /// copositivity was undecided. A null Gram matrix is the identity. G may be singular, as long as it is positive on
    /// the cone.
    /// </summary>
    public static (double Floor, Eigenpair Lowest) Find(DenseBlock matrix, DenseBlock? gram, bool[] isFree)
    {
        int start = Enumerable.Range(0, matrix.Rows).MinBy(i => matrix[i, i]);
        var best = new Eigenpair(matrix[start, start], Vectors.Unit(matrix.Rows, start));
        for (int round = 0; round < MostRounds; round++)
        {
            var shifted = Shifted(matrix, gram, best.Value);
            var (gain, direction, isExact) = Copositivity.Minimum(shifted, isFree);
            bool isLower = gain < -Copositivity.Allowance(matrix) - Copositivity.Allowance(shifted);
            if (isLower)
            {
                if (gram != null) Vectors.Scale(direction, 1 / Math.Sqrt(gram.Value.QuadraticForm(direction)));
                best = new Eigenpair(matrix.QuadraticForm(direction), direction);
            }

            if (!isExact) break;
            if (!isLower || gram is null) return (best.Value, best);
        }

        // The exact minimum is the hardest level to prove. Half of it is often easy, and enough.
        double level = best.Value - (Math.Abs(best.Value) / 2);
        bool isProven = Copositivity.Test(Shifted(matrix, gram, level), isFree).Verdict == Verdict.Nonnegative;
        return (isProven ? level : double.NegativeInfinity, best);
    }

    private static DenseBlock Shifted(DenseBlock matrix, DenseBlock? gram, double level)
    {
        var shifted = matrix.Copy();
        if (gram is null) shifted.AddToDiagonal(-level);
        for (int j = 0; j < gram?.Columns; j++) Vectors.AddScaled(shifted.Column(j), -level, gram.Value.Column(j));
        return shifted;
    }
}
