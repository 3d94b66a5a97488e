using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Kkt.Ordering;

/// <summary>
/// Elimination turns unit vectors into long combinations. This estimates their lengths from a few fixed random
/// projections, which unlike a running bound also see cancellation.
/// </summary>
internal sealed class CombinationLengths
{
    private const int Width = 8;

    private readonly double[] added; // projections of what each vector gained
    private readonly double[] own;
    private readonly double[] lengths;

    public CombinationLengths(int count)
    {
        var random = new Random(1999);
        (added, own, lengths) = (new double[count * Width], new double[count * Width], new double[count]);
        for (int k = 0; k < own.Length; k++) own[k] = (random.NextDouble() - 0.5) * Math.Sqrt(12.0 / Width);
        Array.Fill(lengths, 1);
    }

    public double this[int index] => lengths[index];

    /// <summary>Adds a multiple of the source, which is being eliminated, to the target.</summary>
    public void Add(int target, double factor, int source)
    {
        var sum = added.AsSpan(target * Width, Width);
        for (int k = 0; k < Width; k++) sum[k] += factor * (added[source * Width + k] + own[source * Width + k]);
        lengths[target] = Math.Sqrt(1 + Vectors.Dot(sum, sum));
    }
}
