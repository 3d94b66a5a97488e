using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Discrete;
using Dfo.DirectSearch.Search;

namespace Dfo.DirectSearch.Poll;

/// <summary>
/// Polls only the directions that the known points leave uncovered. At constraints each poll is projected on the
/// feasible set, so it follows the tangent cone.
/// </summary>
internal sealed class CoveragePoll(SearchState state, Neighbourhood neighbours)
{
    /// <summary>Points within this many radii count as cover.</summary>
    private const double Reach = 3;

    /// <summary>Short of the radius, so that a poll still counts after the radius has halved twice.</summary>
    private const double Length = 0.5;

    private readonly Coverage coverage = new(state.Size);
    private readonly double[] direction = new double[state.Size];
    private readonly Spacing spacing = new(state);
    private int made;
    private int failures;

    /// <summary>A new centre or radius allows n more polls, and as many failed steps.</summary>
    public void Reset() => (made, failures) = (0, 0);

    /// <summary>Counts a step that gave no value. False once there have been too many at this radius.</summary>
    public bool CountFailure() => failures++ < state.Size;

    /// <summary>Polls one round, downhill by the given gradient. False if nothing is uncovered.</summary>
    /// <param name="gradient">The model's gradient.</param>
    /// <param name="tried">
    /// The steps that the search has just evaluated, which the neighbourhood does not hold yet.
    /// </param>
    public async ValueTask<bool> RunAsync(double[] gradient, List<double[]> tried)
    {
        // Formulas alone are known exactly.
        if (made >= state.Size || state.Goal.Compiled.Modelled.Length == 0) return false;
        coverage.Clear();
        for (int i = 0; i < neighbours.Count && neighbours[i].Distance <= Reach * state.Radius; i++)
        {
            if (!neighbours[i].IsOutlier) coverage.Add(neighbours[i].Step, state.Radius);
        }

        foreach (double[] step in tried) coverage.Add(step, state.Radius);

        // A poll cannot change a discrete variable whose next value is further away, so that direction needs none.
        foreach (int i in spacing.Frozen(Length))
        {
            double[] normal = [.. state.Frame.Axes.Select(axis => axis[i])];
            Vectors.Normalize(normal);
            coverage.Exclude(normal);
        }

        if (coverage.IsComplete()) return false;

        List<double[]> points = [];
        do
        {
            coverage.LeastCovered(direction);
            coverage.Add(direction, 1);
            points.Add(PointAlong(Rows.Dot(direction, gradient) > 0 ? -1 : 1));
            made++;
        }
        while (points.Count < Math.Min(state.Evaluator.BatchSize, state.Size));

        state.Enter(Phase.Poll);
        await state.ValuesAsync(points);
        return true;
    }

    private double[] PointAlong(double sign)
    {
        double[] step = state.Steps.Across(state.Centre.Point, direction, sign, Length * state.Radius);
        double[] point = state.PointAt(step);
        return state.Evaluator.Knows(point) || neighbours.HasFailureAlong(step)
            ? state.PointAt(state.Steps.Across(state.Centre.Point, direction, -sign, Length * state.Radius))
            : point;
    }
}
