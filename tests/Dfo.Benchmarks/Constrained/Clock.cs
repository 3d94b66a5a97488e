using System.Diagnostics;

namespace Dfo.Benchmarks.Constrained;

/// <summary>Compares running times on a machine that may be busy.</summary>
internal static class Clock
{
    /// <summary>
    /// Each action's best time in milliseconds. They take turns, so that a busy spell hits them all alike.
    /// </summary>
    public static double[] Best(params Action[] actions)
    {
        const double SecondsEach = 1.5;
        double[] best = [.. actions.Select(_ => double.PositiveInfinity)], spent = new double[actions.Length];
        for (int round = 0; round < 3 || spent.Min() < SecondsEach; round++)
        {
            for (int k = 0; k < actions.Length; k++)
            {
                if (spent[k] >= (round < 3 ? 4 : 1) * SecondsEach) continue;
                long start = Stopwatch.GetTimestamp();
                actions[k]();
                double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
                (best[k], spent[k]) = (Math.Min(best[k], 1000 * seconds), spent[k] + seconds);
            }
        }

        return best;
    }
}
