using Dfo.Checks;
using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.DirectSearch.Iteration;
using Dfo.Geometry;
using Dfo.Spaces;
using Dfo.Steps;
using Dfo.Trials;

namespace Dfo.DirectSearch.Remedies;

/// <summary>The escape step: find negative curvature with NESA, and follow it while the merit falls.</summary>
internal sealed class Escape(Planner planner) : IRemedy
{
    /// <summary>In scales. The check's step is far shorter than any saddle that is worth leaving.</summary>
    public const double FirstLength = 0.02;

    private (double Value, double Radius) stalled = (double.PositiveInfinity, 0);
    private int nextScan;

    public Part Part => Part.Escape;

    /// <summary>Scans the stencil of the current radius, and returns the lower position that it led to.</summary>
    /// <param name="at">The position.</param>
    /// <param name="held">The Lagrangian, where constraints or kinks hold the point.</param>
    public static async ValueTask<Position?> SeekAsync(Position at, Lagrangian? held = null) =>
        at.Problem.Uses(Part.Escape) && await NegativeCurvature.SeekAsync(
            new DerivedValues(at.Evaluator.In(Phase.Escape), sample => held?.At(sample) ?? sample.Value),
            held?.Tangents ?? at.Region.ContinuousRegion,
            at.Centre.Point,
            at.Scales.Current,
            at.Radius,
            at.Problem.Options.Nesa,
            at.Errors.Noise) is { } displacement
            ? await EscapeAsync(
            new(at.In(Phase.Escape), displacement) { Return = held is null ? null : held.Return }, 1)
            : null;

    /// <summary>Follows whatever way down the check at the centre found, and returns the lower position.</summary>
    public static async ValueTask<Position?> FollowAsync(Position at, GoalVerdict found)
    {
        var verdict = found.Curvature;
        if (verdict.Scale is not { } scale) return null;
        if (at.Problem.Uses(Part.Escape) && verdict.Direction is { } direction
            && verdict.Lambda < -at.Problem.Options.Nesa.Epsilon)
        {
            var line = new Line(at.In(Phase.Escape), [.. direction], found.Correction) { Return = found.Return };
            foreach (double t in Shortening(line, verdict.Verdict == Verdict.Negative ? verdict.H : FirstLength))
            {
                if (await EscapeAsync(line, t) is { } lower) return lower;
            }
        }

        // The check's gradient is far better than the model's, and can find a slope that search and poll have missed.
        if (verdict is not { Stationary: false, Downhill: { } downhill }) return null;
        double[] down = [.. downhill.Zip(scale, (entry, size) => entry / Vectors.Norm(downhill) * size)];
        var slope = new Line(at.In(Phase.Poll), down, found.DownhillCorrection) { Return = found.Return };
        foreach (double t in Shortening(slope, verdict.H))
        {
            if (await DescendAsync(slope, t) is { } lower) return lower;
        }

        return null;

        IEnumerable<double> Shortening(Line line, double shortest)
        {
            double norm = Frame.Length(line.Direction, scale);
            for (double length = Math.Max(FirstLength, verdict.H); norm > 0; length = Math.Max(shortest, length / 16))
            {
                yield return length / norm;
                if (!(length > shortest)) break;
            }
        }
    }

    /// <summary>
    /// A scan is due where the model curves downward but its step gains nothing, or once the radius has halved five
    /// times without progress. Scans take at most a fifth of the evaluations.
    /// </summary>
    public async ValueTask<Finding?> TreatAsync(Stall stall)
    {
        var at = stall.At;
        if (at.Value < stalled.Value) stalled = (at.Value, at.Radius);
        if (stall.IsChecked || planner.Quadratic is not { } model || at.Evaluator.Paid < nextScan || planner.IsRough
            || at.Precision.IsNoisy || !at.Evaluator.IsFeasible(at.Result) || stall.Step.FallsShort)
        {
            return null;
        }

        bool isStuck =
            stall.Evidence.Recent.WasTried && at.Radius <= stalled.Radius / 32 && at.Radius >= Convergence.Fine;
        bool isSuspect =
            (stall.IsEnding || at.Radius <= stalled.Radius / 4) && model.Lagrangian.IsSaddle(model.Hessian);
        if (!isStuck && !isSuspect) return null;
        (nextScan, stalled.Radius) = (at.Evaluator.Paid + (5 * at.Size * (at.Size + 3) / 2), at.Radius);
        return await SeekAsync(at.With(Math.Max(at.Radius, FirstLength)), model.Lagrangian) is { } lower
            ? new(lower)
            : null;
    }

    /// <summary>The given sign comes first, as it is the downhill one.</summary>
    private static async ValueTask<Position?> EscapeAsync(Line line, double t)
    {
        var lower = await DescendAsync(line, t) ?? await DescendAsync(line, -t);
        lower?.Evaluator.MarkEscape();
        return lower;
    }

    private static async ValueTask<Position?> DescendAsync(Line line, double t)
    {
        var (at, lowest) = (line.From, await line.ExtendAsync(t, 2));
        return at.Value - at.Merit.Of(lowest) > Math.Max(2 * at.Precision.Error, Roundoff.Epsilon * at.Range)
            ? at.With(Vectors.Norm(at.Frame.Step(at.Centre.Point, lowest.Point))).Improved()
            : null;
    }
}
