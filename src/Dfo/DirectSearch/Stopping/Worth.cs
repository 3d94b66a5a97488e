using Dfo.Trials;

namespace Dfo.DirectSearch.Stopping;

/// <summary>When a gain or a step is too small to pay for.</summary>
internal sealed class Worth(SearchState state, NoiseLevel noise)
{
    /// <summary>Shares of the value: not worth a step; left to the check's polish; perhaps noise.</summary>
    private const double RelativeGain = 1e-9, PolishedGain = 1e-7, DoubtfulGain = 1e-6;

    /// <summary>
    /// The least gain worth a step. It must be small both beside the value, or a huge first value would end the run
    /// early, and beside the decrease so far, or a large constant term would.
    /// </summary>
    public double LeastGain => Math.Max(Math.Max(Nothing, Given), Slight);

    /// <summary>A gain that is slight beside the value itself, however tiny that has become.</summary>
    public double Slight => RelativeGain * Size;

    /// <summary>The least gain that the user cares about, or that the printed digits can show.</summary>
    public double Given => Math.Max(state.Problem.Options.Tolerance ?? 0, noise.Printed);

    /// <summary>A gain that leaves no digit of the point to improve, even where f tends to zero.</summary>
    public double Nothing => Math.Max(noise.Rounding, 1e-22 * Math.Min(1, state.Progress.Range));

    /// <summary>A gain so far below what counts that even a step which the radius cut short is not worth it.</summary>
    public double Hopeless =>
        Math.Max(Nothing, LeastGain * Math.Min(1, 10 * state.Scales.Extent()) * (Given > 0 ? 0.1 : 1));

    /// <summary>
    /// A gain at which a step that misses may have met noise, which the check is the cheapest way to find out. For a
    /// fit it is a move of a few hundredths of a standard error.
    /// </summary>
    public double Doubtful => Math.Max(
        DoubtfulGain * Size,
        state.Goal.Statement.Fit?.Loss == Loss.Squares
            ? 1e-3 * state.Centre.Value / Math.Max(1, state.Goal.Compiled.Residuals.Length - state.Size)
            : 0);

    private double Size => Math.Min(state.Progress.Range, Math.Abs(state.Value));

    /// <summary>
    /// The stop for a step to the model's minimizer that is not worth its evaluation; otherwise null.
    /// </summary>
    public Stop? Negligible(double gain, double[] point)
    {
        if (gain <= LeastGain)
        {
            double expected = Math.Max(0, gain);
            string what = LeastGain == noise.Printed ? "the noise of the last printed digit, "
                : LeastGain == state.Problem.Options.Tolerance ? "the tolerance, "
                : "";
            return Stop.Because(
                StopReason.Converged, $"The model expects a gain of {expected:G2}, within {what}{LeastGain:G2}.");
        }

        if (state.Problem.Options.Resolution is not null && Move(point) <= 1e-6)
            return new(StopReason.Converged, "The model's step is below the resolution of each variable.");

        // Beside a value that tends to zero every gain looks large, so there the step decides: the less it gains, the
        // sooner.
        double move = Move(point);
        double least = gain <= 1e-15 * state.Progress.Range ? 1e-3 : gain <= 1e-8 * state.Progress.Range ? 1e-6 : 1e-10;
        return move <= least
            ? Stop.Because(
                StopReason.Converged,
                $"The model's step is {move:G2} of the scale, within {least:G2}.")
            : null;
    }

    /// <summary>Among values that have all but vanished, a model fits rounding, and its gains are not real.</summary>
    public Stop? Vanished() => state.Progress.First.Value > 0 && state.Value >= 0 && state.Value <= Nothing
        && !state.Goal.IsConstrained
            ? Stop.Because(
                StopReason.Converged, $"The objective has fallen to {state.Value:G2}, and no step gains more.")
            : null;

    /// <summary>
    /// Whether a step is so slight that the check's stencil, and a step or two after it, will finish the work.
    /// </summary>
    public bool IsWithinPolish(double gain, double[] point) =>
        gain <= PolishedGain * Size || (Move(point) <= 1e-4 && gain <= 1e-8 * state.Progress.Range);

    /// <summary>Under constraints a verdict carries only a short way, so a slight gain may cost a check.</summary>
    public bool IsWorthPolishing(double gain, double[] point) =>
        gain > Math.Max(noise.Resolution, state.Goal.IsConstrained ? LeastGain : Given) && Move(point) > 1e-9;

    /// <summary>The largest move in scales, among those that are not below their resolution.</summary>
    private double Move(double[] point)
    {
        double move = 0;
        for (int i = 0; i < point.Length; i++)
        {
            double own = Math.Abs(point[i] - state.Centre.Point[i]);
            if (!(own < state.Scales.Resolution(i))) move = Math.Max(move, own / state.Scales.Local(i));
        }

        return move;
    }
}
