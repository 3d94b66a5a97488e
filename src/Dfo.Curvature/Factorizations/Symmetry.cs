using System.Globalization;

namespace Dfo.Curvature.Factorizations;

/// <summary>The one rule for how asymmetric a symmetric matrix may be.</summary>
/// <param name="name">The matrix, as the subject of a sentence.</param>
/// <param name="diagonal">Its diagonal entries.</param>
/// <param name="largest">Its largest magnitude.</param>
internal sealed class Symmetry(string name, Func<int, double> diagonal, double largest)
{
    private const double OfOwnSize = 1e-10;

    // A product such as QDQᵀ leaves errors in proportion to its largest entry even in its smallest.
    private const double OfLargestEntry = 1e-13;

    /// <summary>The mean of aᵢⱼ and aⱼᵢ.</summary>
    /// <exception cref="ArgumentException">They differ by more than rounding.</exception>
    public double Mean(int i, int j, double entry, double mirror)
    {
        if (entry == mirror) return entry;
        double size = Math.Max(Math.Abs(entry), Math.Sqrt(Math.Abs(diagonal(i))) * Math.Sqrt(Math.Abs(diagonal(j))));
        if (Math.Abs(entry - mirror) > Math.Max(OfOwnSize * size, OfLargestEntry * largest))
        {
            throw new ArgumentException(string.Create(
                CultureInfo.InvariantCulture,
                $"{name} is not symmetric: row {i + 1}, column {j + 1} is {entry}, "
                + $"but row {j + 1}, column {i + 1} is {mirror}."));
        }

        return (entry / 2) + (mirror / 2);
    }
}
