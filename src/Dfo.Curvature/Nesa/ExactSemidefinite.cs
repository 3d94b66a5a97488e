using System.Numerics;
using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Nesa;

/// <summary>
/// Settles a singular matrix, which no floating-point margin can: doubles are integers times a power of two, and
/// Bareiss's fraction-free elimination finds the signs of the pivots without rounding.
/// </summary>
internal static class ExactSemidefinite
{
    /// <summary>Products of machine words, about a second's worth.</summary>
    private const double WorkLimit = 4e8;

    /// <summary>
    /// True if matrix + shift·I is exactly semidefinite; false if it is not, or the proof is too long.
    /// </summary>
    public static bool Proves(DenseBlock matrix, double shift)
    {
        int n = matrix.Rows;
        var lower = ToIntegers(matrix, shift);
        BigInteger previous = BigInteger.One;
        double work = 0;
        for (int k = 0; k < n; k++)
        {
            BigInteger pivot = lower[k][k];
            if (pivot.Sign < 0 || (pivot.IsZero && lower.Skip(k).Any(row => !row[k].IsZero))) return false;
            if (pivot.IsZero) continue;

            work += Math.Pow((n - k) * (4 + (pivot.GetBitLength() / 32.0)), 2);
            if (work > WorkLimit) return false;
            for (int i = k + 1; i < n; i++)
            {
                for (int j = k + 1; j <= i; j++)
                    lower[i][j] = ((pivot * lower[i][j]) - (lower[i][k] * lower[j][k])) / previous;
            }

            previous = pivot;
        }

        return true;
    }

    private static BigInteger[][] ToIntegers(DenseBlock matrix, double shift)
    {
        int unit = Enumerable.Range(0, matrix.Rows).SelectMany(matrix.Row).Append(shift)
            .Where(entry => entry != 0).Select(Bits.Lowest).DefaultIfEmpty().Min();
        return [.. Enumerable.Range(0, matrix.Rows).Select(i =>
            Enumerable.Range(0, i + 1).Select(j => Integer(matrix[i, j]) + Integer(i == j ? shift : 0)).ToArray())];

        BigInteger Integer(double entry)
        {
            if (entry == 0) return BigInteger.Zero;
            int bit = Bits.Lowest(entry);
            return new BigInteger(Math.ScaleB(entry, -bit)) << (bit - unit);
        }
    }
}
