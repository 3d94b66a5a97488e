using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Iteration;
using Dfo.Geometry;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>
/// The ends that any search must notice: no lower bound, no new point, and a blackbox that has stopped.
/// </summary>
internal sealed class Guard
{
    private int paid = -1, idleIterations;

    /// <summary>
    /// Tells a simulator that has stopped working, as when its licence server is down, from points that do not work.
    /// Otherwise the radius would shrink to nothing, and that would pass for convergence.
    /// </summary>
    /// <param name="at">The search's position.</param>
    /// <param name="suspicious">The failures in a row that are worth a probe.</param>
    public static async ValueTask<Stop?> FindOutageAsync(Position at, int suspicious)
    {
        var (evaluator, ledger) = (at.Evaluator.In(Phase.Poll), at.Evaluator.Ledger);
        if (ledger.FailuresInRow < suspicious) return null;
        var good = evaluator.Samples.Where(sample => !sample.Failed && sample != at.Centre).ToList();

        // If half of all evaluations fail at random, twenty in a row do once in a million.
        for (int probe = 0, probes = Math.Max(4, 20 - ledger.FailuresInRow); probe < probes; probe++)
        {
            double[] point = good.Count > 0
                ? new Line(at, Frame.Difference(good[^(1 + (probe % good.Count))].Point, at.Centre.Point))
                    .At(1.0 / (2 + ledger.FailuresInRow))
                : at.Region.Across(Vectors.Generic(at.Size, probe / 2), probe % 2 == 0 ? 1e-9 : -1e-9);
            if (await evaluator.SampleAsync(point) is not null || evaluator.Exhausted) return null;
        }

        return new(Cause.Outage);
    }

    /// <summary>To be asked once in each iteration.</summary>
    public async ValueTask<Stop?> FindAsync(Position at)
    {
        // No budget would end a search that goes round among known points. Halving a radius to rounding takes less.
        (paid, idleIterations) = (at.Evaluator.Paid, at.Evaluator.Paid == paid ? idleIterations + 1 : 0);
        return idleIterations > 1000 ? new(Cause.Idle) : at.RunAway(at.Centre) ?? await FindOutageAsync(at, 16);
    }
}
