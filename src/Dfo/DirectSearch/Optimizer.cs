using Dfo.DirectSearch.Escape;
using Dfo.DirectSearch.Stopping;
using Dfo.Evaluation;

namespace Dfo.DirectSearch;

/// <summary>The direct search. It is deterministic and does no I/O: every value comes from the gateway.</summary>
internal static class Optimizer
{
    public static async ValueTask<Ending> RunAsync(Problem problem, Gateway gateway)
    {
        if (await Start.RunAsync(problem, gateway) is not { } state)
            return new(gateway.Stop is { Reason: not StopReason.Budget } stop ? stop : Start.Failure(gateway), null);
        var check = new FinalCheck(state);
        var ending = await IterateAsync(state, check);
        if (ending.Reason == StopReason.Converged && state.Size > 0 && state.Progress.IsConstant)
            ending = ending with { Message = "The objective gave the same value at every point that was tried." };
        return new(ending, gateway.Best) { Curvature = check.AtBestPoint() };
    }

    private static async ValueTask<Stop> IterateAsync(
        SearchState state, FinalCheck check)
    {
        var (problem, gateway) = (state.Problem, state.Gateway);
        if (state.Size == 0)
        {
            await check.RunAsync(state.Scales.Local());
            return gateway.Stop ?? new(StopReason.Converged, "The constraints leave no variable free.");
        }

        var noise = new NoiseLevel(state);
        var escape = new EscapeStep(state, noise);
        IDescent descent = problem.Options.Search == SearchStep.Model
            ? new ModelDescent(state, noise)
            : new CoordinateDescent(state, noise);

        while (!gateway.Exhausted)
        {
            state.MoveToBest();
            if (RunAway.Find(state) is { } unbounded) return unbounded;
            if (await Outage.FindAsync(state, Outage.Suspicious) is { } outage) return outage;

            if (await descent.SearchAsync()) continue;
            if (await descent.PollAsync()) continue;
            if (descent.IsEscapeDue() && await escape.SeekAsync()) continue;
            if (await descent.ShrinkAsync() is not { } converged) continue;

            // Never report convergence without asking whether this is a saddle.
            if (check.IsDue())
            {
                if (await escape.FollowAsync(await check.RunAsync(descent.ScaleForCheck()))) continue;
                if (await descent.PolishAsync() || check.IsDue()) continue;
            }

            if (!gateway.Exhausted)
                return await Outage.FindAsync(state, failures: 1) ?? gateway.Stop ?? converged;
        }

        return gateway.Stop!;
    }
}
