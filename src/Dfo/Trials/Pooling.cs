using Dfo.Goals;

namespace Dfo.Trials;

/// <summary>Makes one sample of several draws at a point: the goal of their mean outputs, with their spread.</summary>
internal static class Pooling
{
    /// <summary>The pool with one more draw, by Welford's update; unchanged if the mean has no objective.</summary>
    public static Sample Add(Goal goal, Sample pool, Sample draw)
    {
        double[] mean = [.. pool.Outputs], spread = [.. pool.Spread ?? new double[mean.Length]];
        for (int j = 0; j < mean.Length; j++)
        {
            double gap = draw.Outputs[j] - mean[j];
            mean[j] += gap / (pool.Draws + 1);
            spread[j] += gap * (draw.Outputs[j] - mean[j]);
        }

        return Of(goal, pool.Point, pool.UserPoint, mean) is { } pooled
            ? pooled with { Draws = pool.Draws + 1, Spread = spread }
            : pool;
    }

    /// <summary>The sample that has these outputs; null if the goal has no value for them.</summary>
    public static Sample? Of(Goal goal, double[] point, double[] userPoint, double[] outputs) =>
        goal.Read(userPoint, outputs) is ({ } reading, var objective, _)
            ? new(point, goal.Sign * objective, userPoint, reading)
            : null;
}
