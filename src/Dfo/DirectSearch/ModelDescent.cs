using Dfo.Curvature.FiniteDifferences;
using Dfo.DirectSearch.Escape;
using Dfo.DirectSearch.Poll;
using Dfo.DirectSearch.Search;
using Dfo.DirectSearch.Stopping;
using Dfo.Evaluation;

namespace Dfo.DirectSearch;

/// <summary>
/// Search by the model's step, poll where its points leave a gap, and shrink only once they leave none.
/// </summary>
internal sealed class ModelDescent : IDescent
{
    /// <summary>In radii: a longer step is held by the trust region, and a shorter one is lost among the fit's points.</summary>
    private const double Held = 0.9, Tiny = 1e-7;

    /// <summary>The shares of the range that a restart must gain, at the edge of failures and at a kink.</summary>
    private const double GainAtFailures = 1e-5, GainAtKink = 1e-7;

    private readonly SearchState state;
    private readonly NoiseLevel noise;
    private readonly Worth worth;
    private readonly ModelSearch search;
    private readonly CoveragePoll poll;
    private readonly EscapeSchedule escapes;
    private readonly Ends ends;
    private readonly Restarts restarts;
    private readonly Landing landing;

    /// <summary>Why the last proposal was not worth its evaluation, if it was not.</summary>
    private Stop? negligible;

    public ModelDescent(SearchState state, NoiseLevel noise, EscapeStep escape)
    {
        (this.state, this.noise) = (state, noise);
        var neighbours = new Neighbourhood(state, ModelFit.Capacity(state.Size));
        worth = new Worth(state, noise);
        search = new ModelSearch(state, neighbours, noise);
        poll = new CoveragePoll(state, neighbours);
        escapes = new EscapeSchedule(state);
        ends = new Ends(state, noise, worth, neighbours, search);
        restarts = new Restarts(state, noise, worth, neighbours, search, escapes);
        landing = new Landing(state, worth, search, escape);
    }

    public async ValueTask<bool> SearchAsync()
    {
        if (restarts.IsReviewDue)
        {
            await restarts.RescaleAsync();
            state.MoveToBest();
        }

        noise.Update();
        escapes.NoteProgress();
        search.Propose();
        negligible = search.Reach < Held || search.Expected <= worth.Nothing
            ? worth.Negligible(search.Expected, search.Point)
            : null;
        if (negligible is not null || !(search.Reach > Tiny) || !await search.TryAsync()) return false;
        poll.Reset();
        state.MoveToBest();
        if (!state.Goal.IsPlain) state.Scales.Follow();
        return true;
    }

    // A failed evaluation moves the guessed boundary, as a poll moves the model, so it is no reason to shrink yet.
    public async ValueTask<bool> PollAsync() =>
        await poll.RunAsync(search.Gradient, search.Tried) || (search.HasFailed && poll.CountFailure());

    public bool IsEscapeDue() => negligible is null && !state.Goal.IsConstrained && !state.Goal.HasKinks && escapes.Claim();

    public async ValueTask<Stop?> ShrinkAsync() => await EndOrShrinkAsync() is { } end ? await landing.ReviewAsync(end) : null;

    private async ValueTask<Stop?> EndOrShrinkAsync()
    {
        poll.Reset();
        if (await ends.AtNoiseAsync(negligible) is { } noisy) return await restarts.AfterNoiseAsync() ? null : noisy;
        if (ends.AtFailures() is { } edge) return await restarts.AfterObstacleAsync(GainAtFailures) ? null : edge;
        if (ends.AtKink(negligible) is { } kink) return await restarts.AfterObstacleAsync(GainAtKink) ? null : kink;
        if (ends.Settled(negligible) is { } settled) return await restarts.RescaleAsync() ? null : settled;

        // A model that sees nothing is confirmed from close by, and each radius on the way there would cost n polls.
        state.Trust.Radius *= search.WasTried ? 0.5
            : negligible is null ? 0.1
            : Math.Clamp(0.9 * Ends.Fine / state.Scales.Extent(), 0.01, 0.5);
        return null;
    }

    public PointCheckSettings Hints() => new()
    {
        Scale = state.Scales.ForCheck(search.Curvature, state.Progress.LargeChange),
        Hessian = search.Hessian(),
        NoiseEstimate = state.Goal.IsConstrained ? null : noise.Bound,
    };

    public double[] Effects() => [.. state.Scales.Local().Select((size, i) =>
        Math.Abs(0.1 * size * search.Slope(i)) + Math.Abs(0.005 * size * size * search.Curvature(i)))];

    /// <summary>The stencil makes the model all but exact, so a step or two now buys several more digits.</summary>
    public async ValueTask<bool> PolishAsync()
    {
        var before = state.Centre;
        for (int steps = 0; steps < 3 && negligible is not null; steps++)
        {
            state.MoveToBest();
            search.Propose();
            state.Gateway.Phase = Phase.Search;
            if (!worth.IsWorthPolishing(search.Expected, search.Point) || !(await state.ValueAsync(search.Point) < state.Value))
                break;
        }

        return state.Merit.Of(before) - state.Merit.Of(state.Progress.Best)
            > Math.Max(2 * noise.Bound, Math.Max(1e3 * worth.LeastGain, 1e-9 * state.Progress.Range));
    }
}
