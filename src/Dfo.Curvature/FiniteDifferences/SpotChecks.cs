using MathNet.Numerics;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// Bounds the part of a k × k matrix that was not read, from its misses along random directions. Each is about normal,
/// with a deviation of √2/k times that part's Frobenius norm, so their squares add up to a χ². The bound is the norm at
/// which misses as small as those seen would be a chance of one in a million.
/// </summary>
internal sealed class SpotChecks(int size, int seed)
{
    /// <summary>
    /// A bound below this shows a matrix near the identity to be definite, with room to move the point.
    /// </summary>
    public const double Enough = 0.7;

    private const double Chance = 1e-6;

    /// <summary>However many directions there are, since misses are not quite normal.</summary>
    private const double LeastFactor = 2;

    private readonly Random random = new(~seed);
    private double squares;

    public int Count { get; private set; }

    /// <summary>The likeliest norm, times √2.</summary>
    public double Typical => Count == 0 ? 0 : size * Math.Sqrt(squares / Count);

    public double Bound => Count < 2 ? double.PositiveInfinity : BoundAfter(Count);

    /// <summary>
    /// Coefficients of either sign, long and short by turns, so that a kink or a quartic cannot pass.
    /// </summary>
    public double[] Next() => [.. Enumerable.Range(Count, size).Select(k =>
        ((k % 2 == 0 ? 1.3 : 0.4) + (0.4 * random.NextDouble())) * (random.Next(2) == 0 ? 1 : -1))];

    /// <summary>Takes in the miss along the latest direction, for each unit of its squared length.</summary>
    public void Add(double miss) => (squares, Count) = (squares + (miss * miss), Count + 1);

    /// <summary>Takes the same directions' misses of another matrix.</summary>
    public void Replace(IEnumerable<double> misses) => squares = misses.Sum(miss => miss * miss);

    /// <summary>Whether this many directions in all would be enough, if they missed as those so far have.</summary>
    public bool WouldDo(int count) => BoundAfter(count) < Enough;

    private double BoundAfter(int count)
    {
        // One direction is all there is in one variable.
        if (size == 1) return 2 * ErrorBounds.Distrust * Typical;

        // With p degrees of freedom, χ² < x has a chance of at most (x/2)^(p/2) / Γ(p/2 + 1).
        double quantile = 2 * Math.Exp(2 * (Math.Log(Chance) + SpecialFunctions.GammaLn((count / 2.0) + 1)) / count);
        return Typical * Math.Max(LeastFactor, Math.Sqrt(count / quantile / 2));
    }
}
