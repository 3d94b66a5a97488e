using Dfo.Curvature.Factorizations;
using Dfo.Geometry;
using Dfo.Models;

namespace Dfo.Steps;

/// <summary>
/// Work for the workers that the model's step leaves idle: points around where that step ends, in the directions that
/// the next model would otherwise know least about.
/// </summary>
internal static class Companions
{
    /// <summary>As many steps as are taken from it.</summary>
    /// <param name="region">Where the model was fitted.</param>
    /// <param name="first">The model's step.</param>
    /// <param name="known">The steps to the points that are known or in flight.</param>
    /// <param name="gradient">The model's, so that the first ones lead downhill.</param>
    public static IEnumerable<double[]> Of(
        TrustRegion region, double[] first, IEnumerable<double[]> known, double[] gradient)
    {
        double[] end = region.PointAt(first);
        double length = 0.4 * Math.Max(Vectors.Norm(first), 0.1 * region.Radius);
        var coverage = new Coverage(region.Size);

        // What a point says about the gradient at the step's end fades with its distance from there.
        foreach (double[] away in known.Append(new double[region.Size]).Select(step => Frame.Difference(step, first)))
            coverage.Add(away, length * Math.Pow(Math.Max(1, Vectors.Norm(away) / length), 4));
        for (int made = 0; ; made++)
        {
            double[] direction = coverage.TakeLeastCovered();
            double sign = (Rows.Dot(direction, gradient) > 0) ^ (made >= region.Size) ? -1 : 1;
            double[] step = region.Frame.Across(end, direction, sign * length);
            Rows.AddTo(step, 1, first);
            yield return step;
        }
    }
}
