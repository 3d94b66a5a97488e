using Dfo.Curvature.FiniteDifferences;

namespace Dfo.Evaluation;

/// <summary>Any one number of each sample, as the values of a stencil.</summary>
internal sealed class DerivedValues(Gateway gateway, Func<Sample, double> read) : IValueSource
{
    public int Paid => gateway.Paid;

    public int BatchSize => gateway.BatchSize;

    public bool Exhausted => gateway.Exhausted;

    public async ValueTask<double[]> ValuesAsync(IReadOnlyList<double[]> points) =>
        Array.ConvertAll(
            await gateway.SamplesAsync(points), sample => sample is { Failed: false } ? read(sample) : double.NaN);
}
