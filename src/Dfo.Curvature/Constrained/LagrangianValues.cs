using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;

namespace Dfo.Curvature.Constrained;

/// <summary>The Lagrangian on the tangent space, as a function of the coordinates in its basis, with a cache.</summary>
internal sealed class LagrangianValues(
    PlayerView view, DenseBlock basis, double[] weights, double[] centre) : IValueSource
{
    private static readonly EqualityComparer<double[]> ByEntries = EqualityComparer<double[]>.Create(
        (a, b) => a.AsSpan().SequenceEqual(b), point => point.Aggregate(0, HashCode.Combine));

    private readonly Dictionary<double[], double> cache =
        new(ByEntries) { [new double[basis.Columns]] = Vectors.Dot(weights, centre) };

    public int Paid => view.Evaluations;

    public int BatchSize => 1;

    public bool Exhausted => view.Exhausted;

    public ValueTask<double[]> ValuesAsync(IReadOnlyList<double[]> points) => new([.. points.Select(Value)]);

    private double Value(double[] point)
    {
        if (!cache.TryGetValue(point, out double value))
        {
            cache[[.. point]] = value = view.Values(basis.Times(point)) is { } values
                ? Vectors.Dot(weights, values)
                : double.NaN;
        }
        return value;
    }
}
