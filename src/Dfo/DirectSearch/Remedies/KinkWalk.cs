using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Iteration;
using Dfo.Geometry;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch.Remedies;

/// <summary>
/// Follows kinks that the outputs hide, on which a smooth model stalls. It is a bundle method: it measures the gradient
/// of one piece at a time, steps on the maximum of their planes, and learns a metric from their changes as BFGS does.
/// </summary>
internal sealed class KinkWalk : IRemedy
{
    /// <summary>The merit at which a walk found no way down.</summary>
    private double bottom = double.NaN;
    private int measured;

    public Part Part => Part.KinkWalk;

    public async ValueTask<Finding?> TreatAsync(Stall stall)
    {
        var (at, cause) = (stall.At, stall.Stop.Cause);
        if (!(Math.Abs(at.Value - bottom) <= Enough(at)))
        {
            if (cause is not (Cause.Corner or Cause.Slope or Cause.MeasuredKink)
                && (cause != Cause.Kink || stall.IsChecked))
                return null;

            // A plane that was measured across the kink can feign a bottom, so a fresh walk must gain nothing either.
            for (int walks = 0; walks == 0 || !(Math.Abs(at.Value - bottom) <= 100 * Enough(at)); walks++)
            {
                if (walks > 0) bottom = at.Value;
                bool isStationary = await WalkAsync(at.Improved().In(Phase.Search));
                at = at.Improved();
                if (isStationary && walks < 5) continue;
                bottom = double.NaN;
                return new(at, stall.Stop);
            }

            bottom = at.Value;
        }

        // Noise and coarse digits can feign a kink.
        bool isNoisy = at.Precision.IsNoisy && at.Precision.Error > at.Precision.Slight;
        return new(at, stall.Stop with { Cause = isNoisy ? Cause.NoisyKinkMinimum : Cause.KinkMinimum });
    }

    /// <summary>A gain that is not worth walking on for. Each further digit costs as much as the last.</summary>
    private static double Enough(Position at) =>
        Math.Max(Math.Max(at.Precision.Tolerance, 4 * at.Precision.Error), 1e-12 * at.Range);

    private static Frame Resized(Frame frame, double factor) =>
        double.IsNormal(factor) ? frame.Stretched([.. Enumerable.Repeat(factor, frame.Region.Size)]) : frame;

    /// <summary>Mixes the axes by I + a·bᵀ.</summary>
    private static Frame Updated(Frame frame, double[] a, double[] b)
    {
        double[][] forward = Rows.Identity(a.Length), backward = Rows.Identity(a.Length);
        for (int k = 0; k < a.Length; k++)
        {
            Rows.AddTo(forward[k], a[k], b);
            Rows.AddTo(backward[k], -b[k] / (1 + Rows.Dot(a, b)), a);
        }

        return frame.Mixed(forward, backward);
    }

    /// <summary>The BFGS update, as a change of the frame in which the inverse Hessian is the identity.</summary>
    private static Frame Learn(Frame frame, TangentPlane from, TangentPlane to)
    {
        double[] s = frame.Step(from.Point, to.Point);
        double[] y = Frame.Product(frame.Axes, Frame.Difference(to.Gradient, from.Gradient));
        Vectors.Scale(y, 1 / Vectors.Normalize(s));
        double curvature = Rows.Dot(s, y);
        return double.IsFinite(curvature) && curvature > Math.Max(1e-4, 1e-8 * Vectors.Norm(y))
            ? Updated(frame, [.. s.Zip(y, (along, slope) => (along / Math.Sqrt(curvature)) - (slope / curvature))], s)
            : frame;
    }

