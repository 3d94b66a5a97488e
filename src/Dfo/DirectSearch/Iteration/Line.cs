using Dfo.Curvature.Factorizations;
using Dfo.Geometry;
using Dfo.Trials;

namespace Dfo.DirectSearch.Iteration;

/// <summary>
/// The one probe along a line: the points centre + t·Direction + t²·Correction, as far as the bounds and linear
/// constraints allow. The correction bends the line along curved constraints.
/// </summary>
internal sealed record Line(Position From, double[] Direction, double[]? Correction = null)
{
    /// <summary>The displacement that takes a sample back toward the constraints and kinks that it left.</summary>
    public Func<Sample, double[]?>? Return { get; init; }

    /// <summary>The feasible t that is nearest to the given one.</summary>
    public double Reach(double t) => Math.CopySign(
        Math.Min(
            Math.Abs(t),
            Feasibility.Room(
                From.Frame.Region, From.Centre.Point, Vectors.Scaled(Direction, Math.Sign(t)), From.Scale)),
        t);

    /// <summary>The same, with the sign that has more room.</summary>
    public double LongerReach(double t) =>
        (Reach(t), Reach(-t)) is var (ahead, behind) && ahead >= -behind ? ahead : behind;

    public double[] At(double t) => Reach(t) is var s
        ? Move(From.Centre.Point, [.. Direction.Select((entry, i) => s * (entry + (s * (Correction?[i] ?? 0))))])
        : [];

    public ValueTask<Sample?> SampleAsync(double t) => From.Evaluator.SampleAsync(At(t));

    /// <summary>The merit at t less the centre's; NaN where there is none.</summary>
    public async ValueTask<double> RiseAsync(double t) => Rise(await ReturnAsync(await SampleAsync(t)));

    /// <summary>The minimizer of the parabola through the centre and two rises; NaN if it has none.</summary>
    public static double Vertex(double first, double firstRise, double second, double secondRise) =>
        ((firstRise / first) - (secondRise / second)) / (first - second) is > 0 and var bend
            ? (first - (firstRise / first / bend)) / 2
            : double.NaN;

    /// <summary>The lowest point, going on from t by a factor for as long as the merit falls.</summary>
    public async ValueTask<Sample> ExtendAsync(double t, double factor)
    {
        // Further points side by side would mostly be wasted.
        int atOnce = Math.Min(From.Evaluator.BatchSize, 4);
        for (var lowest = From.Centre; ; t *= Math.Pow(factor, atOnce))
        {
            double[][] points = [.. Enumerable.Range(0, atOnce).Select(k => At(t * Math.Pow(factor, k)))];
            foreach (var found in await From.Evaluator.SamplesAsync(points))
            {
                var sample = Rise(found) < Rise(lowest) ? found : await ReturnAsync(found);
                if (!(Rise(sample) < Rise(lowest))) return lowest;
                lowest = sample!;
            }

            if (From.RunAway(lowest) is not null) return lowest;
        }
    }

    private double Rise(Sample? sample) => From.Merit.Of(sample) - From.Value;

    private async ValueTask<Sample?> ReturnAsync(Sample? sample)
    {
        for (int returns = 0; returns < 2 && sample is { Failed: false }; returns++)
        {
            if ((returns > 0 && From.Evaluator.IsFeasible(sample)) || Return?.Invoke(sample) is not { } back) break;
            sample = await From.Evaluator.SampleAsync(Move(sample.Point, back));
        }

        return sample;
    }

    private double[] Move(double[] from, double[] by) => Feasibility.Move(From.Frame.Region, from, by);
}
