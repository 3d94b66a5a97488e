using Dfo.Curvature;
using Dfo.DirectSearch.Search;
using Dfo.Trials;

namespace Dfo.DirectSearch.Stopping;

/// <summary>
/// The ways in which a model's search ends, once step and poll have failed. Each looks at the evidence, and gives a
/// stop or nothing.
/// </summary>
internal sealed class Ends(
    SearchState state, NoiseLevel noise, Worth worth, Neighbourhood neighbours, ModelSearch search)
{
    /// <summary>The model is believed to see nothing only from points this close, in units of the scale.</summary>
    public const double Fine = 1e-3;

    /// <summary>In radii: a longer step is held by the trust region, and says nothing of what lies beyond.</summary>
    public const double Held = 0.9;

    /// <summary>Below this the points differ by little more than rounding.</summary>
    private const double Least = 1e-11;

    /// <summary>The edge of a region of failure is found by bisection alone, which is not worth more digits.</summary>
    private const double LeastAtFailures = 1e-6;

    /// <summary>Points this close that imply so many times a fair curvature lie around a kink.</summary>
    private const double RoughExtent = 1e-5, RoughCurvature = 1e4;

    /// <summary>
    /// A tolerance is met from points that rise by so many tolerances, if they lie within this extent.
    /// </summary>
    private const double TolerancesOfRise = 2, WidestToMeet = 0.1;

    /// <summary>From this extent on, a step that is held by the radius and gains nothing shows a flat valley.</summary>
    private const double FlatExtent = 0.03;

    /// <summary>With more variables, one number's check costs more than the steps that an early stop spares.</summary>
    private const int MostForEarlyCheck = 12;

    private const string Advice =
        "If it holds a maximum, an absolute value or a penalty, "
        + "giving their parts as separate outputs would be cheaper.";

    private static readonly Stop OnExactRidge = new(
        StopReason.Converged,
        "The point lies on a ridge, and the slopes on its sides leave no straight way down; "
        + $"a very steep, curved ridge may still fall. {Advice}");

    /// <summary>Noise and coarse digits can feign a ridge.</summary>
    private static readonly Stop OnNoisyRidge = new(
        StopReason.Converged,
        "The slopes around the point leave no straight way down that gains more than the noise in the values.");

    /// <summary>Set once the check has refuted an early stop, after which there are no more of those.</summary>
    public bool IsWary { get; set; }

    /// <summary>The end of a walk along a ridge, whose planes showed that every direction leads up.</summary>
    public Stop OnRidge => noise.IsSignificant ? OnNoisyRidge : OnExactRidge;

    /// <summary>
    /// The given end, unless it claims convergence at a point that the check found not to be stationary.
    /// </summary>
    public static Stop Unless(Stop end, CurvatureResult? verdict) =>
        end.Reason == StopReason.Converged && end != OnExactRidge && end != OnNoisyRidge
        && verdict is { Stationary: false } or { HasKink: true }
            ? Stop.Because(
                StopReason.Stalled,
                $"The search makes no more progress, but the check found ",
                $"{(verdict.HasKink ? "a kink" : "a slope")}, so this may be no minimum.")
            : end;

    /// <summary>The fit, or a tie, raises the suspicion of noise; only a measurement confirms it.</summary>
    public async ValueTask<Stop?> AtNoiseAsync(Stop? negligible)
    {
        bool isTied = neighbours.Count > 0 && neighbours[0].Rise == 0;
        bool isExplained = noise.Printed > 0 && search.Miss <= 10 * noise.Printed;
        if (!isExplained && (isTied || (negligible is null && search.Expected < search.Noise)))
            await noise.MeasureAsync();
        bool isLost = noise.IsSignificant
            && search.Expected <= noise.Bound
            && neighbours.LargestRise(state.Radius) <= 4 * noise.Bound;
        return isLost ? noise.Stop() : null;
    }

    public Stop? AtFailures() =>
        state.Scales.Extent() is < LeastAtFailures and var extent && neighbours.HasFailureNear()
        ? Stop.Because(
            StopReason.Stalled,
            $"Steps of {extent:G2} of the scale still meet failures or enormous values; a bound would serve better.")
        : null;

    /// <summary>At a kink, the curvature that nearby values imply grows without limit as they come closer.</summary>
    public Stop? AtKink(Stop? negligible)
    {
        double extent = state.Scales.Extent();
        bool isRough = extent < RoughExtent && IsSettled(negligible)
            && neighbours.LargestRise(3 * state.Radius) > RoughCurvature * extent * extent * state.Progress.Range;
        return extent < Least || isRough
            ? Stop.Because(
                StopReason.Stalled,
                $"No step of {extent:G2} of the scale gains anything, and the objective is not smooth here, ",
                $"so this may be no minimum. {Advice}")
            : null;
    }

    /// <summary>The model sees nothing worth a step, from close by, and nothing but its own minimum holds it.</summary>
    public Stop? Settled(Stop? negligible) => IsSettled(negligible) && !search.IsHeldByFailures ? negligible : null;

    /// <summary>
    /// Whether the model has points enough for curvature, and nothing but the radius limits its step.
    /// </summary>
    private bool IsModelFree => !search.IsHeldByFailures && !search.FallsShort && neighbours.Count > 2 * state.Size;

    private bool MayLeaveToCheck =>
        state.Problem.Options.Check && !IsWary && (!state.IsPlain || state.Size <= MostForEarlyCheck);

    private bool IsSettled(Stop? negligible) =>
        negligible is not null && state.Gain <= worth.LeastGain && (state.Scales.Extent() <= Fine || IsCloseEnough);

    /// <summary>
    /// A model is good to a small part of the changes that it was fitted to, so a coarse tolerance is met from further
    /// away.
    /// </summary>
    private bool IsCloseEnough => state.Scales.IsBelowResolution(state.Radius / 10)
        || (search.Reach < 0.5 && state.Scales.Extent() <= WidestToMeet
            && neighbours.LargestRise(state.Radius) <= TolerancesOfRise * worth.Given);

    /// <summary>The radius from which a model that sees nothing would be believed.</summary>
    public double Confirming => 0.9 * state.Radius * Math.Max(
        Fine / state.Scales.Extent(),
        worth.Given > 0 ? 0.7 * Math.Sqrt(TolerancesOfRise * worth.Given / neighbours.LargestRise(state.Radius)) : 0);

    /// <summary>The stop for a model that has just been right, and whose step the check's stencil can finish.</summary>
    public Stop? Almost() =>
        MayLeaveToCheck && IsModelFree && search.Hits > 0 && search.Reach < 0.5
        && worth.IsWithinPolish(search.Expected, search.Point) && state.Evaluator.IsFeasible(state.Centre)
            ? Stop.Because(
                StopReason.Converged,
                $"The model expected a gain of {Math.Max(0, search.Expected):G2}, ",
                $"and the check finds the point stationary.")
            : null;

    /// <summary>
    /// The stop for a model whose last steps gained what it expected, or whose steps miss at a gain that noise may well
    /// hide. Polls would confirm either at a higher price than the check does.
    /// </summary>
    public Stop? Early(Stop? negligible)
    {
        if (!IsModelFree) return null;
        bool isRight = !IsWary && search.Hits >= 2 && search.Reach < 0.1;
        if (!search.WasTried && isRight && search.Expected <= 0.01 * worth.Given) return negligible;
        return MayLeaveToCheck && search.WasTried && search.MissesInRow >= 2
            && (search.Reach < Held || state.Scales.Extent() > FlatExtent)
            && search.Expected + search.Miss <= worth.Doubtful
            ? Stop.Because(
                StopReason.Converged,
                $"Steps that should gain {search.Expected:G2} are lost in the noise, ",
                $"and the check finds the point stationary.")
            : null;
    }
}
