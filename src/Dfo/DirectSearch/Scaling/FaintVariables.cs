using Dfo.DirectSearch.Geometry;
using Dfo.DirectSearch.Search;
using Dfo.DirectSearch.Stopping;
using Dfo.Text;

namespace Dfo.DirectSearch.Scaling;

/// <summary>
/// Looks along each variable that the model can barely see beside the others. It may lie on a plateau, or be scaled by
/// an amplitude that has become tiny; or it truly has no effect, and the result must say so.
/// </summary>
internal sealed class FaintVariables(SearchState state, NoiseLevel noise, Worth worth, ModelSearch search)
{
    /// <summary>Below this share of the strongest variable's effect, the model's own errors swamp a variable.</summary>
    private const double Faint = 1e-4;

    /// <summary>In scales. A plateau is left toward 0 at a length of 1, or else far away.</summary>
    private const double Near = 0.03;
    private static readonly double[] Lengths = [Near, 1, 20, 1000];

    private const int Bisections = 8;

    /// <summary>Where an amplitude truly is 0, there is a smaller one to be found for ever.</summary>
    private const int MostSuccesses = 8;

    private int successes;
    private readonly Dictionary<int, double> probedAt = [];
    private readonly SortedSet<int> idle = [];

    /// <summary>The largest effect that the last probe which found a way down saw over one scale.</summary>
    public double Level { get; private set; }

    /// <summary>A sentence that names the variables without effect; empty if there are none.</summary>
    public string Note => idle.Count == 0
        ? ""
        : $" {Listing.Of(idle.Select(i => Excerpt.OneLine(state.Problem.Names[i])))} had no effect on the "
            + "objective here, and no value that was tried far away was better.";

    private double Visible => Math.Max(worth.Slight, 2 * (noise.IsSignificant ? noise.Resolution : noise.Rounding));

    private double Worthwhile => Math.Max(Visible, worth.Given);

    /// <summary>True if one of them led to a lower point.</summary>
    /// <param name="isFlat">Whether the check has seen a flat direction, so that every variable is suspect.</param>
    public async ValueTask<bool> RunAsync(bool isFlat)
    {
        if (successes == MostSuccesses) return false;
        state.Enter(Phase.Poll);
        var lines = new AxisLines(state);
        int[] leading = [.. Enumerable.Range(0, lines.Frame.Size).Select(lines.Frame.Leading)];
        double[] effects = [.. lines.Frame.Axes.Select(search.Effect)];
        double faint = Math.Max(Faint * effects.DefaultIfEmpty().Max(), 10 * Math.Max(Visible, worth.Nothing));

        // With no check to show it, the sign is a value and a variable that have both all but vanished.
        isFlat |= !state.Problem.Options.Check && worth.Given == 0
            && Math.Abs(state.Value) < Faint * Faint * state.Progress.Range
            && Array.Exists(leading, i => Math.Abs(state.Centre.Point[i]) < Faint * lines.Scale[i]);
        foreach (var (k, i) in leading.Index())
        {
            if (probedAt.TryGetValue(i, out double value) && value - state.Value <= 100 * Visible) continue;
            idle.Remove(i);
            if (effects[k] > faint && !isFlat) continue;
            probedAt[i] = state.Value;
            if (effects[k] > faint && !await IsFaintAsync(lines.Frame.Axes[k])) continue;
            if (!await ProbeAsync(lines, lines.Frame.Axes[k], i)) continue;
            probedAt.Clear();
            successes++;
            return true;
        }

        return false;

        async ValueTask<bool> IsFaintAsync(double[] axis) =>
            Math.Abs(await state.ValueAsync(lines.Point(axis, lines.LongerReach(axis, Near))) - state.Value)
            <= Near * Near * faint;
    }

    private async ValueTask<bool> ProbeAsync(AxisLines lines, double[] axis, int variable)
    {
        double first = lines.LongerReach(axis, Near), second = lines.Reach(axis, -first);
        var sample = (await state.Evaluator.SamplesAsync([lines.Point(axis, first)]))[0];
        if (first == 0 || Effect.OnConstraints(state, state.Centre, sample) > Faint * Near) return false;
        double ahead = await RiseAsync(first), behind = await RiseAsync(second);
        Level = Math.Max(Math.Abs(ahead), Math.Abs(behind)) / Near;

        // Between two rises, the parabola's vertex may still be lower.
        double vertex = first * (behind - ahead) / (2 * (ahead + behind));
        if (second == -first && Math.Min(ahead, behind) >= -Worthwhile && Math.Abs(vertex) > 1e-5
            && Math.Abs(vertex * (ahead - behind) / (4 * first)) > Worthwhile && await RiseAsync(vertex) < -Worthwhile)
        {
            return true;
        }

        // A level side shows a plateau, even if the other is already its wall.
        bool isLevel = Math.Abs(ahead) <= Visible || (second != 0 && Math.Abs(behind) <= Visible);
        foreach (double side in ahead <= behind ? (double[])[first, second] : [second, first])
        {
            if (side != 0 && await GoFarAsync(Math.Sign(side))) return true;
        }

        if (isLevel) idle.Add(variable);
        return false;

        async ValueTask<double> RiseAsync(double length) =>
            await state.ValueAsync(lines.Point(axis, length)) - state.Value;

        async ValueTask<bool> GoFarAsync(int sign)
        {
            double flat = 0, lowest = 0;
            foreach (double wanted in state.Problem.Variables.Logarithmic[variable] ? Lengths[..^1] : Lengths)
            {
                double length = lines.Reach(axis, sign * wanted), rise = await RiseAsync(length);
                if (rise < -Worthwhile) return await FallAsync(length, rise);
                if (!(rise <= lowest + Visible))
                    return (flat != 0 || isLevel) && lowest >= -Visible && await BisectAsync(flat, length);
                (flat, lowest) = (length, Math.Min(lowest, rise));
            }

            return false;
        }

        // A well may lie between the plateau and the wall that ends it.
        async ValueTask<bool> BisectAsync(double flat, double wall)
        {
            double end = wall, stride = 2;
            for (int halvings = 0, levels = 0; halvings < Bisections; halvings += stride > 2 ? 0 : 1)
            {
                // The plateau may be decades longer than the well, so a run of level values closes in ever faster.
                stride = wall == end && levels is >= 3 and < 8 ? Math.Min(stride * stride, 1e4) : 2;
                double middle = flat != 0 && wall / flat > 4 ? flat * Math.Sqrt(wall / flat)
                    : wall != end && (flat - end) / (wall - end) is > 4 and var span
                        ? end + ((wall - end) * Math.Sqrt(span))
                    : wall + ((flat - wall) / stride);
                double rise = await RiseAsync(middle);
                if (rise < -Worthwhile) return true;
                (flat, wall, levels) = rise <= Visible ? (middle, wall, levels + 1) : (flat, middle, 0);
            }

            return false;
        }

        async ValueTask<bool> FallAsync(double length, double rise)
        {
            while (RunAway.Find(state) is null && await RiseAsync(length *= 4) is var next && next < rise) rise = next;
            Level = Math.Max(double.IsNaN(Level) ? 0 : Level, -rise);
            return true;
        }
    }
}
