using Dfo.DirectSearch.Search;
using Dfo.Evaluation;

namespace Dfo.DirectSearch.Stopping;

/// <summary>
/// The ways in which a model's search ends, once step and poll have failed. Each looks at the evidence, and gives a stop
/// or nothing.
/// </summary>
internal sealed class Ends(SearchState state, NoiseLevel noise, Worth worth, Neighbourhood neighbours, ModelSearch search)
{
    /// <summary>The model is believed to see nothing only from points this close, in units of the scale.</summary>
    public const double Fine = 1e-3;

    /// <summary>Below this the points differ by little more than rounding.</summary>
    private const double Least = 1e-11;

    /// <summary>The edge of a region of failure is found by bisection alone, which is not worth more digits.</summary>
    private const double LeastAtFailures = 1e-6;

    /// <summary>Points this close that imply so many times a fair curvature lie around a kink.</summary>
    private const double RoughExtent = 1e-5, RoughCurvature = 1e4;

    /// <summary>The fit, or a tie, raises the suspicion of noise; only a measurement confirms it.</summary>
    public async ValueTask<Stop?> AtNoiseAsync(Stop? negligible)
    {
        bool isTied = neighbours.Count > 0 && neighbours[0].Rise == 0;
        if (isTied || (negligible is null && search.Expected < search.Noise)) await noise.MeasureAsync();
        bool isLost = noise.IsSignificant
            && search.Expected <= noise.Bound
            && neighbours.LargestRise(state.Radius) <= 4 * noise.Bound;
        return isLost ? noise.Stop() : null;
    }

    public Stop? AtFailures() => state.Scales.Extent() is < LeastAtFailures and var extent && neighbours.HasFailureNear()
        ? Stop.Because(
            StopReason.Converged,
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
                StopReason.Converged,
                $"No step of {extent:G2} of the scale gains anything; the objective may not be smooth here.")
            : null;
    }

    /// <summary>The model sees nothing worth a step, from close by, and nothing but its own minimum holds it.</summary>
    public Stop? Settled(Stop? negligible) => IsSettled(negligible) && !search.IsHeldByFailures ? negligible : null;

    private bool IsSettled(Stop? negligible) =>
        negligible is not null && state.Scales.Extent() <= Fine && state.Gain <= worth.LeastGain;
}
