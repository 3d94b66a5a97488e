using Dfo.DirectSearch.Escape;
using Dfo.DirectSearch.Poll;
using Dfo.DirectSearch.Scaling;
using Dfo.DirectSearch.Search;

namespace Dfo.DirectSearch.Stopping;

/// <summary>
/// Second chances. A wrong scale, noise, kinks and failures make the radius collapse early, so before such an end is
/// believed the search starts again from a larger one. Each method is true if it goes on.
/// </summary>
internal sealed class Restarts(
    SearchState state, NoiseLevel noise, Worth worth, Neighbourhood neighbours, ModelSearch search,
    EscapeSchedule escapes)
{
    /// <summary>Noise can hide a slope from one restart by chance, so it gets a second.</summary>
    private const int NoisyPatience = 1;

    private const double NoisyGrowth = 32, ObstacleRadius = 0.1;

    private readonly ScaleReview review = new(state);
    private int fruitless;
    private double valueAtRestart = double.PositiveInfinity;

    public FaintVariables Faint { get; } = new(state, noise, worth, search);

    public bool IsReviewDue => review.IsDue;

    /// <summary>Starts over if a scale proves wrong.</summary>
    public async ValueTask<bool> RescaleAsync()
    {
        state.Enter(Phase.Poll);
        if (!await review.RunAsync(noise.Resolution)) return false;
        StartOver();
        return true;
    }

    /// <summary>
    /// Starts over, at the scales that the variables have now, if a faint one leads to a lower point.
    /// </summary>
    public async ValueTask<bool> AfterFaintAsync(bool isFlat)
    {
        if (!await Faint.RunAsync(isFlat)) return false;
        var curvatures = Enumerable.Range(0, state.Centre.Point.Length).Select(search.Curvature).ToArray();
        state.MoveToBest();
        state.Scales.Rebalance(i => curvatures[i], Faint.Level);
        state.Progress.Rebase();
        StartOver();
        neighbours.ForgetAll();
        await new FirstSteps(state).FinishAsync();
        return true;
    }

    /// <summary>Starts over if there is noise after all, and a scale so short that it drowns a variable.</summary>
    public async ValueTask<bool> AfterHiddenAsync()
    {
        if (!review.MayHide) return false;
        await noise.MeasureAsync();
        return noise.IsSignificant && await RescaleAsync();
    }

    public async ValueTask<bool> AfterNoiseAsync() =>
        await RescaleAsync() || Restart(noise.Bound / 2, NoisyGrowth * state.Radius, NoisyPatience);

    /// <summary>At a kink or at failures, while restarts gain this share of the range.</summary>
    public async ValueTask<bool> AfterObstacleAsync(double share)
    {
        double gain = share * state.Progress.Range;
        if (await RescaleAsync()) return true;
        await AxisSweep.RunAsync(state);
        return Restart(Math.Max(worth.LeastGain, gain), ObstacleRadius, patience: 0);
    }

    private void StartOver()
    {
        (fruitless, valueAtRestart, state.Trust.Radius) = (0, double.PositiveInfinity, TrustRegion.FirstRadius);
        escapes.Forget();
        noise.Forget();
        search.Forget();
        neighbours.Restart();
    }

    /// <summary>False once more restarts in a row than the patience allows have gained less than this.</summary>
    private bool Restart(double gain, double radius, int patience)
    {
        fruitless = valueAtRestart - state.Value > gain ? 0 : fruitless + 1;
        if (fruitless > patience) return false;
        valueAtRestart = state.Value;
        if (state.Scales.AdoptLocal()) search.Forget();
        state.Trust.Radius = Math.Min(radius, TrustRegion.FirstRadius);
        escapes.Suspend();
        neighbours.Restart();
        return true;
    }
}
