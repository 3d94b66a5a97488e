using Dfo.Curvature.Lagrangian;
using Dfo.Goals;

namespace Dfo.Checks.Values;

/// <summary>A goal's smooth form at points that hold the searched variables and then its slacks.</summary>
internal sealed class SmoothSource(CheckPoints source, SmoothForm form, OutputRounding digits) : IVectorSource
{
    public int Paid => source.Paid;

    public int BatchSize => source.BatchSize;

    public bool Exhausted => source.Exhausted;

    public double Coarseness => digits.Coarseness;

    public double Rounding(int entry) => digits.Error(form.Nodes[entry], form.Held);

    public void Forget() => digits.Forget();

    public async ValueTask<double[]?[]> VectorsAsync(IReadOnlyList<double[]> points)
    {
        int slacks = form.Slacks.Length;
        var samples = await source.SamplesAsync([.. points.Select(point => point[..^slacks])]);
        digits.Observe(samples);
        return [.. samples.Zip(points, (sample, point) =>
            sample is { Failed: false } ? form.Evaluate(sample.UserPoint, sample.Outputs, point[^slacks..]) : null)];
    }
}
