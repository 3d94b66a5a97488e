using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Geometry;
using Dfo.Trials;

namespace Dfo.DirectSearch.Scaling;

/// <summary>
/// Tests the guessed scales. One that is far too large makes a smooth objective look noisy or rough, as for a date or a
/// capacitance that starts at 0. One that is far too small lets noise hide its variable.
/// </summary>
internal sealed class ScaleReview(SearchState state)
{
    /// <summary>A step of this share of a fair scale changes the objective by little.</summary>
    private const double Short = 1e-3;

    /// <summary>A first step should change it by this many times the noise.</summary>
    private const double Noticed = 20;

    private const double Stride = 30;
    private const double Shortest = 1e-20;
    private const int MostStrides = 12, MostFailures = 24;

    private readonly HashSet<int> grown = [];
    private Sample? reviewed;
    private int lastRun = state.Evaluator.Paid;
    private bool isUrgent = state.Scales.FirstEffects.All(double.IsNaN)
        || state.Scales.FirstEffects.Any(effect => IsOverwhelming(effect, state));

    /// <summary>
    /// Whether to review before the search stalls: at once if the first steps were overwhelming or, after a warm start,
    /// missing; and now and then, since a wrong scale can also make the search crawl.
    /// </summary>
    public bool IsDue => state.Evaluator.Paid >= lastRun + (30 * (state.Size + 1)) || isUrgent;

    /// <summary>Whether the first step on some guessed scale had so slight an effect that it may be noise.</summary>
    public bool MayHide => state.Scales.FirstEffects.Index().Any(first => state.Scales.IsGuessed(first.Index)
        && !grown.Contains(first.Index) && first.Item > 0 && first.Item < 0.03 * state.Progress.LargeChange);

    private double Steep => 0.1 * state.Progress.LargeChange;

    /// <summary>True if it changed a scale. It usually costs one evaluation, or none near the last.</summary>
    /// <param name="noise">The least difference between values that means something.</param>
    public async ValueTask<bool> RunAsync(double noise)
    {
        (isUrgent, lastRun) = (false, state.Evaluator.Paid);
        state.MoveToBest();
        var lines = new AxisLines(state);
        int[] guessed = [.. Enumerable.Range(0, lines.Frame.Size)
            .Where(k => state.Scales.IsGuessed(lines.Frame.Leading(k)))];
        bool isSteep = guessed.Length > 0 && await IsSteepAsync(lines, guessed);
        Dictionary<int, double> learned = [];
        foreach (int k in guessed)
        {
            double factor = isSteep ? await ShrinkAsync(lines, k) : 1;
            int leading = lines.Frame.Leading(k);
            if (factor == 1 && state.Scales.FirstEffects[leading] <= Noticed * noise && grown.Add(leading))
                factor = await GrowAsync(lines, k, noise);
            foreach (int i in lines.Frame.Moved(k).Where(i => factor != 1 && state.Scales.IsGuessed(i)))
                learned[i] = factor * lines.Scale[i];
        }

        return state.Scales.Change(learned, isMeasured: true);
    }

    /// <summary>Whether a short step along all axes at once makes a large change.</summary>
    private async ValueTask<bool> IsSteepAsync(AxisLines lines, int[] axes)
    {
        double[] centre = state.Centre.Point, step = new double[centre.Length];
        double? moved = reviewed?.Point.Select((value, i) => Math.Abs(value - centre[i]) / lines.Scale[i]).Max();
        if (moved < 0.1 && state.Merit.Of(reviewed) - state.Value <= Steep) return false;
        reviewed = state.Centre;
        foreach (int k in axes) Rows.AddTo(step, lines.LongerReach(lines.Frame.Axes[k], Short), lines.Frame.Axes[k]);
        double rise = await RiseAsync(lines, step, 1);
        return rise > Steep || (double.IsNaN(rise) && axes.Any(k => WasOverwhelming(lines.Frame.Leading(k))));
    }

