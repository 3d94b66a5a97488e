namespace Dfo.Curvature.FiniteDifferences.Guided;

/// <summary>
/// Bounds the part of a k × k matrix that was not read, from its misses along random directions. Each sees a normal
/// variable with a deviation of √2/k times that part's Frobenius norm, which falls within a small m of zero with a
/// chance of 0.56·k·m/norm. The bound is the norm at which all the misses seen would be a chance of one in a million.
/// </summary>
internal sealed class SpotChecks(int size, int seed)
{
    /// <summary>A bound below this proves a matrix near the identity definite, with room to move the point.</summary>
    public const double Enough = 0.7;

    private const double Odds = 1e6;

    private readonly Random random = new(~seed);
    private double worst;

    public int Count { get; private set; }

    public double Bound => Count < 2 ? double.PositiveInfinity : BoundAfter(Count);

    /// <summary>Coefficients of either sign, long and short by turns, so that a kink or a quartic cannot pass.</summary>
    public double[] Next() => [.. Enumerable.Range(Count, size).Select(k =>
        ((k % 2 == 0 ? 1.3 : 0.4) + (0.4 * random.NextDouble())) * (random.Next(2) == 0 ? 1 : -1))];

    /// <summary>Takes in the miss along the latest direction, for each unit of its squared length.</summary>
    public void Add(double miss) => (worst, Count) = (Math.Max(worst, Math.Abs(miss)), Count + 1);

    /// <summary>Whether this many directions in all would be enough, if they missed by no more than those so far.</summary>
    public bool WouldDo(int count) => BoundAfter(count) < Enough;

    private double BoundAfter(int count) =>
        size * worst * Math.Max(ErrorBounds.Distrust, size == 1 ? 0 : 0.56 * Math.Pow(Odds, 1.0 / count));
}
