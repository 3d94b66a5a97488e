using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Geometry;
using Dfo.Trials;

namespace Dfo.DirectSearch.Stopping;

/// <summary>
/// Tells a simulator that has stopped working, as when its licence server is down, from points that do not work.
/// Otherwise the radius would shrink to nothing, and that would pass for convergence.
/// </summary>
internal static class Outage
{
    /// <summary>The failures in a row that are worth a probe during the search. At its end, one is.</summary>
    public const int Suspicious = 16;

    // If half of all evaluations fail at random, twenty in a row do once in a million.
    private const int Convincing = 20, LeastProbes = 4;

    /// <summary>The stop if, after this many failures in a row, points among those that worked fail too.</summary>
    public static async ValueTask<Stop?> FindAsync(SearchState state, int failures)
    {
        if (state.Evaluator.Ledger.FailuresInRow < failures) return null;
        state.Enter(Phase.Poll);
        var good = state.Evaluator.Samples.Where(sample => !sample.Failed && sample != state.Centre).ToList();
        int probes = Math.Max(LeastProbes, Convincing - state.Evaluator.Ledger.FailuresInRow);
        for (int probe = 0; probe < probes; probe++)
        {
            double[] point = good.Count > 0
                ? Toward(state, good[^(1 + (probe % good.Count))], 1.0 / (2 + state.Evaluator.Ledger.FailuresInRow))
                : state.PointAt(state.Steps.Across(
                    state.Centre.Point, Vectors.Generic(state.Size, probe / 2), 1 - (2 * (probe % 2)), 1e-9));
            if (!double.IsNaN(await state.ValueAsync(point)) || state.Evaluator.Exhausted) return null;
        }

        string reason = state.Evaluator.Ledger.Paid[^1].Outcome.Failure!;
        return Stop.Because(
            StopReason.Failed,
            $"The last {state.Evaluator.Ledger.FailuresInRow} evaluations failed, even beside points that had worked: {reason}");
    }

    private static double[] Toward(SearchState state, Sample other, double share) => Feasibility.Move(
        state.Region, state.Centre.Point, [.. other.Point.Zip(state.Centre.Point, (a, b) => share * (a - b))]);
}
