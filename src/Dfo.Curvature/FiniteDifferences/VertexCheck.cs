using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// Confirms a vertex from one short step along each edge. If three fresh values between the edges are what those rises
/// add up to, then neither noise, nor curvature, nor a ridge can have feigned even the least of them.
/// </summary>
internal static class VertexCheck
{
    private const double ShortestStep = 1e-6, LongestStep = 1e-2;

    /// <summary>The share of the least rise that a test may miss by.</summary>
    private const double Share = 0.02;

    private const int Tests = 3;

    /// <summary>Null unless f clearly rises along every edge.</summary>
    public static async ValueTask<CurvatureResult?> RunAsync(
        Sampler sampler, StencilFrame cone, double noise, PointCheckSettings settings, CurvatureResult blank)
    {
        double h = Math.Max(ShortestStep, 1e5 * sampler.Granularity);
        if (noise > 0) h = Math.Max(h, Math.Min(3 * Math.Sqrt(noise / Math.Abs(sampler.Centre)), LongestStep));
        var edges = new StencilFrame(cone.Walls, Array.ConvertAll(cone.Axes, edge => edge with { Step = h }));
        double needed = 2 * cone.Count * h;
        if (edges.Axes.Any(edge => cone.Walls.Room(edge.Direction, needed) < needed)) return null;
        double[] rises = await RisesAsync([.. edges.Axes.Select(edge => Vectors.Scaled(edge.Direction, h))])
            .ConfigureAwait(false);
        double least = rises.Min();
        if (!(least > (10 * noise) + (settings.RiseDoubt * h))) return null;

        var spots = new SpotChecks(cone.Count, settings.Seed);
        while (spots.Count < Tests)
        {
            double[] shares = Array.ConvertAll(spots.Next(), Math.Abs);
            double rise = (await RisesAsync([edges.Combine(Vectors.Scaled(shares, h))]).ConfigureAwait(false))[0];
            double miss = Math.Abs(rise - Vectors.Dot(shares, rises));
            if (!(miss < Share * least)) return null;
            spots.Add(miss);
        }

        double error = ((2 * noise) + (Share * least)) / h;
        return Verdicts.AllBlocked(blank with
        {
            H = h,
            GradientNorm = 0,
            Stationary = true,
            Slopes = new AxisSlopes(edges, Vectors.Scaled(rises, 1 / h), [.. rises.Select(_ => error)]),
        });

        async ValueTask<double[]> RisesAsync(double[][] steps) =>
            Array.ConvertAll(await sampler.ValuesAsync(steps).ConfigureAwait(false), value => value - sampler.Centre);
    }
}
