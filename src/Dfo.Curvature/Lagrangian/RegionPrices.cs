using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.Lagrangian;

/// <summary>
/// The multipliers of the bounds, and then of the linear constraints. An equality has none: its slope could be measured
/// only by breaking it.
/// </summary>
internal static class RegionPrices
{
    /// <summary>The share of the gradient that may be left over at a point that is not quite stationary.</summary>
    public const double LargestResidual = 0.01;

    /// <summary>From the slopes that a check of one number has measured.</summary>
    public static double[] Of(CurvatureResult verdict, Polyhedron region, double[] x)
    {
        double[] prices = [.. Enumerable.Repeat(double.NaN, x.Length + region.Linear.Count)];
        if (verdict.Slopes is not var (frame, slopes, errors)) return prices;
        var span = new AxisSpan(frame);
        double[] gradient = span.Gradient(slopes);
        if (verdict is { Stationary: false, Quadratic: null }
            && verdict.GradientNorm > LargestResidual * Vectors.Norm(gradient))
            return prices;
        Fill(prices, region, x, [.. verdict.Scale!]);
        ActiveSide[] walls = [.. ActiveSide.WallsOf(frame, span)];

        // Bounds alone are orthogonal, which spares the least squares their O(n⁴) time.
        double[] held = region.Linear.Count > 0
            ? new Multipliers(gradient, walls).Unique()
            : Array.ConvertAll(walls, wall => Math.Max(0, Vectors.Dot(wall.Normal, gradient)) / wall.Length);
        double size = Math.Max(Vectors.Norm(gradient), verdict.TypicalSlope);
        foreach (var (wall, price) in walls.Zip(held))
        {
            // A ray that leaves the wall at a small angle passes its error on enlarged.
            double error = frame.Axes.Zip(errors).Max(pair => pair.First.IsRay
                && Vectors.Dot(pair.First.Direction, wall.Normal) is > 1e-9 and var cosine ? pair.Second / cosine : 0);
            prices[wall.Index] = Stated(new Slope(price * wall.Length, error), size) / wall.Length;
        }

        return prices;
    }

    /// <summary>
    /// A price if it is known to about a tenth, 0 if it is next to nothing beside slopes of this size, and else NaN.
    /// </summary>
    public static double Stated(Slope price, double size) =>
        price.IsClear ? price.Value : price.IsZero(size) ? 0 : double.NaN;

    /// <summary>Sets the price of each constraint that is not active to 0.</summary>
    public static void Fill(double[] prices, Polyhedron region, double[] x, double[] scale)
    {
        for (int i = 0; i < x.Length; i++)
        {
            if (double.IsInfinity(region.Lower[i]) && double.IsInfinity(region.Upper[i])) prices[i] = 0;
        }

        foreach (var sides in new NearbyConstraints(region, x, scale).Sides.GroupBy(wall => wall.Constraint))
        {
            if (sides.All(wall => wall.Slack > 0)) prices[sides.Key] = 0;
        }
    }
}
