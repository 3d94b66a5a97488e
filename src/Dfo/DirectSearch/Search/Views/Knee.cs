namespace Dfo.DirectSearch.Search.Views;

/// <summary>
/// Sees an output's change as k·log(1 + change/k), which straightens fast growth on the side of k's sign. An infinite k
/// leaves it as it is.
/// </summary>
internal readonly record struct Knee(double K)
{
    /// <summary>In knees. Beyond this no model is believed, and its exponential would overflow.</summary>
    private const double Furthest = 100;

    public static Knee None => new(double.PositiveInfinity);

    public bool IsNone => double.IsInfinity(K);

    public double Apply(double change) => IsNone ? change : 2 * K * Math.Atanh(change / ((2 * K) + change));

    /// <summary>The change that a value of the model stands for.</summary>
    public double Undo(double value) =>
        IsNone ? value : 2 * K * Math.Exp(Exponent(value) / 2) * Math.Sinh(Exponent(value) / 2);

    /// <summary>The first derivative of that. The second is this over k.</summary>
    public double Rate(double value) => IsNone ? 1 : Math.Exp(Exponent(value));

    private double Exponent(double value) => Math.Clamp(value / K, -Furthest, Furthest);
}
