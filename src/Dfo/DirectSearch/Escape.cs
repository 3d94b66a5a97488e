using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.DirectSearch.Geometry;
using Dfo.Evaluation;

namespace Dfo.DirectSearch;

/// <summary>The escape step: find negative curvature with NESA, and follow it while the objective falls.</summary>
internal sealed class Escape(Problem problem, Gateway gateway, Position position, NoiseLevel noise)
{
    // The check's step is far shorter than any saddle worth leaving, and each doubling up from it would be paid for.
    private const double FirstLength = 0.02;

    /// <summary>Scans the stencil of the current radius around the centre. True if it led to a lower point.</summary>
    public async ValueTask<bool> SeekAsync()
    {
        if (!problem.Options.Escape) return false;
        gateway.Phase = Phase.Escape;
        double[]? displacement = await NegativeCurvature.SeekAsync(
            gateway, position.Region, position.Centre.Point, position.Scale, position.Radius, problem.Options.Nesa, noise.Bound);
        return displacement is not null && await DescendAsync(displacement);
    }

    /// <summary>Follows the direction that the check at the centre found, if any. True if it led to a lower point.</summary>
    public async ValueTask<bool> FollowAsync(CurvatureResult verdict)
    {
        if (!problem.Options.Escape || verdict is not { Direction: { } direction, Scale: { } scale }) return false;
        if (!(verdict.Lambda < -problem.Options.Nesa.Epsilon)) return false;
        gateway.Phase = Phase.Escape;
        double scaledLength = Vectors.Norm([.. direction.Zip(scale, (entry, size) => entry / size)]);
        double shortest = verdict.Verdict == Verdict.Negative ? verdict.H : FirstLength;
        for (double length = Math.Max(FirstLength, verdict.H); ; length = Math.Max(shortest, length / 16))
        {
            if (await DescendAsync([.. direction.Select(entry => entry * length / scaledLength)])) return true;
            if (!(length > shortest)) return false;
        }
    }

    /// <summary>The given sign first, as it is the downhill one.</summary>
    private async ValueTask<bool> DescendAsync(double[] displacement) =>
        await DoubleWhileFallingAsync(displacement) || await DoubleWhileFallingAsync([.. displacement.Select(entry => -entry)]);

    private async ValueTask<bool> DoubleWhileFallingAsync(double[] displacement)
    {
        double[] centre = position.Centre.Point;
        double room = Feasibility.Room(position.Region, centre, displacement);
        double lowest = position.Centre.Value, reached = 0;
        bool isFalling = room > 0;
        for (double next = 1; isFalling && position.RunAway() is null; next = Math.ScaleB(next, Math.Min(gateway.BatchSize, 4)))
        {
            double[] lengths = [.. Enumerable.Range(0, Math.Min(gateway.BatchSize, 4)).Select(k => Math.Min(room, Math.ScaleB(next, k)))];
            double[] values = await gateway.ValuesAsync([.. lengths.Select(PointAt)]);
            for (int k = 0; k < values.Length && isFalling; k++)
            {
                isFalling = values[k] < lowest;
                if (isFalling) (lowest, reached) = (values[k], lengths[k]);
            }
        }

        if (!(position.Centre.Value - lowest > 2 * noise.Resolution)) return false;
        double[] step = new double[position.Size];
        position.Frame.ToStep(centre, PointAt(reached), step);
        position.Radius = Vectors.Norm(step);
        gateway.MarkEscape();
        return true;

        double[] PointAt(double length) => Feasibility.Move(position.Region, centre, [.. displacement.Select(entry => length * entry)]);
    }
}
