using Dfo.Curvature.FiniteDifferences;

namespace Dfo.Trials;

/// <summary>Any one number of each sample, as the values of a stencil.</summary>
internal sealed class DerivedValues(Evaluator evaluator, Func<Sample, double> read) : IValueSource
{
    public int Paid => evaluator.Paid;

    public int BatchSize => evaluator.BatchSize;

    public bool Exhausted => evaluator.Exhausted;

    public async ValueTask<double[]> ValuesAsync(IReadOnlyList<double[]> points) =>
        Array.ConvertAll(
            await evaluator.SamplesAsync(points), sample => sample is { Failed: false } ? read(sample) : double.NaN);
}
