namespace Dfo.DirectSearch.Search;

/// <summary>
/// Compresses the rises above the centre's value that exceed a knee, and leaves small ones alone: the Box–Cox transform
/// 4k·((1 + rise/k)^¼ − 1). It keeps minimizers where they are, and makes fast growth look more like a quadratic's.
/// </summary>
/// <param name="Knee">Infinite for no compression.</param>
internal readonly record struct Warp(double Knee)
{
    public static Warp None => new(double.PositiveInfinity);

    public bool IsNone => double.IsPositiveInfinity(Knee);

    /// <summary>Written with q⁴ − 1 = (q − 1)(q + 1)(q² + 1), which does not cancel for small rises.</summary>
    public double Apply(double rise)
    {
        if (rise < 0) return rise;
        double root = Math.Sqrt(1 + (rise / Knee));
        return 4 * rise / ((Math.Sqrt(root) + 1) * (root + 1));
    }

    public double LogSlope(double rise) => -0.75 * Math.Log(1 + (Math.Max(0, rise) / Knee));

    /// <summary>The gain in the objective that a gain in the warped one stands for. It is at most the knee.</summary>
    public double Gain(double warped)
    {
        if (IsNone) return warped;
        double q = 1 - (warped / Knee / 4);
        return q > 0 ? warped * (q + 1) * ((q * q) + 1) / 4 : Knee;
    }

    /// <summary>The same transform as seen from a centre that is lower by this much.</summary>
    public Warp Lowered(double gain) => new(Math.Max(Knee - gain, 0.1 * Knee));
}
