using Dfo.Goals;

namespace Dfo.Evaluation;

/// <summary>
/// Every point whose outcome is known, found by exactly what the blackbox was given, and the best of them.
/// </summary>
internal sealed class Cache(Goal goal)
{
    private readonly Dictionary<double[], Sample> byPoint = new(PointComparer.Instance);
    private readonly List<Sample> samples = [];
    private Podium podium = new(goal);
    private (int Count, int Revision) ranked;

    /// <summary>In the order in which they became known.</summary>
    public IReadOnlyList<Sample> Samples => samples;

    public Sample? Best
    {
        get
        {
            if (ranked.Revision != goal.Tolerances.Revision)
                (podium, ranked) = (new(goal), (0, goal.Tolerances.Revision));
            while (ranked.Count < samples.Count) podium.Enter(samples[ranked.Count++]);
            return podium.Best;
        }
    }

    public Sample? Find(double[] userPoint) => byPoint.GetValueOrDefault(userPoint);

    /// <summary>
    /// A value replaces a failure. Otherwise a point keeps its first value, or is the mean of its draws.
    /// </summary>
    public void Add(Sample sample, bool poolsDraws)
    {
        if (!sample.Failed) ForgetFailure(sample.UserPoint);
        if (byPoint.TryAdd(sample.UserPoint, sample))
        {
            samples.Add(sample);
        }
        else if (poolsDraws && !sample.Failed)
        {
            var pool = byPoint[sample.UserPoint];
            int index = samples.LastIndexOf(pool);
            samples[index] = byPoint[sample.UserPoint] = Pooling.Add(goal, pool, sample);
            if (index < ranked.Count) (podium, ranked.Count) = (new(goal), 0);
        }
    }

    public void ForgetFailure(double[] userPoint)
    {
        if (Find(userPoint) is not { Failed: true } failure) return;
        byPoint.Remove(userPoint);
        int index = samples.IndexOf(failure);
        samples.RemoveAt(index);
        if (index < ranked.Count) ranked.Count--;
    }
}
