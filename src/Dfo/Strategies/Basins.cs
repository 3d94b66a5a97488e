using Dfo.DirectSearch;
using Dfo.DirectSearch.Iteration;
using Dfo.Trials;

namespace Dfo.Strategies;

/// <summary>The distinct ends of the searches so far, and whether another search is heading into one of them.</summary>
internal sealed class Basins(Ranges ranges, Evaluator evaluator)
{
    /// <summary>
    /// As shares of the ranges: ends this close are one, and from this close a search's aim is believed.
    /// </summary>
    private const double Same = 1e-3, Near = 0.03;

    private readonly List<(Ending End, int Count)> ends = [];

    /// <summary>Feasible ones first, each kind by value.</summary>
    public IReadOnlyList<(Ending End, int Count)> Ranked => [.. ends.OrderBy(one =>
        evaluator.IsFeasible(one.End.Point) ? (0, one.End.Point!.Value) : (1, one.End.Point!.Violation))];

    /// <summary>The end that a search was last cut short for.</summary>
    private int? joined;

    /// <summary>
    /// The stop for a search that is no lower than a known minimum, and at it or about to step most of the way there.
    /// </summary>
    public Stop? Joined(Position at, double[] aim)
    {
        foreach (var (k, (end, _)) in ends.Index().Where(one => one.Item.End.Stop.Reason == StopReason.Converged))
        {
            var known = end.Point!;
            double distance = ranges.Distance(at.Centre.Point, known.Point);
            bool isHeading = distance < Same
                || (distance < Near && ranges.Distance(aim, known.Point) < 0.3 * distance
                && Array.TrueForAll(
                    at.Problem.Variables.Lattice.Discrete, i => at.Centre.Point[i] == known.Point[i]));
            if (!isHeading || !(at.Value >= known.Value) || (at.Goal.IsConstrained && at.Merit.Penalty == 0)) continue;
            joined = k;
            return end.Stop;
        }

        return null;
    }

    public void Add(Ending ending)
    {
        var point = ending.Point!;
        int same = joined ?? ends.FindIndex(one => ranges.Distance(one.End.Point!.Point, point.Point) < Same);
        if (same < 0)
        {
            ends.Add((ending, 1));
            return;
        }

        var (old, count) = ends[same];
        bool replaces = joined is null && evaluator.IsFeasible(point) && point.Value < old.Point!.Value
            && (ending.Stop.Reason == StopReason.Converged || old.Stop.Reason != StopReason.Converged);
        (ends[same], joined) = ((replaces ? ending : old, count + 1), null);
    }
}
