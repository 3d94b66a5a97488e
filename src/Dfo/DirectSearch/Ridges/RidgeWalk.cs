using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Geometry;
using Dfo.DirectSearch.Stopping;

namespace Dfo.DirectSearch.Ridges;

/// <summary>
/// Follows ridges that the outputs hide, on which a smooth model stalls. It measures the gradient of one piece at a
/// time, steps on the maximum of their planes, and learns a metric from their changes as BFGS does.
/// </summary>
internal sealed class RidgeWalk(SearchState state, NoiseLevel noise, Worth worth)
{
    /// <summary>The shortest difference, in scales, that rounding leaves seven digits of.</summary>
    private const double Shortest = 1e-9;

    /// <summary>
    /// The least share of the planes' fall that counts as a gain, and the share above which a step was too short.
    /// </summary>
    private const double Sufficient = 0.01, Timid = 0.8;

    /// <summary>
    /// A walk gives up what is below this share of the range. Each further digit costs as much as the last.
    /// </summary>
    private const double Negligible = 1e-9;

    /// <summary>A plane from one scale away counts as wrong by this share of the decrease so far.</summary>
    private const double Distrust = 1e-3;

    private const int MostTrials = 12;

    private readonly PieceGradient pieces = new(state);

    /// <summary>The length of a difference: a piece's curvature and the noise then spoil it about equally.</summary>
    private double Difference => Math.Clamp(0.03 * Math.Sqrt(noise.Resolution / state.Progress.Range), Shortest, 1e-2);

    /// <summary>A gain that is not worth walking on for.</summary>
    public double Enough => Math.Max(
        Math.Max(worth.LeastGain, 4 * noise.Resolution),
        Math.Max(Negligible * Math.Min(state.Progress.Range, Math.Abs(state.Value)),
            1e-3 * Negligible * state.Progress.Range));

    /// <summary>
    /// Walks until nothing is left. True if planes from close by then show that every direction leads up.
    /// </summary>
    public async ValueTask<bool> RunAsync()
    {
        state.Enter(Phase.Search);
        state.MoveToBest();
        double[] scale = state.Scales.Local();
        var frame = new Frame(state.ContinuousRegion, scale);
        int n = frame.Size, fruitless = 0;
        double[] still = new double[scale.Length];
        if (n == 0 || await pieces.MeasureAsync(state.Centre.Point, still, Difference, isOnRidge: true) is not { } last)
            return false;
        var cuts = new Cuts((2 * n) + 4);
        cuts.Add(last);
        Resize(frame, Math.Sqrt(
            Math.Max(state.Scales.Extent(), 0.01) / Vectors.Norm([.. last.Gradient.Zip(scale, (g, s) => g * s)])));
        while (!state.Evaluator.Exhausted && RunAway.Find(state) is null && fruitless < (3 * n) + 10)
        {
            state.MoveToBest();
            double[] centre = state.Centre.Point;
            double distrust = Distrust * Math.Abs(state.Value - state.Progress.First.Value);
            var (step, fall) = cuts.Step(frame, centre, state.Value, point => distrust * SquaredDistance(point));
            bool isCheck = !(fall > Enough);
            var walked = frame;
            if (isCheck)
            {
                // A learned metric can hide a way down, so the end is judged in the plain one, and by nearby planes
                // alone.
                walked = new Frame(state.ContinuousRegion, state.Scales.Local());
                Resize(walked, 1 / Math.Sqrt(
                    Math.Max(1e3 * Enough, 1e-2 * Math.Min(state.Progress.Range, Math.Abs(state.Value)))));
                (step, fall) =
                    cuts.Step(walked, centre, state.Value, point => state.Progress.Range * SquaredDistance(point));
                if (!(fall > 10 * Enough))
                {
                    if (await FindUnsoundAsync(cuts.Holding) is not { } unsound) return true;
                    if (!cuts.Remove(unsound)) return false;
                    continue;
                }
            }

            var (end, length) = await LineSearchAsync(walked, step, fall);
            fruitless = state.Gain > Enough ? 0 : fruitless + 1;
            double[] heading = [.. end.Zip(centre, (a, b) => a - b)];
            if (await pieces.MeasureAsync(end, heading, Difference, isOnRidge: true) is not { } cut) return false;
            cuts.Add(cut);
            if (isCheck && state.Gain > Enough) frame = walked;
            if (length > 3 && walked == frame) Lengthen(frame, step, Math.Sqrt(length));
            Learn(frame, last, cut);
            last = cut;

            double SquaredDistance(double[] point) =>
                point.Select((x, i) => Math.Pow((x - centre[i]) / scale[i], 2)).Sum();
        }

        return false;
    }