    /// <summary>The factor for an axis along which f rises steeply on each side that has room; otherwise 1.</summary>
    private async ValueTask<double> ShrinkAsync(AxisLines lines, int k)
    {
        // Failures may be random, or mark an edge. They mean a step far too long only if the first step was.
        double failure = WasOverwhelming(lines.Frame.Leading(k)) ? double.PositiveInfinity : double.NaN;
        double slope = double.NaN;
        for (double length = Short; length > Shortest && state.Evaluator.Ledger.FailuresInRow < MostFailures;)
        {
            double reach = lines.LongerReach(lines.Frame.Axes[k], length), rise = await RiseAlongAsync(reach);
            if (rise > Steep && lines.Reach(lines.Frame.Axes[k], -reach) == -reach)
                rise = Math.Min(rise, await RiseAlongAsync(-reach));

            // A rise that ends only where the step is lost in rounding is a jump, or noise.
            if (!(rise > Steep)) return length < Short && Math.Abs(rise) > 0 ? length * Room(rise) : 1;

            // From a value of 0 nothing says what is steep, and a rise in proportion shows only a small unit.
            if (state.Progress.First.Value == 0 && Math.Abs((rise / length / slope) - 1) < 0.01) return 1;
            slope = rise / length;
            length *= Math.Clamp(Math.Sqrt(Steep / rise), Short, 1 / Stride);
        }

        return 1;

        async ValueTask<double> RiseAlongAsync(double reach) =>
            await RiseAsync(lines, lines.Frame.Axes[k], reach) is var rise && double.IsNaN(rise) ? failure : rise;

        double Room(double rise) => Math.Clamp(Math.Sqrt(state.Progress.LargeChange / Math.Abs(rise)), 1, Stride);
    }

    private bool WasOverwhelming(int variable) => IsOverwhelming(state.Scales.FirstEffects[variable], state);

    // As in the first steps, a value below 1 may be an accident of cancellation.
    private static bool IsOverwhelming(double effect, SearchState state) =>
        effect > 1e5 * Math.Max(1, state.Progress.LargeChange);

    /// <summary>The factor at which an axis has a fair effect; 1 if it has one already, or none at all.</summary>
    private async ValueTask<double> GrowAsync(AxisLines lines, int k, double noise)
    {
        // Without bounds, a variable that has no effect should not be sent far away to find that out.
        int i = lines.Frame.Leading(k);
        double[] axis = lines.Frame.Axes[k];
        double furthest = double.IsFinite(state.Scales.Width(i)) ? state.Scales.Width(i)
            : Math.Max(ScaleGuess.IsZero(state.Problem.UserStart[i]) ? 1e3 : 1, Stride * lines.Scale[i]);
        double wanted = Math.Max(state.Progress.LargeChange, 10 * Noticed * noise), length = 0;
        (double Length, double Change) most = (0, 0);
        for (int strides = 0; strides < MostStrides && most.Change <= 0.1 * wanted; strides++)
        {
            double reach = lines.LongerReach(axis, Math.Min(Math.Max(1, Stride * length), furthest / lines.Scale[i]));
            if (!(Math.Abs(reach) > 2 * length)) break;
            length = Math.Abs(reach);
            double change = Math.Abs(await RiseAsync(lines, axis, reach));
            if (double.IsNaN(change)) break;
            if (change > most.Change) most = (length, change);
        }

        double factor = most.Length * Math.Clamp(Math.Sqrt(wanted / most.Change), 1 / Stride, 3);
        return most.Change > 4 * noise && most.Length > 1 ? Math.Max(1, Math.Min(factor, length)) : 1;
    }

    private async ValueTask<double> RiseAsync(AxisLines lines, double[] displacement, double length) =>
        Effect.Of(state, state.Centre, (await state.Evaluator.SamplesAsync([lines.Point(displacement, length)]))[0],
            state.Merit.Penalty);
}
