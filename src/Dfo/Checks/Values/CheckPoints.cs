using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Trials;

namespace Dfo.Checks.Values;

/// <summary>
/// The points of one check. A stencil needs every value, so one that fails is interpolated from two other points on its
/// line through the centre. That is exact for a quadratic, and errs by about 1% of the third-order term.
/// </summary>
/// <param name="evaluator">Pays for the points.</param>
/// <param name="centre">The point that is checked.</param>
/// <param name="replaces">False for a certified verdict, whose bounds hold only for true values.</param>
internal sealed class CheckPoints(Evaluator evaluator, Sample centre, bool replaces) : IValueSource
{
    /// <summary>Multiples of the failed step. The shorter ones are always within the region.</summary>
    private static readonly double[] Shorter = [0.9, 0.6, 0.8, 0.5, 0.7, 0.4], Longer = [1.1, 1.2, 1.15, 1.25];

    private readonly Dictionary<Sample, Sample> replaced = new(ReferenceEqualityComparer.Instance);

    private readonly int knownBefore = evaluator.Samples.Count;

    /// <summary>Set once a whole line has failed. That is a region of failure, which more points cannot mend.</summary>
    private bool hasGivenUp;

    public Evaluator Evaluator => evaluator;

    public int Paid => evaluator.Paid;

    public int BatchSize => evaluator.BatchSize;

    public bool Exhausted => evaluator.Exhausted;

    public IEnumerable<(double[] Point, double Value)> Known => evaluator.Samples.Take(knownBefore)
        .Where(sample => !sample.Failed).Select(sample => (sample.Point, sample.Value));

    public async ValueTask<double[]> ValuesAsync(IReadOnlyList<double[]> points) =>
        Array.ConvertAll(await SamplesAsync(points), sample => sample?.Value ?? double.NaN);

    /// <inheritdoc cref="Evaluator.SamplesAsync"/>
    public async ValueTask<Sample?[]> SamplesAsync(IReadOnlyList<double[]> points)
    {
        var samples = await evaluator.SamplesAsync(points);
        for (int k = 0; k < samples.Length && replaces; k++)
        {
            if (samples[k] is not { Failed: true } failed) continue;
            if (!replaced.ContainsKey(failed) && !hasGivenUp) replaced[failed] = await ReplaceAsync(failed) ?? failed;
            samples[k] = replaced.GetValueOrDefault(failed, failed);
        }

        return samples;
    }

    private async ValueTask<Sample?> ReplaceAsync(Sample failed)
    {
        hasGivenUp = true;
        if (await FirstAsync(failed, Shorter) is not var (a, near)) return null;
        if (await FirstAsync(failed, [.. Longer, .. Shorter.Where(b => Math.Abs(b - a) > 0.15)]) is not var (b, far))
            return null;
        hasGivenUp = false;
        double[] outputs = [.. centre.Outputs.Select((start, i) => Resolution.Like(
            start + ((near.Outputs[i] - start) * (b - 1) / (a * (b - a)))
                + ((far.Outputs[i] - start) * (1 - a) / (b * (b - a))),
            [start, near.Outputs[i], far.Outputs[i]]))];
        return Pooling.Of(evaluator.Problem.Goal, failed.Point, failed.UserPoint, outputs);
    }

    private async ValueTask<(double Multiple, Sample Sample)?> FirstAsync(Sample failed, double[] multiples)
    {
        double[] step = [.. failed.Point.Zip(centre.Point, (a, b) => a - b)];
        foreach (double multiple in multiples)
        {
            double[] point = [.. centre.Point];
            Vectors.AddScaled(point, multiple, step);
            if (await evaluator.SampleAsync(point) is { } sample) return (multiple, sample);
        }

        return null;
    }
}
