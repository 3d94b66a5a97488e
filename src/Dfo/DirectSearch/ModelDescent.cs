using Dfo.Curvature;
using Dfo.Curvature.FiniteDifferences;
using Dfo.DirectSearch.Discrete;
using Dfo.DirectSearch.Escape;
using Dfo.DirectSearch.Poll;
using Dfo.DirectSearch.Ridges;
using Dfo.DirectSearch.Search;
using Dfo.DirectSearch.Stopping;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>
/// Search by the model's step, poll where its points leave a gap, and shrink only once they leave none.
/// </summary>
internal sealed class ModelDescent : IDescent
{
    /// <summary>In radii: a shorter step is lost among the fit's points.</summary>
    private const double Tiny = 1e-7;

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
    private readonly NeighbourSearch lattice;
    private readonly RidgeSigns signs;
    private readonly RidgeWalk walk;

    /// <summary>The merit at which a walk along a ridge found no way down.</summary>
    private double ridgeEnd = double.NaN;

    /// <summary>Why the last proposal was not worth its evaluation, if it was not.</summary>
    private Stop? negligible;

    /// <summary>A stop that no poll has confirmed, so that the check must.</summary>
    private Stop? early;
    private int retries;

    public ModelDescent(SearchState state, NoiseLevel noise, EscapeStep escape)
    {
        (this.state, this.noise) = (state, noise);
        var neighbours = new Neighbourhood(state, Kernel.Capacity(state.Size));
        worth = new Worth(state, noise);
        search = new ModelSearch(state, neighbours, noise);
        poll = new CoveragePoll(state, neighbours);
        escapes = new EscapeSchedule(state);
        ends = new Ends(state, noise, worth, neighbours, search);
        restarts = new Restarts(state, noise, worth, neighbours, search, escapes);
        landing = new Landing(state, worth, search, escape);
        lattice = new NeighbourSearch(state, worth, search);
        signs = new RidgeSigns(state, noise, search);
        walk = new RidgeWalk(state, noise, worth);
    }

    public double[] Aim => search.Point;

    private bool IsOnRidge => Math.Abs(state.Value - ridgeEnd) <= walk.Enough;

    public async ValueTask<bool> SearchAsync()
    {
        if (IsOnRidge) return false;
        if (restarts.IsReviewDue)
        {
            await restarts.RescaleAsync();
            state.MoveToBest();
        }

        noise.Update();
        escapes.NoteProgress();
        search.Propose();
        negligible = search.Reach < Ends.Held || search.Expected <= worth.Hopeless
            ? worth.Negligible(search.Expected, search.Point)
            : null;
        negligible ??= search.MissesInRow > 0 ? worth.Vanished() : null;
        early = ends.Almost();
        bool hasGained = early is null && negligible is null && search.Reach > Tiny && await search.TryAsync();
        early ??= ends.Early(negligible);
        if (early is not null) return false;
        if (!hasGained) return Retry();

        retries = 0;
        poll.Reset();
        state.MoveToBest();
        if (!state.Goal.IsPlain) state.Scales.Follow();
        return true;
    }

    // A failed evaluation moves the guessed boundary, as a poll moves the model, so it is no reason to shrink yet.
    public async ValueTask<bool> PollAsync() =>
        !IsOnRidge && early is null
        && (await poll.RunAsync(search.Gradient, search.Tried) || (search.HasFailed && poll.CountFailure()));

    public bool IsEscapeDue() =>
        negligible is null && early is null && !IsOnRidge && !state.Goal.IsConstrained
            && !state.Goal.HasKinks && escapes.Claim();

    public async ValueTask<Stop?> ShrinkAsync()
    {
        poll.Reset();
        if (early is not null) state.MoveToBest();
        if (lattice.IsDue && await lattice.RunAsync(isLast: false)) return null;
        if (await FindEndAsync() is not { } end) return null;
        if (await restarts.AfterFaintAsync(isFlat: false) || await lattice.RunAsync(isLast: true)) return null;
        return await landing.ReviewAsync(end);
    }

