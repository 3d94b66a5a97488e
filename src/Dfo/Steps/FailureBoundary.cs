using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.Models;

namespace Dfo.Steps;

/// <summary>
/// Guesses where the blackbox stops working: the plane that separates nearby failures and outliers from the other
/// points by the widest margin. Steps then slide along a region of failure instead of running into it again and again.
/// </summary>
internal static class FailureBoundary
{
    /// <summary>The limits on a step in radii; none if there are no failures, or if they are scattered.</summary>
    public static IEnumerable<Halfspace> Of(TrustRegion region, Neighbourhood points)
    {
        // A curved boundary is flat enough only within the shorter of these ranges, in radii.
        foreach (double range in (double[])[100, 20, 5, 2])
        {
            var bad = points.Unusable.Where(point => point.Distance <= range * region.Radius).ToList();
            if (bad.Count == 0) break;
            var good = points.Usable.Where(point => point.Distance <= range * region.Radius);
            List<Halfspace> margins = [Margin(new double[region.Size], -1),
                .. bad.Select(point => Margin(point.Step, 1)), .. good.Select(point => Margin(point.Step, -1))];
            if (Projection.Of(margins, new double[region.Size + 1]).Point is not { } plane || Vectors.Norm(plane) > 1e6)
                continue;

            // Halfway to the plane, since a step onto the boundary itself fails as often as not.
            return [new(plane[..^1], plane[^1] / 2, -1)];
        }

        return [];

        Halfspace Margin(double[] step, int side)
        {
            double[] lifted = [.. Vectors.Scaled(step, side / region.Radius), -side];
            return new(lifted, Vectors.Norm(lifted));
        }
    }
}
