using Dfo.Curvature;
using Dfo.DirectSearch.Iteration;
using Dfo.Spaces;

namespace Dfo.DirectSearch.Remedies;

/// <summary>
/// Looks along each variable that the model can barely see beside the others. It may lie on a plateau, or be scaled by
/// an amplitude that has become tiny; or it truly has no effect, and the result must say so.
/// </summary>
internal sealed class InsensitiveVariables(Planner planner) : IRemedy
{
    /// <summary>Below this share of the strongest variable's effect, the model's own errors swamp a variable.</summary>
    private const double Insensitive = 1e-4;

    /// <summary>The first length of a probe, in scales.</summary>
    private const double Near = 0.03;

    private readonly Dictionary<int, double> probedAt = [];

    /// <summary>The variables along which the merit is level, each with whether nothing ever changed with it.</summary>
    private readonly SortedDictionary<int, bool> levelAlong = [];
    private int successes;

    public Part Part => Part.Insensitive;

    public async ValueTask<Finding?> TreatAsync(Stall stall)
    {
        // A flat direction may be a variable that the model took for stronger than it is.
        bool isFlat = stall.Verdict is { Verdict: Verdict.Inconclusive, HasKink: false };
        if (!stall.IsEnding && !isFlat) return null;
        var at = stall.At.In(Phase.Poll);
        var (axes, p) = (at.Axes, at.Precision);
        double[] effects = [.. axes.Axes.Select(axis => planner.Quadratic?.Effect(axis) ?? 0)];
        double faint = Math.Max(Insensitive * effects.DefaultIfEmpty().Max(), 10 * Math.Max(Visible(p), p.Nothing));

        // With no check to show it, the sign is a value and a variable that have both all but vanished.
        isFlat |= !at.Problem.Options.Check && p.Given == 0 && Math.Abs(at.Value) < Insensitive * Insensitive * p.Range
            && at.Centre.Point.Zip(at.Scale).Any(pair => Math.Abs(pair.First) < Insensitive * pair.Second);

        // Where an amplitude truly is 0, there is a smaller one to be found for ever.
        for (int k = 0; k < axes.Size && successes < 8; k++)
        {
            var (line, i) = (new Line(at, axes.Axes[k]), axes.Leading(k));
            if (probedAt.TryGetValue(i, out double value) && value - at.Value <= 100 * Visible(p)) continue;
            levelAlong.Remove(i);
            if (effects[k] > faint && !isFlat) continue;
            probedAt[i] = at.Value;
            if (effects[k] > faint && !(Math.Abs(await line.RiseAsync(line.LongerReach(Near))) <= Near * Near * faint))
                continue;
            if (await ProbeAsync(line, i) is { } level) return await RestartAsync(at.Improved(), level);
        }

        return new(stall.At, stall.Stop with
        {
            Idle = [.. levelAlong.Keys.Where(i => levelAlong[i])],
            IsLevel = levelAlong.ContainsValue(false) && !p.IsNoisy,
        });
    }

    private static double Visible(Precision p) => Math.Max(p.Slight, 2 * (p.IsNoisy ? p.Error : p.Rounding));

    /// <summary>
    /// Starts over at the scales that the variables have now. One that has become small keeps no more than makes its
    /// effect as large as the level, or than its own size.
    /// </summary>
    private async ValueTask<Finding> RestartAsync(Position at, double level)
    {
        probedAt.Clear();
        successes++;
        var (x, scale, known) = (at.Centre.Point, at.Scale, at.Evaluator.Samples.Count);
        var sizes = Enumerable.Range(0, x.Length).Where(at.Scales.MayFollow).ToDictionary(i => i, i =>
            Math.Max(
                Math.Abs(x[i]), Math.Sqrt(level / Math.Abs(planner.Quadratic?.Curvature(i) ?? 0))) is > 0 and var size
                ? Math.Min(Math.Max(scale[i], Math.Abs(x[i])), size)
                : scale[i]);
        at = at.Rescaled(sizes, isMeasured: false).With(Position.FirstRadius)
            .WithErrors(null) with
        { First = at.Centre };
        return new(await new FirstSteps(at).FinishAsync()) { Obsolete = known };
    }