    /// <summary>
    /// A slope that the check measured and no step could follow is a sign of a ridge, or of a wrong scale.
    /// </summary>
    public async ValueTask<Stop?> ReviewAsync(Stop end, CurvatureResult? verdict)
    {
        if (end == early && state.Problem.Options.Check && verdict is not { Stationary: true })
        {
            ends.IsWary = true;
            return null;
        }

        // Noise that the search never met may hide a variable whose first step was too short.
        if (verdict is { Verdict: Verdict.Inconclusive } && await restarts.AfterHiddenAsync()) return null;

        // A flat direction may be a variable that the model took for stronger than it is.
        if (verdict is { Verdict: Verdict.Inconclusive, HasKink: false }
            && await restarts.AfterFaintAsync(isFlat: true)) return null;
        var reviewed = Ends.Unless(end, verdict);
        if (reviewed != end && !IsOnRidge)
        {
            await WalkAsync(reviewed);
            if (IsOnRidge || state.Radius > Ends.Fine) return null;
        }

        return reviewed with { Detail = reviewed.Detail + restarts.Faint.Note + lattice.Note };
    }

    public PointCheckSettings Hints() => new()
    {
        Scale = state.Scales.ForCheck(search.Curvature, state.Progress.LargeChange),
        Hessian = search.Hessian(),
        NoiseEstimate = state.Goal.IsConstrained ? null : noise.Bound,
    };

    public double[] Effects() => search.Effects();

    /// <summary>The stencil makes the model all but exact, so a step or two now buys several more digits.</summary>
    public async ValueTask<bool> PolishAsync()
    {
        var before = state.Centre;
        for (int steps = 0; steps < 3 && (negligible ?? early) is not null; steps++)
        {
            state.MoveToBest();
            search.Propose();
            state.Enter(Phase.Search);
            if (!worth.IsWorthPolishing(search.Expected, search.Point)
                || !(await state.ValueAsync(search.Point) < state.Value))
                break;
        }

        return early is null && state.Merit.Of(before) - state.Merit.Of(state.Progress.Best)
            > Math.Max(2 * noise.Bound, Math.Max(1e3 * worth.LeastGain, 1e-9 * state.Progress.Range));
    }

    /// <summary>
    /// A step that missed has corrected the model where it was wrong, so a shorter one may spare a poll. One number
    /// says less than several outputs, and its model needs some rounds of points first.
    /// </summary>
    private bool Retry()
    {
        int most = !state.IsPlain ? 5 : state.Evaluator.Paid > 5 * (state.Size + 1) ? 2 : 0;
        if (!search.WasTried || search.HasFailed || retries++ >= most) return false;
        state.Trust.Radius *= state.IsPlain ? 0.75 : 0.7;
        return true;
    }

    /// <summary>
    /// Why nothing is left to gain; or null, with a radius that has shrunk or a search that has restarted.
    /// </summary>
    private async ValueTask<Stop?> FindEndAsync()
    {
        if (IsOnRidge) return ends.OnRidge;
        if (early is not null) return await restarts.RescaleAsync() ? null : early;
        if (await signs.AreSeenAsync()) return await WalkAsync(stuck: null);
        if (ends.AtFailures() is { } edge) return await restarts.AfterObstacleAsync(GainAtFailures) ? null : edge;
        if (ends.AtKink(negligible) is { } kink) return await restarts.RescaleAsync() ? null : await WalkAsync(kink);
        if (worth.Given == 0 || ends.Settled(negligible) is null)
        {
            if (await ends.AtNoiseAsync(negligible) is { } noisy)
                return await restarts.AfterNoiseAsync() ? null : noisy;
        }

        if (ends.Settled(negligible) is { } settled) return await restarts.RescaleAsync() ? null : settled;

        // A model that sees nothing is confirmed from close by, and each radius on the way there would cost n polls.
        state.Trust.Radius *= search.WasTried ? 0.5
            : negligible is null ? 0.1
            : Math.Clamp(ends.Confirming / state.Radius, 0.01, 0.5);
        return null;
    }

    /// <summary>
    /// Follows a ridge. If that proves nothing, the model gets another try, unless it was stuck and stays so.
    /// </summary>
    private async ValueTask<Stop?> WalkAsync(Stop? stuck)
    {
        bool isStationary = await walk.RunAsync();
        state.MoveToBest();
        ridgeEnd = isStationary ? state.Value : double.NaN;
        return isStationary ? ends.OnRidge : await restarts.AfterObstacleAsync(GainAtKink) ? null : stuck;
    }
}
