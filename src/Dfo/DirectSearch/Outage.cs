using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Geometry;
using Dfo.Evaluation;

namespace Dfo.DirectSearch;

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
    public static async ValueTask<Stop?> FindAsync(Gateway gateway, Position position, int failures)
    {
        if (gateway.FailuresInRow < failures) return null;
        gateway.Phase = Phase.Poll;
        var good = gateway.Samples.Where(sample => !sample.Failed && sample != position.Centre).ToList();
        for (int probe = 0, probes = Math.Max(LeastProbes, Convincing - gateway.FailuresInRow); probe < probes; probe++)
        {
            double[] point = good.Count > 0
                ? Toward(position, good[^(1 + (probe % good.Count))], 1.0 / (2 + gateway.FailuresInRow))
                : position.PointAt(position.StepAcross(
                    position.Centre.Point, Vectors.Generic(position.Size, probe / 2), 1 - (2 * (probe % 2)), 1e-9));
            if (!double.IsNaN(await gateway.ValueAsync(point)) || gateway.Exhausted) return null;
        }

        string reason = gateway.Evaluated[^1].Outcome.Failure!;
        return Stop.Because(
            StopReason.Failed,
            $"The last {gateway.FailuresInRow} evaluations failed, even beside points that had worked: {reason}");
    }

    private static double[] Toward(Position position, Sample other, double share) => Feasibility.Move(
        position.Region, position.Centre.Point, [.. other.Point.Zip(position.Centre.Point, (a, b) => share * (a - b))]);
}
