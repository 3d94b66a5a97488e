using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.DirectSearch.Iteration;
using Dfo.DirectSearch.Remedies;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>
/// The textbook method: a full poll with sufficient decrease, and NESA on the same stencil whenever the poll fails.
/// The directions are the coordinates, or near constraints the generators of their tangent cone.
/// </summary>
internal sealed class CoordinateSearch(Position at)
{
    private const double LeastRadius = 1e-8;

    private readonly FinalCheck check = new();
    private double firstSpread, spread, spreadBefore;
    private int lastWinner = -1;

    public async ValueTask<Ending> RunAsync(Cutoff? cutoff)
    {
        var guard = new Guard();
        Stop? stop = null;
        while (stop is null && !at.Evaluator.IsStopped())
        {
            at = at.Improved().WithErrors(at.Errors.Table);
            stop = cutoff?.Invoke(at, at.Centre.Point) ?? await guard.FindAsync(at);
            if (stop is not null || await PollAsync() || MoveTo(await Escape.SeekAsync(at))) continue;
            if (await ShrinkAsync() is not { } end) continue;
            if (check.IsDue(at))
            {
                at = at.Improved();
                var verdict = await check.RunAsync(at, new() { Scale = at.Scale });
                if (MoveTo(await Escape.FollowAsync(at, verdict)) || check.IsDue(at)) continue;
            }

            stop = await Guard.FindOutageAsync(at, suspicious: 1) ?? at.Evaluator.Stop
                ?? Convergence.Review(end, check.Current(at));
        }

        return check.Conclude(at, stop ?? at.Evaluator.Stop!);
    }

    private bool MoveTo(Position? lower)
    {
        at = lower ?? at;
        return lower is not null;
    }

    private async ValueTask<bool> PollAsync()
    {
        var samples = await at.Evaluator.In(Phase.Poll).SamplesAsync([.. Points()]);
        double[] rises =
            [.. samples.Select(one => one is { Failed: false } ? one.Value - at.Value : 0).DefaultIfEmpty()];
        spread = Vectors.MaxMagnitude(rises);
        if (firstSpread == 0) firstSpread = spread;

        // The forcing term is cubic in the radius, as second-order convergence needs, and in the objective's units.
        double sufficient = 1e-4 * Math.Min(spread, firstSpread * Math.Pow(at.Radius, 3));
        int winner = Array.IndexOf(rises, rises.Min());
        if (!(-rises[winner] > Math.Max(sufficient, at.Rounding))) return false;
        (at, lastWinner) = (at.With(winner == lastWinner ? 2 * at.Radius : at.Radius), winner);
        return true;
    }

    private async ValueTask<Stop?> ShrinkAsync()
    {
        // Halving the radius at least halves the differences of a smooth function.
        if ((spread > 0.8 * spreadBefore && spreadBefore > 0) || spread == 0)
            at = await NoiseMeasurement.MeasureAsync(at);
        (spreadBefore, lastWinner) = (spread, -1);
        if (at.Precision.IsNoisy && spread <= 2 * at.Errors.Noise) return new(Cause.Noise, spread, at.Errors.Noise);
        if (at.Problem.Options.Tolerance is { } tolerance && spread <= tolerance)
            return new(Cause.Tolerance, spread, tolerance);
        if (at.IsBelowResolution(at.Radius)) return new(Cause.Resolution);
        if (spread <= at.Rounding && at.Radius < Convergence.Fine) return new(Cause.SmallGain, spread, at.Rounding);
        if (at.Radius < LeastRadius) return new(Cause.SmallStep, at.Radius, LeastRadius);
        at = at.With(at.Radius / 2);
        return null;
    }

    private IEnumerable<double[]> Points()
    {
        var (region, centre, scale) = (at.Frame.Region, at.Centre.Point, at.Scales.Current);
        var cone = StencilFrame.WithinStep(new NearbyConstraints(region, centre, scale), at.Radius);
        foreach (double[] direction in cone?.Axes.Select(axis => axis.Direction) ?? [])
        {
            var line = new Line(at, [.. direction.Zip(scale, (entry, size) => entry * size)]);
            yield return line.At(at.Radius);
            yield return line.At(-at.Radius);
        }

        // The cone of the constraints within a step need not lead onto them, so the projected axes are polled too.
        if (region.Linear.All(constraint => constraint.IsEquality) && cone?.Count == at.Size) yield break;
        for (int k = 0; k < 2 * at.Size; k++)
            yield return at.Region.PointAt(
                at.Frame.Along(centre, Vectors.Unit(at.Size, k / 2), k % 2 == 0 ? at.Radius : -at.Radius));
    }
}
