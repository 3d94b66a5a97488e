namespace Dfo.DirectSearch.Search;

/// <summary>
/// Compresses rises above the centre's value that exceed a knee, like a Box–Cox transform, and leaves small ones alone.
/// It keeps minimizers where they are, and makes objectives that grow very fast look more like quadratics.
/// </summary>
/// <param name="Knee">Infinite for no compression.</param>
internal readonly record struct Warp(double Knee)
{
    private static double Power => Tune.G("wp", 0.25);

    public static Warp None => new(double.PositiveInfinity);

    public bool IsNone => double.IsPositiveInfinity(Knee);

    public double Apply(double rise) => IsNone || rise < 1e-9 * Knee ? rise : Knee * double.ExpM1(Power * Log(rise)) / Power;

    /// <summary>The logarithm of the slope at a rise, for the likelihood.</summary>
    public double LogSlope(double rise) => IsNone ? 0 : (Power - 1) * Log(rise);

    /// <summary>The gain in the objective that a gain in the warped one stands for.</summary>
    public double Gain(double warped) => IsNone || warped < 1e-9 * Knee ? warped : Knee * (1 - Math.Pow(Math.Max(0, 1 - (Power * warped / Knee)), 1 / Power));

    /// <summary>The same transform as seen from a centre that is lower by this much.</summary>
    public Warp Lowered(double gain) => new(Math.Max(Knee - gain, 0.1 * Knee));

    private double Log(double rise) => rise < 1e-4 * Knee ? rise / Knee * (1 - (rise / Knee * (0.5 - (rise / Knee / 3)))) : Math.Log(1 + (rise / Knee));
}