    private async ValueTask<Cut?> FindUnsoundAsync(IEnumerable<Cut> planes)
    {
        foreach (var cut in planes)
        {
            if (!await pieces.IsSoundAsync(cut, Difference, noise.Resolution)) return cut;
        }

        return null;
    }

    private static void Resize(Frame frame, double factor)
    {
        for (int i = 0; i < frame.Axes[0].Length && double.IsNormal(factor); i++) frame.Stretch(i, factor);
    }

    /// <summary>The jump in slope at a ridge drowns the curvature along it, which only the line search shows.</summary>
    private static void Lengthen(Frame frame, double[] step, double factor)
    {
        double[] along = [.. step];
        Vectors.Normalize(along);
        double[][] forward = Rows.Identity(step.Length), backward = Rows.Identity(step.Length);
        for (int k = 0; k < step.Length; k++)
        {
            Rows.AddTo(forward[k], (factor - 1) * along[k], along);
            Rows.AddTo(backward[k], ((1 / factor) - 1) * along[k], along);
        }

        frame.Transform(forward, backward);
    }

    /// <summary>The BFGS update, as a change of the frame in which the inverse Hessian is the identity.</summary>
    private static void Learn(Frame frame, Cut from, Cut to)
    {
        int n = frame.Size;
        double[] s = new double[n], change = [.. to.Gradient.Zip(from.Gradient, (a, b) => a - b)];
        frame.ToStep(from.Point, to.Point, s);
        double[] y = [.. frame.Axes.Select(axis => Rows.Dot(axis, change))];
        double length = Vectors.Normalize(s);
        Vectors.Scale(y, 1 / length);
        double curvature = Rows.Dot(s, y);
        if (!double.IsFinite(curvature) || !(curvature > 1e-8 * Vectors.Norm(y)) || curvature < 1e-4) return;

        double root = Math.Sqrt(curvature);
        double[] w = [.. s.Zip(y, (along, slope) => (along / root) - (slope / curvature))];
        double[][] forward = Rows.Identity(n), backward = Rows.Identity(n);
        for (int k = 0; k < n; k++)
        {
            Rows.AddTo(forward[k], w[k], s);
            Rows.AddTo(backward[k], -root * s[k], w);
        }

        frame.Transform(forward, backward);
    }

    /// <summary>
    /// A point along the step that gains, and lies beyond the next ridge; or if none gains, one that shows the piece
    /// which is in the way.
    /// </summary>
    private async ValueTask<(double[] Point, double Length)> LineSearchAsync(Frame frame, double[] step, double fall)
    {
        double[] centre = state.Centre.Point, displacement = new double[centre.Length];
        Rows.Combine(frame.Axes, step, displacement);
        double room = Math.Max(1, Feasibility.Room(state.ContinuousRegion, centre, displacement, state.Scales.Local()));
        (double Length, double Rise) low = (0, 0), high = (double.PositiveInfinity, 0), higher = high;
        double length = 1;
        for (int trial = 0; trial < MostTrials; trial++)
        {
            double rise = await state.ValueAsync(At(length)) - state.Value;
            if (rise <= -Timid * length * fall && length < room) low = (length, rise);
            else if (rise <= -Sufficient * length * fall) break;
            else (higher, high) = (high, (length, rise));

            // Above the planes, a ridge in the way rises like the length, and mere curvature like its square.
            double excess = rise + (length * fall), shorter = length / higher.Length;
            bool isCurved = low.Length == 0 && shorter > 0
                && excess < Math.Pow(shorter, 1.5) * (higher.Rise + (higher.Length * fall));
            if (isCurved && length * fall > Enough)
            {
                length *= Math.Clamp(length * fall / (2 * excess), 0.01, 0.5);
                continue;
            }

            if (low.Length == 0 && trial >= 2 && double.IsFinite(rise)) break;

            // Beyond a ridge the values lie on a line, which shows where half of the expected gain is left.
            double slope = (higher.Rise - high.Rise) / (higher.Length - high.Length);
            double crossing = ((slope * high.Length) - high.Rise) / (slope + (0.5 * fall));
            length = double.IsInfinity(high.Length) ? Math.Min(room, 3 * length)
                : slope > 0 && crossing > low.Length + (0.02 * (high.Length - low.Length))
                    && crossing < high.Length ? crossing
                : low.Length + (0.3 * (high.Length - low.Length));
        }

        return (At(length), length);

        double[] At(double share) => Feasibility.Move(state.Region, centre, Vectors.Scaled(displacement, share));
    }
}
