using Dfo.Checks;
using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.DirectSearch.Geometry;
using Dfo.DirectSearch.Stopping;
using Dfo.Trials;

namespace Dfo.DirectSearch.Escape;

/// <summary>The escape step: find negative curvature with NESA, and follow it while the objective falls.</summary>
internal sealed class EscapeStep(SearchState state, NoiseLevel noise)
{
    // The check's step is far shorter than any saddle worth leaving, and each doubling up from it would be paid for.
    private const double FirstLength = 0.02;

    // Doublings evaluated side by side. Further ones would mostly be wasted.
    private const int MostAtOnce = 4;

    /// <summary>Scans the stencil of the current radius around the centre. True if it led to a lower point.</summary>
    public async ValueTask<bool> SeekAsync()
    {
        if (!state.Problem.Options.Escape) return false;
        state.Enter(Phase.Escape);
        double[]? displacement = await NegativeCurvature.SeekAsync(
            state.Evaluator, state.ContinuousRegion, state.Centre.Point, state.Scales.Current, state.Radius,
            state.Problem.Options.Nesa, noise.Bound);
        return displacement is not null && await EscapeAlongAsync(new(displacement));
    }

    /// <summary>
    /// The violation has saddles too, as at the centre of a circle. True if negative curvature in it led closer to the
    /// constraints.
    /// </summary>
    public async ValueTask<bool> SeekInViolationAsync()
    {
        var (tolerances, start) = (state.Evaluator.Tolerances, state.Centre);
        state.Enter(Phase.Escape);
        var squared = new DerivedValues(state.Evaluator, sample => Math.Pow(tolerances.Distance(sample.Rows), 2));
        double[]? displacement = await NegativeCurvature.SeekAsync(
            squared, state.ContinuousRegion, start.Point, state.Scales.Local(), FirstLength,
            state.Problem.Options.Nesa, noise: 0);
        if (displacement is null) return false;
        foreach (double sign in (double[])[1, -1])
        {
            double[] point = Feasibility.Move(state.Region, start.Point, Vectors.Scaled(displacement, sign));
            if ((await state.Evaluator.SamplesAsync([point]))[0] is not { Failed: false } sample) continue;
            double closer = tolerances.Distance(start.Rows) - tolerances.Distance(sample.Rows);
            if (!(closer > Goals.Tolerances.Share)) continue;
            state.Merit.Raise(2 * (sample.Value - start.Value) / closer);
            state.Progress.Adopt(sample);
            state.Trust.Radius = 4 * FirstLength;
            state.Evaluator.MarkEscape();
            return true;
        }

        return false;
    }

    /// <summary>Follows whatever way down the check at the centre found. True if it led to a lower point.</summary>
    public async ValueTask<bool> FollowAsync(GoalVerdict found)
    {
        var verdict = found.Curvature;
        if (verdict.Scale is not { } scale) return false;
        if (state.Problem.Options.Escape && verdict.Direction is { } direction
            && verdict.Lambda < -state.Problem.Options.Nesa.Epsilon)
        {
            state.Enter(Phase.Escape);
            double shortest = verdict.Verdict == Verdict.Negative ? verdict.H : FirstLength;
            foreach (var curve in Shortening(new([.. direction], found.Correction, found), shortest))
            {
                if (await EscapeAlongAsync(curve)) return true;
            }
        }

        // The check's gradient is far better than the model's, and can find a slope that search and poll have missed.
        if (verdict is not { Stationary: false, Downhill: { } downhill }) return false;
        state.Enter(Phase.Poll);
        double steepness = Vectors.Norm(downhill);
        double[] down = [.. downhill.Zip(scale, (entry, size) => entry / steepness * size)];
        foreach (var curve in Shortening(new(down, found.DownhillCorrection, found), verdict.H))
        {
            if (await DoubleWhileFallingAsync(curve)) return true;
        }

        return false;

        IEnumerable<Curve> Shortening(Curve curve, double shortest)
        {
            double norm = Vectors.Norm([.. curve.Direction.Zip(scale, (entry, size) => entry / size)]);
            for (double length = Math.Max(FirstLength, verdict.H); norm > 0; length = Math.Max(shortest, length / 16))
            {
                yield return curve.Times(length / norm);
                if (!(length > shortest)) break;
            }
        }
    }

    /// <summary>The given sign first, as it is the downhill one.</summary>
    private async ValueTask<bool> EscapeAlongAsync(Curve curve)
    {
        bool hasEscaped = await DoubleWhileFallingAsync(curve) || await DoubleWhileFallingAsync(curve.Times(-1));
        if (hasEscaped) state.Evaluator.MarkEscape();
        return hasEscaped;
    }

    private async ValueTask<bool> DoubleWhileFallingAsync(Curve curve)
    {
        double[] centre = state.Centre.Point;
        double room = Feasibility.Room(state.Region, centre, curve.Direction, state.Scales.Current);
        var (lowest, reached) = (state.Value, centre);
        int atOnce = Math.Min(state.Evaluator.BatchSize, MostAtOnce);
        bool isFalling = room > 0;
        for (double next = 1; isFalling && RunAway.Find(state) is null; next = Math.ScaleB(next, atOnce))
        {
            double[] lengths = [.. Enumerable.Range(0, atOnce).Select(k => Math.Min(room, Math.ScaleB(next, k)))];
            double[] values = await state.ValuesAsync([.. lengths.Select(PointAt)]);
            for (int k = 0; k < values.Length && isFalling; k++)
            {
                var (point, value) = values[k] < lowest
                    ? (PointAt(lengths[k]), values[k])
                    : await Returning.RunAsync(state, curve.Found, PointAt(lengths[k]), values[k]);
                isFalling = value < lowest;
                if (isFalling) (lowest, reached) = (value, point);
            }
        }

        if (!(state.Value - lowest > Math.Max(2 * noise.Resolution, Roundoff.Epsilon * state.Progress.Range)))
            return false;
        double[] step = new double[state.Size];
        state.Frame.ToStep(centre, reached, step);
        state.Trust.Radius = Vectors.Norm(step);
        return true;

        double[] PointAt(double length) => Feasibility.Move(state.Region, centre, curve.At(length));
    }

    /// <summary>
    /// The displacement t·direction + t²·correction, where the correction returns to curved constraints.
    /// </summary>
    private sealed record Curve(double[] Direction, double[]? Correction = null, GoalVerdict? Found = null)
    {
        public Curve Times(double t) =>
            new(Vectors.Scaled(Direction, t), Correction is null ? null : Vectors.Scaled(Correction, t * t), Found);

        public double[] At(double t) => [.. Direction.Select((entry, i) => t * (entry + (t * (Correction?[i] ?? 0))))];
    }
}
