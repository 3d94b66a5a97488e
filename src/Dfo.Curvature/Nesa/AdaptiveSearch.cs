using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Nesa;

/// <summary>
/// Coordinate descent on the Rayleigh quotient of the matrix scaled to a unit diagonal. Each probe buys the coupling
/// between the best direction so far and one coordinate, and the direction moves to the lowest point of their span.
/// </summary>
internal sealed class AdaptiveSearch(IEntrySource source, int[] order)
{
    /// <summary>With this many variables or fewer, the sweeps would cost more than all the entries.</summary>
    public const int TooFewVariables = 3;

    // Two sweeps find most of what sweeps can. More are worth trying only as n probes shrink beside n²/2 entries.
    private readonly int sweeps = Math.Max(2, int.Log2(order.Length) - 1);
    private readonly double[] v = new double[order.Length];
    private double curvature;
    private int visits;

    public int Probes { get; private set; }

    /// <summary>A direction with curvature below −shift, or null once the sweeps are over.</summary>
    public async ValueTask<Candidate?> NextAsync(double shift, double slack)
    {
        double[] weights = Weights(shift);
        if (visits == 0)
        {
            v[order[0]] = 1;
            curvature = source.Diagonal[order[visits++]];
        }

        while (visits < sweeps * order.Length)
        {
            int j = order[visits++ % order.Length];
            if (Math.Abs(v[j]) == 1) continue;
            Probes++;
            double coupling = await source.ProbeAsync(v, curvature, j).ConfigureAwait(false);
            if (!double.IsFinite(coupling)) break;
            MinimizeOverSpan(j, coupling, shift, weights);
            if (curvature + shift < -slack * WeightedSquare(weights)) return Found();
        }

        return null;
    }

    /// <summary>
    /// The variables by their share in the best direction: the first ones form the block nearest to indefinite.
    /// </summary>
    public int[] ByShare(double shift)
    {
        double[] weights = Weights(shift);
        return [.. order.OrderByDescending(i => v[i] * v[i] * weights[i])];
    }

    /// <summary>
    /// The shifted diagonal, with a zero replaced by a number so small that any coupling outweighs it.
    /// </summary>
    private double[] Weights(double shift)
    {
        double largest = source.Diagonal.Max() + shift;
        double floor = largest > 0 ? largest * 1e-30 : 1;
        return Array.ConvertAll(source.Diagonal, entry => Math.Max(entry + shift, floor));
    }

    private double WeightedSquare(double[] weights) => v.Select((entry, i) => entry * entry * weights[i]).Sum();

    private void MinimizeOverSpan(int j, double coupling, double shift, double[] weights)
    {
        // Without its entry j the direction is orthogonal to eⱼ in every diagonal metric.
        double diagonal = source.Diagonal[j];
        double rest = curvature - (v[j] * ((2 * coupling) - (v[j] * diagonal)));
        coupling -= v[j] * diagonal;
        v[j] = 0;

        double restLength = Math.Sqrt(WeightedSquare(weights)), axisLength = Math.Sqrt(weights[j]);
        double a = (rest + (shift * Vectors.Dot(v, v))) / restLength / restLength;
        double b = coupling / restLength / axisLength;
        double c = (diagonal + shift) / weights[j];
        var (sin, cos) = Math.SinCos(Math.Atan2(-2 * b, c - a) / 2);
        double alongRest = cos / restLength, alongAxis = sin / axisLength;

        Vectors.Scale(v, alongRest);
        v[j] = alongAxis;
        alongRest /= Vectors.Normalize(v);
        curvature = (alongRest * ((alongRest * rest) + (2 * v[j] * coupling))) + (v[j] * v[j] * diagonal);
    }

    private Candidate Found()
    {
        int[] support = [.. Enumerable.Range(0, v.Length).Where(i => v[i] != 0)];
        return new Candidate(support, null, new Eigenpair(curvature, Array.ConvertAll(support, i => v[i])));
    }
}
