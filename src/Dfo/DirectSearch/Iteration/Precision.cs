namespace Dfo.DirectSearch.Iteration;

/// <summary>The error of a value near the centre, and the gain that is wanted. All are in units of the merit.</summary>
/// <param name="Rounding">The error of floating point.</param>
/// <param name="Noise">A bound on any further error.</param>
/// <param name="Given">The least gain that the user cares about, or that the printed digits can show.</param>
/// <param name="Value">The centre's merit.</param>
/// <param name="Range">What a large change in it is.</param>
internal readonly record struct Precision(double Rounding, double Noise, double Given, double Value, double Range)
{
    public bool IsNoiseKnown { get; init; }

    /// <summary>The least difference between two values that means something.</summary>
    public double Error => Math.Max(Noise, Rounding);

    /// <summary>Whether the noise is known here, and is more than the rounding of an exact formula.</summary>
    public bool IsNoisy => IsNoiseKnown && Noise > Math.Max(100 * Rounding, 1e-15 * Range);

    /// <summary>
    /// What gains are shares of. A gain must be small both beside the value, or a huge first value would end the run
    /// early, and beside the decrease so far, or a large constant term would.
    /// </summary>
    public double Size => Math.Min(Range, Math.Abs(Value));

    /// <summary>A gain that is slight beside the value itself, however tiny that has become.</summary>
    public double Slight => 1e-9 * Size;

    /// <summary>A gain that leaves no digit of the point to improve, even where f tends to zero.</summary>
    public double Nothing => Math.Max(Rounding, 1e-22 * Math.Min(1, Range));

    /// <summary>The least gain that is worth an evaluation.</summary>
    public double Tolerance => Math.Max(Math.Max(Nothing, Given), Slight);
}
