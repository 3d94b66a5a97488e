using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Iteration;
using Dfo.Geometry;
using Dfo.Models;
using Dfo.Steps;

namespace Dfo.DirectSearch;

/// <summary>
/// Polls only the directions that the known points leave uncovered. At constraints each poll is projected on the
/// feasible set, so it follows the tangent cone.
/// </summary>
internal static class Poll
{
    /// <summary>In radii: short of one, so that a poll still counts after the radius has halved twice.</summary>
    private const double Length = 0.5;

    /// <summary>One round of points, each downhill by the model's gradient; none if nothing is uncovered.</summary>
    /// <param name="at">Where the neighbourhood was last updated.</param>
    /// <param name="planner">It holds that neighbourhood and the gradient.</param>
    /// <param name="tried">The steps that have been evaluated since.</param>
    public static double[][] Points(Position at, Planner planner, IEnumerable<double[]> tried)
    {
        // Formulas alone are known exactly.
        if (at.Goal.Compiled.Modelled.Length == 0) return [];
        var coverage = new Coverage(at.Size);
        var near = planner.Points.Usable.TakeWhile(point => point.Distance <= 3 * at.Radius);
        foreach (double[] step in near.Select(point => point.Step).Concat(tried)) coverage.Add(step, at.Radius);

        // A poll cannot change a discrete variable whose next value is further away, so that direction needs none.
        foreach (double[] normal in new Spacing(at.Region).Frozen(Length).Select(at.Frame.Rates))
        {
            Vectors.Normalize(normal);
            coverage.Exclude(normal);
        }

        return coverage.IsComplete()
            ? [] : [.. Enumerable.Range(0, Math.Min(at.Evaluator.BatchSize, at.Size)).Select(_ =>
        {
            double[] direction = coverage.TakeLeastCovered();
            double length = Length * at.Radius * (planner.Quadratic is { } model
                && Rows.Dot(direction, model.Gradient) > 0 ? -1 : 1);
            double[] step = at.Frame.Across(at.Centre.Point, direction, length), point = at.Region.PointAt(step);
            return at.Evaluator.Knows(point) || HasFailureAlong(planner.Points, step)
                ? at.Region.Across(direction, -length)
                : point;
        })];
    }

    /// <summary>Whether a point on the way to the end of this step, or just beyond it, gave no usable value.</summary>
    private static bool HasFailureAlong(Neighbourhood points, double[] step) => points.Unusable.Any(point =>
        Rows.Dot(point.Step, step) > 0.7 * point.Distance * Math.Max(Vectors.Norm(step), point.Distance / 2));
}
