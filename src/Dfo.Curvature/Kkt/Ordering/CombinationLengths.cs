using System.Runtime.Intrinsics;
using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Kkt.Ordering;

/// <summary>
/// Elimination turns unit vectors into long combinations. This estimates their lengths from eight fixed random
/// projections, which unlike a running bound also see cancellation.
/// </summary>
internal sealed class CombinationLengths(int count)
{
    // A prime, so that no regular spacing of indices meets the same projection again and again.
    private const int Period = 4093;
    private static readonly Vector256<float>[] UnitProjections = RandomProjections();

    private readonly Vector256<float>[] gained = new Vector256<float>[count];
    private readonly float[] lengths = [.. Enumerable.Repeat(1f, count)];

    public double this[int index] => lengths[index];

    /// <summary>Adds a multiple of the source, which is being eliminated, to the target.</summary>
    public void Add(int target, double factor, int source)
    {
        var sum = gained[target] += (float)factor * (gained[source] + UnitProjections[source % Period]);
        var (low, high) = Vector256.Widen(sum * sum);
        lengths[target] = (float)Math.Sqrt(1 + Quad.Sum(low + high)) is var length and < float.MaxValue
            ? length
            : float.MaxValue;
    }

    private static Vector256<float>[] RandomProjections()
    {
        var random = new Random(1999);
        float[] entries = [.. Enumerable.Range(0, 8 * Period).Select(_ =>
            (random.NextSingle() - 0.5f) * MathF.Sqrt(12f / 8))];
        return [.. entries.Chunk(8).Select(chunk => Vector256.Create(chunk))];
    }
}
