using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Iteration;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch.Remedies;

/// <summary>
/// Tests the guessed scales. One that is far too large makes a smooth objective look noisy or rough, as for a date or a
/// capacitance that starts at 0. One that is far too small lets noise hide its variable.
/// </summary>
internal sealed class Rescaling : IRemedy
{
    /// <summary>A step of this share of a fair scale changes the objective by little.</summary>
    private const double Short = 1e-3;

    /// <summary>
    /// The factor between the lengths that are tried, and by which a first step should exceed the noise.
    /// </summary>
    private const double Stride = 30;

    private readonly HashSet<int> grown = [];
    private Sample? reviewed;
    private int lastRun;

    public Part Part => Part.Rescaling;

    /// <summary>Whether the first steps were overwhelming or, after a warm start, missing.</summary>
    public static bool IsUrgent(Position at) =>
        at.Scales.FirstEffects.All(double.IsNaN) || at.Scales.FirstEffects.Any(effect => IsOverwhelming(at, effect));

    /// <summary>Before any end, and now and then, since a wrong scale can also make the search crawl.</summary>
    public async ValueTask<Finding?> TreatAsync(Stall stall)
    {
        var at = stall.At;

        // Noise that the search never met may hide a variable whose first step was too short.
        if (stall.Verdict?.Verdict == Verdict.Inconclusive && at.Scales.FirstEffects.Where((effect, i) =>
            at.Scales.IsGuessed(i) && !grown.Contains(i) && effect > 0 && effect < at.LargeChange / Stride).Any())
        {
            at = await NoiseMeasurement.MeasureAsync(at);
            return (at.Precision.IsNoisy ? await ReviewAsync(at) : null) ?? new Finding(at, stall.Stop);
        }

        bool isDue = stall.IsEnding || stall.Stop.Cause is Cause.Corner or Cause.Slope or Cause.MeasuredKink
            || (!stall.IsChecked && at.Evaluator.Paid >= lastRun + (30 * (at.Size + 1)));
        return isDue ? await ReviewAsync(at) : null;
    }

    /// <summary>
    /// A fresh start if a scale proves wrong. It usually costs one evaluation, or none near the last.
    /// </summary>
    public async ValueTask<Finding?> ReviewAsync(Position at)
    {
        (at, lastRun) = (at.Improved().In(Phase.Poll), at.Evaluator.Paid);
        var (axes, scale, noise) = (at.Axes, at.Scale, at.Precision.Error);
        int[] guessed = [.. Enumerable.Range(0, axes.Size).Where(k => at.Scales.IsGuessed(axes.Leading(k)))];
        bool isSteep = guessed.Length > 0 && await IsSteepAsync();
        Dictionary<int, double> learned = [];
        foreach (int k in guessed)
        {
            var (line, leading) = (new Line(at, axes.Axes[k]), axes.Leading(k));
            double factor = isSteep ? await ShrinkAsync(line, leading) : 1;
            if (factor == 1 && at.Scales.FirstEffects[leading] <= 20 * noise && grown.Add(leading))
                factor = await GrowAsync(line, leading, noise);
            foreach (int i in axes.Moved(k).Where(i => factor != 1 && at.Scales.IsGuessed(i)))
                learned[i] = factor * scale[i];
        }

        // A wrong scale may have spoilt the measurement of noise too.
        return at.Rescaled(learned, isMeasured: true) is var next && next.Scales != at.Scales
            ? new(next.With(Position.FirstRadius).WithErrors(null)) { IsRestart = true }
            : null;

        // Whether a short step along all axes at once makes a large change.
        async ValueTask<bool> IsSteepAsync()
        {
            double? moved = reviewed?.Point.Select((x, i) => Math.Abs(x - at.Centre.Point[i]) / scale[i]).Max();
            if (moved < 0.1 && at.Merit.Of(reviewed) - at.Value <= Steep(at)) return false;
            reviewed = at.Centre;
            double[] step = new double[scale.Length];
            foreach (int k in guessed) Rows.AddTo(step, new Line(at, axes.Axes[k]).LongerReach(Short), axes.Axes[k]);
            double rise = await EffectAsync(new(at, step), 1);
            return rise > Steep(at)
                || (double.IsNaN(rise)
                && guessed.Any(k => IsOverwhelming(at, at.Scales.FirstEffects[axes.Leading(k)])));
        }
    }

