namespace Dfo.Curvature.Factorizations;

/// <summary>The one rule for how asymmetric a symmetric matrix may be.</summary>
internal static class Symmetry
{
    private const double OfOwnSize = 1e-10;

    // A product such as QDQᵀ leaves errors in proportion to its largest entry even in its smallest.
    private const double OfLargestEntry = 1e-13;

    /// <summary>
    /// Whether aᵢⱼ and aⱼᵢ differ by more than rounding, given aᵢᵢ, aⱼⱼ and the matrix's largest magnitude.
    /// </summary>
    public static bool Differ(double entry, double mirror, double firstDiagonal, double secondDiagonal, double largest)
    {
        double size = Math.Max(
            Math.Abs(entry), Math.Sqrt(Math.Abs(firstDiagonal)) * Math.Sqrt(Math.Abs(secondDiagonal)));
        return Math.Abs(entry - mirror) > Math.Max(OfOwnSize * size, OfLargestEntry * largest);
    }
}
