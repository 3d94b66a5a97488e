using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.DirectSearch.Geometry;
using Dfo.DirectSearch.Stopping;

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
        state.Gateway.Phase = Phase.Escape;
        double[]? displacement = await NegativeCurvature.SeekAsync(
            state.Gateway, state.Region, state.Centre.Point, state.Scales.Current, state.Radius,
            state.Problem.Options.Nesa, noise.Bound);
        return displacement is not null && await EscapeAlongAsync(displacement);
    }

    /// <summary>Follows whatever way down the check at the centre found. True if it led to a lower point.</summary>
    public async ValueTask<bool> FollowAsync(CurvatureResult verdict)
    {
        if (verdict.Scale is not { } scale) return false;
        if (state.Problem.Options.Escape && verdict.Direction is { } direction
            && verdict.Lambda < -state.Problem.Options.Nesa.Epsilon)
        {
            state.Gateway.Phase = Phase.Escape;
            double shortest = verdict.Verdict == Verdict.Negative ? verdict.H : FirstLength;
            double[] scaled = [.. direction.Zip(scale, (entry, size) => entry / size)];
            foreach (double[] displacement in Shortening(scaled, shortest))
            {
                if (await EscapeAlongAsync(displacement)) return true;
            }
        }

        // The check's gradient is far better than the model's, and can find a slope that search and poll have missed.
        if (verdict is not { Stationary: false, Downhill: { } downhill }) return false;
        state.Gateway.Phase = Phase.Poll;
        foreach (double[] displacement in Shortening(downhill, verdict.H))
        {
            if (await DoubleWhileFallingAsync(displacement)) return true;
        }

        return false;

        IEnumerable<double[]> Shortening(double[] scaled, double shortest)
        {
            double norm = Vectors.Norm(scaled);
            for (double length = Math.Max(FirstLength, verdict.H); norm > 0; length = Math.Max(shortest, length / 16))
            {
                yield return [.. scaled.Zip(scale, (entry, size) => entry / norm * length * size)];
                if (!(length > shortest)) break;
            }
        }
    }

    /// <summary>The given sign first, as it is the downhill one.</summary>
    private async ValueTask<bool> EscapeAlongAsync(double[] displacement)
    {
        bool hasEscaped = await DoubleWhileFallingAsync(displacement)
            || await DoubleWhileFallingAsync([.. displacement.Select(entry => -entry)]);
        if (hasEscaped) state.Gateway.MarkEscape();
        return hasEscaped;
    }

    private async ValueTask<bool> DoubleWhileFallingAsync(double[] displacement)
    {
        double[] centre = state.Centre.Point;
        double room = Feasibility.Room(state.Region, centre, displacement, state.Scales.Current);
        double lowest = state.Value, reached = 0;
        int atOnce = Math.Min(state.Gateway.BatchSize, MostAtOnce);
        bool isFalling = room > 0;
        for (double next = 1; isFalling && RunAway.Find(state) is null; next = Math.ScaleB(next, atOnce))
        {
            double[] lengths = [.. Enumerable.Range(0, atOnce).Select(k => Math.Min(room, Math.ScaleB(next, k)))];
            double[] values = await state.ValuesAsync([.. lengths.Select(PointAt)]);
            for (int k = 0; k < values.Length && isFalling; k++)
            {
                isFalling = values[k] < lowest;
                if (isFalling) (lowest, reached) = (values[k], lengths[k]);
            }
        }

        if (!(state.Value - lowest > Math.Max(2 * noise.Resolution, Roundoff.Epsilon * state.Progress.Range)))
            return false;
        double[] step = new double[state.Size];
        state.Frame.ToStep(centre, PointAt(reached), step);
        state.Trust.Radius = Vectors.Norm(step);
        return true;

        double[] PointAt(double length) =>
            Feasibility.Move(state.Region, centre, [.. displacement.Select(entry => length * entry)]);
    }
}
