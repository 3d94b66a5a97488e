namespace Dfo.Curvature.Factorizations;

/// <summary>The size of rounding errors in dense linear algebra.</summary>
internal static class Roundoff
{
    /// <summary>The distance from 1 to the next double.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>The backward error, relative to the norm, allowed to a stable factorization of order n.</summary>
    public static double Relative(int n) => (n + 8) * Epsilon;
}