    /// <summary>The largest effect over one scale, if the probe found a lower point; otherwise null.</summary>
    private async ValueTask<double?> ProbeAsync(Line line, int variable)
    {
        var at = line.From;
        double visible = Visible(at.Precision), enough = Math.Max(visible, at.Precision.Given);
        var (visited, failures) = (at.Evaluator.Visited.Count, at.Evaluator.Ledger.Failures);
        double first = line.LongerReach(Near), second = line.Reach(-first);
        if (first == 0 || at.Shift(at.Centre, await line.SampleAsync(first)) > Insensitive * Near) return null;
        double ahead = await line.RiseAsync(first), behind = await line.RiseAsync(second);
        double level = Math.Max(Math.Abs(ahead), Math.Abs(behind)) / Near;

        // Between two rises, the parabola's vertex may still be lower.
        double vertex = Line.Vertex(first, ahead, second, behind);
        if (Math.Min(ahead, behind) >= -enough && Math.Abs(vertex) > 1e-5
            && Math.Abs(vertex * (ahead - behind) / (4 * first)) > enough && await line.RiseAsync(vertex) < -enough)
        {
            return level;
        }

        // A level side shows a plateau, even if the other is already its wall.
        bool isLevel = Math.Abs(ahead) <= visible || (second != 0 && Math.Abs(behind) <= visible);
        foreach (double side in ahead <= behind ? (double[])[first, second] : [second, first])
        {
            if (side != 0 && await GoFarAsync(Math.Sign(side))) return level;
        }

        if (!isLevel) return null;
        levelAlong[variable] =
            !(at.Scales.FirstEffects[variable] > 1e-12 * at.LargeChange) && at.Evaluator.Ledger.Failures == failures
            && at.Evaluator.Visited.Skip(visited).All(sample =>
                Math.Abs(sample.Value - at.Centre.Value) <= 4 * at.Rounding && at.Shift(at.Centre, sample) == 0);
        return null;

        // A plateau is left toward 0 at a length of 1, or else far away.
        async ValueTask<bool> GoFarAsync(int sign)
        {
            double flat = 0, lowest = 0;
            double[] lengths = [Near, 1, 20, 1000];
            foreach (double wanted in at.Problem.Variables.Logarithmic[variable] ? lengths[..^1] : lengths)
            {
                double length = line.Reach(sign * wanted), rise = await line.RiseAsync(length);
                if (rise < -enough)
                {
                    double fall = at.Value - at.Merit.Of(await line.ExtendAsync(length, 4));
                    level = Math.Max(double.IsNaN(level) ? 0 : level, fall);
                    return true;
                }

                if (!(rise <= lowest + visible))
                    return (flat != 0 || isLevel) && lowest >= -visible && await BisectAsync(flat, length);
                (flat, lowest) = (length, Math.Min(lowest, rise));
            }

            return false;
        }

        // A well may lie between the plateau and the wall that ends it.
        async ValueTask<bool> BisectAsync(double flat, double wall)
        {
            double end = wall, stride = 2;
            for (int halvings = 0, levels = 0; halvings < 8; halvings += stride > 2 ? 0 : 1)
            {
                // The plateau may be decades longer than the well, so a run of level values closes in ever faster.
                stride = wall == end && levels is >= 3 and < 8 ? Math.Min(stride * stride, 1e4) : 2;
                double middle = flat != 0 && wall / flat > 4 ? flat * Math.Sqrt(wall / flat)
                    : wall != end && (flat - end) / (wall - end) is > 4 and var span
                    ? end + ((wall - end) * Math.Sqrt(span))
                    : wall + ((flat - wall) / stride);
                double rise = await line.RiseAsync(middle);
                if (rise < -enough) return true;
                (flat, wall, levels) = rise <= visible ? (middle, wall, levels + 1) : (flat, middle, 0);
            }

            return false;
        }
    }
}
