using Dfo.Curvature.FiniteDifferences;

namespace Dfo.Curvature.Tests.FiniteDifferences;

/// <summary>A value source that records its calls and fails the test at an infeasible one.</summary>
internal sealed class Probe(Func<double[], double> f, double[] x, Polyhedron region = null) : IValueSource
{
    private readonly Dictionary<string, double> cache = [];

    public Polyhedron Region { get; } = region ?? Polyhedron.Create(x.Length, null, null, null);

    public List<double[]> Calls { get; } = [];

    public int Budget { get; init; } = int.MaxValue;

    public int BatchSize { get; init; } = 1;

    public int Paid => Calls.Count;

    public bool Exhausted { get; private set; }

    public PointCheckSettings Defaults => new() { Scale = Array.ConvertAll(x, _ => 1.0) };

    public ValueTask<double[]> ValuesAsync(IReadOnlyList<double[]> points) =>
        ValueTask.FromResult<double[]>([.. points.Select(Value)]);

    public CurvatureResult Check(Func<PointCheckSettings, PointCheckSettings> adjust = null)
    {
        var result = PointCheck.RunAsync(this, Region, x, adjust?.Invoke(Defaults) ?? Defaults).AsTask().Result;
        Assert.Equal(Paid, result.Evaluations);
        return result;
    }

    public double[] Seek(double h, double noise = 0, double[] scale = null, NesaOptions options = null) =>
        NegativeCurvature.SeekAsync(this, Region, x, scale ?? Defaults.Scale, h, options ?? new(), noise)
            .AsTask().Result;

    private double Value(double[] point)
    {
        string key = string.Join(' ', point);
        Assert.True(Region.Contains(point), $"infeasible: {key}");
        if (cache.TryGetValue(key, out double value)) return value;
        if (Paid == Budget)
        {
            Exhausted = true;
            return double.NaN;
        }

        Calls.Add(point);
        return cache[key] = f(point);
    }
}
