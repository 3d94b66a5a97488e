using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Search;
using Dfo.Evaluation;

namespace Dfo.DirectSearch.Poll;

/// <summary>
/// Polls only the directions that the known points leave uncovered. At constraints each poll is projected on the
/// feasible set, so it follows the tangent cone.
/// </summary>
internal sealed class CoveragePoll(Gateway gateway, Position position, Neighbourhood neighbours)
{
    /// <summary>Points within this many radii count as cover.</summary>
    private const double Reach = 3;

    /// <summary>Short of the radius, so that a poll still counts after the radius has halved twice.</summary>
    private const double Length = 0.5;

    private readonly Coverage coverage = new(position.Size);
    private readonly double[] direction = new double[position.Size];
    private int made;

    /// <summary>A new centre or radius allows n more polls.</summary>
    public void Reset() => made = 0;

    /// <summary>Polls one round, downhill by the given gradient. False if nothing is uncovered.</summary>
    /// <param name="gradient">The model's gradient.</param>
    /// <param name="tried">
    /// The steps that the search has just evaluated, which the neighbourhood does not hold yet.
    /// </param>
    public async ValueTask<bool> RunAsync(double[] gradient, List<double[]> tried)
    {
        if (made >= position.Size) return false;
        coverage.Clear();
        for (int i = 0; i < neighbours.Count && neighbours[i].Distance <= Reach * position.Radius; i++)
        {
            if (!neighbours[i].IsOutlier) coverage.Add(neighbours[i].Step, position.Radius);
        }

        foreach (double[] step in tried) coverage.Add(step, position.Radius);
        if (coverage.IsComplete()) return false;

        List<double[]> points = [];
        do
        {
            coverage.LeastCovered(direction);
            coverage.Add(direction, 1);
            points.Add(PointAlong(Rows.Dot(direction, gradient) > 0 ? -1 : 1));
            made++;
        }
        while (points.Count < Math.Min(gateway.BatchSize, position.Size));

        gateway.Phase = Phase.Poll;
        await gateway.ValuesAsync(points);
        return true;
    }

    private double[] PointAlong(double sign)
    {
        double[] step = position.StepAcross(position.Centre.Point, direction, sign, Length * position.Radius);
        double[] point = position.PointAt(step);
        return gateway.Knows(point) || neighbours.HasFailureAlong(step)
            ? position.PointAt(position.StepAcross(position.Centre.Point, direction, -sign, Length * position.Radius))
            : point;
    }
}
