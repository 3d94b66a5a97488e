namespace Dfo.Evaluation;

/// <summary>Every point whose outcome is known, found by exactly what the objective was given.</summary>
internal sealed class Cache
{
    private readonly Dictionary<double[], Sample> byPoint = new(PointComparer.Instance);
    private readonly List<Sample> samples = [];

    /// <summary>In the order in which they became known.</summary>
    public IReadOnlyList<Sample> Samples => samples;

    public Sample? Best { get; private set; }

    public Sample? Find(double[] userPoint) => byPoint.GetValueOrDefault(userPoint);

    /// <summary>A point keeps its first value, but a value replaces a failure.</summary>
    public void Add(Sample sample)
    {
        if (!sample.Failed) ForgetFailure(sample.UserPoint);
        if (!byPoint.TryAdd(sample.UserPoint, sample)) return;
        samples.Add(sample);
        if (!sample.Failed && (Best is null || sample.Value < Best.Value)) Best = sample;
    }

    public void ForgetFailure(double[] userPoint)
    {
        if (Find(userPoint) is not { Failed: true } failure) return;
        byPoint.Remove(userPoint);
        samples.Remove(failure);
    }
}
