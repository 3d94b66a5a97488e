using Dfo.DirectSearch;
using Dfo.DirectSearch.Iteration;
using Dfo.Trials;

namespace Dfo.Strategies.Cases;

/// <summary>
/// A local search that runs only the cases that bind. It reviews its design in all of them whenever it has settled
/// somewhere new, and before it ends.
/// </summary>
internal sealed class Screening(Evaluator all, WorkingSet cases, Position start, double[] reviewed) : Descent(start)
{
    /// <summary>
    /// In scales: a search has settled once its stride is this share of its way since the last review.
    /// </summary>
    private const double Settled = 0.1, LeastWay = 3e-3;

    /// <summary>
    /// In scales: the least radius after a new case, and the least gap between the designs run in it.
    /// </summary>
    private const double Reopened = 0.1, Apart = 0.02;

    private readonly Stop pause = new(Cause.NoProgress);
    private double[]? previous;

    public override async ValueTask<Ending> RunAsync(Cutoff? cutoff = null)
    {
        while (true)
        {
            previous = null;
            var end = await base.RunAsync((at, aim) => cutoff?.Invoke(at, aim) ?? (HasSettled(at, aim) ? pause : null));
            bool isPaused = ReferenceEquals(end.Stop, pause);
            var point = isPaused ? At.Centre : end.Point!;
            var design = (await all.In(Phase.Poll).SamplesAtAsync([point.UserPoint]))[0];
            all.Tolerances.Adopt(At.Evaluator.Tolerances);
            reviewed = point.Point;
            if (At.Evaluator.Stop is { Cause: Cause.Budget }) ((CaseScheduler)all.Scheduler).Close();

            bool suffices = design is not null && cases.Suffices(design);
            if (suffices && !isPaused) return end with { Point = design };
            if (design is null || all.IsStopped()) return new(all.Stop!, all.Best);
            if (cases.Revise(design) is { } revised) At = await ReopenAsync(revised, point, isSame: suffices) ?? At;
            else if (!isPaused) return new(end.Stop, all.Best);
        }
    }

    private bool HasSettled(Position at, double[] aim)
    {
        double way = Distance(at.Centre.Point, reviewed);
        double stride = previous is null ? double.PositiveInfinity : Distance(previous, aim);
        previous = at.Centre.Point;
        return way > LeastWay && stride < Settled * way;
    }

    /// <summary>
    /// A new case is run at some designs nearby, which gives its model for less than new designs would.
    /// </summary>
    private async ValueTask<Position?> ReopenAsync(Evaluator revised, Sample point, bool isSame)
    {
        List<Sample> nearby = [];
        foreach (var sample in At.Evaluator.Visited.OrderBy(sample => Distance(sample.Point, point.Point)))
        {
            if (nearby.Count > At.Size + 1) break;
            if (nearby.TrueForAll(other => Distance(other.Point, sample.Point) > Apart)) nearby.Add(sample);
        }

        var found = await revised.In(Phase.Poll)
            .SamplesAtAsync([.. nearby.Prepend(point).Select(sample => sample.UserPoint).Distinct()]);
        if (found[0] is not { Failed: false } centre) return await Start.RunAsync(revised);
        var known = revised.Fork(revised.Samples);
        double radius = isSame ? At.Radius : Math.Max(At.Radius, Reopened);
        return Position.Of(known, centre.Point, At.Scale, radius).At(centre) with
        {
            First = known.Visited[0],
            FirstChange = At.FirstChange,
        };
    }

    private double Distance(double[] first, double[] second) =>
        Math.Sqrt(At.Scale.Select((scale, i) => first[i] == second[i] ? 0 : (first[i] - second[i]) / scale)
            .Sum(gap => gap * gap));
}
