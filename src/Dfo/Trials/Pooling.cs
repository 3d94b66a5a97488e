using Dfo.Goals;

namespace Dfo.Trials;

/// <summary>Makes one sample of several draws at a point: the goal of their mean outputs.</summary>
internal static class Pooling
{
    /// <summary>The pool with one more draw; unchanged if the mean has no objective.</summary>
    public static Sample Add(Goal goal, Sample pool, Sample draw)
    {
        double[] mean = [.. pool.Outputs.Zip(draw.Outputs, (old, fresh) => old + ((fresh - old) / (pool.Draws + 1)))];
        return Of(goal, pool.Point, pool.UserPoint, mean) is { } pooled ? pooled with { Draws = pool.Draws + 1 } : pool;
    }

    /// <summary>The sample that has these outputs; null if the goal has no value for them.</summary>
    public static Sample? Of(Goal goal, double[] point, double[] userPoint, double[] outputs) =>
        goal.Read(userPoint, outputs) is ({ } reading, var objective, _)
            ? new(point, goal.Sign * objective, userPoint, reading)
            : null;
}
