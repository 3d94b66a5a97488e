namespace Dfo.Problems;

/// <summary>The range that one output must stay in.</summary>
internal readonly record struct Limit(double Lower, double Upper)
{
    public double Violation(double value) => Math.Max(0, Math.Max(Lower - value, value - Upper));
}