    /// <summary>
    /// A length that gains, and lies beyond the next kink; or if none gains, one that shows the piece in the way.
    /// </summary>
    private static async ValueTask<double> SearchAsync(Line line, double fall)
    {
        double room = line.Reach(double.MaxValue), length = 1;
        (double Length, double Rise) low = (0, 0), high = (double.PositiveInfinity, 0), higher = high;
        for (int trial = 0; trial < 12; trial++)
        {
            double rise = await line.RiseAsync(length);
            if (rise <= -0.8 * length * fall && length < room) low = (length, rise);
            else if (rise <= -0.01 * length * fall) break;
            else (higher, high) = (high, (length, rise));

            // Above the planes, a kink in the way rises like the length, and mere curvature like its square.
            double excess = rise + (length * fall), shorter = length / higher.Length;
            if (low.Length == 0 && shorter > 0 && length * fall > Enough(line.From)
                && excess < Math.Pow(shorter, 1.5) * (higher.Rise + (higher.Length * fall)))
            {
                length *= Math.Clamp(length * fall / (2 * excess), 0.01, 0.5);
                continue;
            }

            if (low.Length == 0 && trial >= 2 && double.IsFinite(rise)) break;

            // Beyond a kink the values lie on a line, which shows where half of the expected gain is left.
            double slope = (higher.Rise - high.Rise) / (higher.Length - high.Length), width = high.Length - low.Length;
            double crossing = ((slope * high.Length) - high.Rise) / (slope + (0.5 * fall));
            length = double.IsInfinity(width) ? Math.Min(room, 3 * length)
                : slope > 0 && crossing > low.Length + (0.02 * width) && crossing < high.Length ? crossing
                : low.Length + (0.3 * width);
        }

        return length;
    }

    /// <summary>Walks until nothing is left. True if planes from close by then show that every way leads up.</summary>
    private async ValueTask<bool> WalkAsync(Position at)
    {
        var frame = at.Axes;
        if (frame.Size == 0 || await TangentPlane.MeasureAsync(at, at.Centre.Point, ++measured) is not { } last)
            return false;
        List<TangentPlane> planes = [last];
        frame = Resized(
            frame, Math.Sqrt(Math.Max(at.Extent, 0.01) / Vectors.Norm(Frame.Product(frame.Axes, last.Gradient))));
        for (int fruitless = 0; !at.Evaluator.IsStopped() && fruitless < (3 * frame.Size) + 10;)
        {
            at = at.Improved();
            if (at.RunAway(at.Centre) is not null) break;
            var (walked, enough) = (frame, Enough(at));
            var (step, fall, _) = Bundle.Step(planes, at, frame, 1e-3 * Math.Abs(at.Value - at.First.Value));
            if (!(fall > enough))
            {
                // A learned metric can hide a way down, so the end is judged in the plain one, by nearby planes alone.
                walked = Resized(at.Axes, 1 / Math.Sqrt(Math.Max(1e3 * enough, 1e-2 * at.Precision.Size)));
                (step, fall, var holding) = Bundle.Step(planes, at, walked, at.Range);
                if (!(fall > 10 * enough))
                {
                    int sound = 0;
                    while (sound < holding.Length && await holding[sound].IsSoundAsync(at)) sound++;
                    if (sound == holding.Length || planes.Count == 1) return sound == holding.Length;
                    planes.Remove(holding[sound]);
                    continue;
                }
            }

            var line = new Line(at, walked.Displacement(step));
            double length = await SearchAsync(line, fall);
            fruitless = at.Value - at.Improved().Value > enough ? 0 : fruitless + 1;
            if (await TangentPlane.MeasureAsync(at, line.At(length), ++measured) is not { } plane) break;
            planes = [.. planes.TakeLast((2 * frame.Size) + 3), plane];
            if (at.Value - at.Improved().Value > enough) frame = walked;

            // The jump in slope at a kink drowns the curvature along it, which only the line search shows.
            if (length > 3 && walked == frame && Vectors.Normalize(step) > 0)
                frame = Updated(frame, Vectors.Scaled(step, Math.Sqrt(length) - 1), step);
            (frame, last) = (Learn(frame, last, plane), plane);
        }

        return false;
    }
}
