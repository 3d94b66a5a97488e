using Dfo.DirectSearch.Escape;
using Dfo.DirectSearch.Stopping;
using Dfo.Evaluation;

namespace Dfo.DirectSearch;

/// <summary>The direct search. It is deterministic and does no I/O: every value comes from the gateway.</summary>
internal static class Optimizer
{
    public static async ValueTask<Ending> RunAsync(Problem problem, Gateway gateway)
    {
        if (problem.Conflict is { } conflict) return new(new(StopReason.Infeasible, conflict), null);
        if (await Start.RunAsync(problem, gateway) is not { } state)
            return new(gateway.Stop is { Reason: not StopReason.Budget } stop ? stop : Start.Failure(gateway), null);

        var noise = new NoiseLevel(state);
        var escape = new EscapeStep(state, noise);
        var check = new FinalCheck(state);
        if (state.Size == 0) return check.Conclude(await Pinned.EndAsync(state, check));
        IDescent descent = problem.Options.Search == SearchStep.Model
            ? new ModelDescent(state, noise, escape)
            : new CoordinateDescent(state, noise);
        return check.Conclude(await IterateAsync(state, descent, escape, check)) with { Effects = descent.Effects() };
    }

    private static async ValueTask<Stop> IterateAsync(SearchState state, IDescent descent, EscapeStep escape, FinalCheck check)
    {
        var gateway = state.Gateway;
        while (!gateway.Exhausted)
        {
            state.MoveToBest();
            if (RunAway.Find(state) is { } unbounded) return unbounded;
            if (await Outage.FindAsync(state, Outage.Suspicious) is { } outage) return outage;

            if (await descent.SearchAsync()) continue;
            if (await descent.PollAsync()) continue;
            if (descent.IsEscapeDue() && await escape.SeekAsync()) continue;
            if (await descent.ShrinkAsync() is not { } end) continue;

            // Never report convergence without asking whether this is a saddle.
            if (end.Reason != StopReason.Infeasible && check.IsDue())
            {
                if (await escape.FollowAsync(await check.RunAsync(descent.Hints()))) continue;
                if (await descent.PolishAsync() || check.IsDue()) continue;
            }

            if (!gateway.Exhausted) return await Outage.FindAsync(state, failures: 1) ?? gateway.Stop ?? end;
        }

        return gateway.Stop!;
    }
}