    private static double Steep(Position at) => 0.1 * at.LargeChange;

    /// <summary>A value below 1 may be an accident of cancellation.</summary>
    private static bool IsOverwhelming(Position at, double effect) =>
        effect > 1e4 * Math.Max(1, at.LargeChange);

    /// <summary>The factor for an axis along which f rises steeply on each side that has room; otherwise 1.</summary>
    private static async ValueTask<double> ShrinkAsync(Line line, int variable)
    {
        // Failures may be random, or mark an edge. They mean a step far too long only if the first step was.
        var at = line.From;
        double failure = IsOverwhelming(at, at.Scales.FirstEffects[variable]) ? double.PositiveInfinity : double.NaN;
        double slope = double.NaN, steep = Steep(at);
        for (double length = Short; length > 1e-20 && at.Evaluator.Ledger.FailuresInRow < 24;)
        {
            double reach = line.LongerReach(length), rise = await RiseAsync(reach);
            if (rise > steep && line.Reach(-reach) == -reach) rise = Math.Min(rise, await RiseAsync(-reach));

            // A rise that ends only where the step is lost in rounding is a jump, or noise.
            if (!(rise > steep))
            {
                return length < Short && Math.Abs(rise) > 0
                    ? length * Math.Clamp(Math.Sqrt(at.LargeChange / Math.Abs(rise)), 1, Stride)
                    : 1;
            }

            // From a value of 0 nothing says what is steep, and a rise in proportion shows only a small unit.
            if (at.First.Value == 0 && Math.Abs((rise / length / slope) - 1) < 0.01) return 1;
            slope = rise / length;
            length *= Math.Clamp(Math.Sqrt(steep / rise), Short, 1 / Stride);
        }

        return 1;

        async ValueTask<double> RiseAsync(double t) =>
            await EffectAsync(line, t) is var rise && double.IsNaN(rise) ? failure : rise;
    }

    /// <summary>The factor at which an axis has a fair effect; 1 if it has one already, or none at all.</summary>
    private static async ValueTask<double> GrowAsync(Line line, int i, double noise)
    {
        // Without bounds, a variable that has no effect should not be sent far away to find that out.
        var at = line.From;
        double furthest = double.IsFinite(at.Scales.Width(i)) ? at.Scales.Width(i) / at.Scale[i]
            : Math.Max((ScaleGuess.IsZero(at.Problem.UserStart[i]) ? 1e3 : 1) / at.Scale[i], Stride);
        double wanted = Math.Max(at.LargeChange, 200 * noise), length = 0;
        (double Length, double Change) most = (0, 0);
        while (most.Change <= 0.1 * wanted && length < 1e16)
        {
            double reach = line.LongerReach(Math.Min(Math.Max(1, Stride * length), furthest));
            if (!(Math.Abs(reach) > 2 * length)) break;
            length = Math.Abs(reach);
            double change = Math.Abs(await EffectAsync(line, reach));
            if (double.IsNaN(change)) break;
            if (change > most.Change) most = (length, change);
        }

        double factor = most.Length * Math.Clamp(Math.Sqrt(wanted / most.Change), 1 / Stride, 3);
        return most.Change > 4 * noise && most.Length > 1 ? Math.Max(1, Math.Min(factor, length)) : 1;
    }

    private static async ValueTask<double> EffectAsync(Line line, double t) =>
        line.From.Effect(line.From.Centre, await line.SampleAsync(t), line.From.Merit.Penalty);
}
