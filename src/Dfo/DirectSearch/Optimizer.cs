using Dfo.DirectSearch.Escape;
using Dfo.DirectSearch.Starts;
using Dfo.DirectSearch.Stochastic;
using Dfo.DirectSearch.Stopping;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>The direct search. It is deterministic and does no I/O: every value comes from the evaluator.</summary>
internal static class Optimizer
{
    public static async ValueTask<Ending> RunAsync(Problem problem, Evaluator evaluator) =>
        problem.Conflict is { } conflict ? new(new(StopReason.Infeasible, conflict), null)
        : problem.Options.Starts > 1 ? await SeveralStarts.RunAsync(problem, evaluator)
        : await Start.RunAsync(problem, evaluator) is { } state ? await SearchAsync(state, basins: null)
        : Start.Failure(evaluator);

    /// <summary>One local search, which is cut short if it heads into a known basin.</summary>
    public static async ValueTask<Ending> SearchAsync(SearchState state, Basins? basins)
    {
        var noise = new NoiseLevel(state);
        var escape = new EscapeStep(state, noise);
        var check = new FinalCheck(state);
        if (state.Size == 0) return check.Conclude(await Pinned.EndAsync(state, check));
        IDescent descent = state.Problem.Options.Stochastic ? new StochasticDescent(state, noise)
            : state.Problem.Options.Search == SearchStep.Model ? new ModelDescent(state, noise, escape)
            : new CoordinateDescent(state, noise);
        var ending = check.Conclude(await IterateAsync(state, descent, escape, check, basins));
        return descent is StochasticDescent draws
            ? draws.Conclude(ending)
            : ending with { Effects = descent.Effects() };
    }

    private static async ValueTask<Stop> IterateAsync(
        SearchState state, IDescent descent, EscapeStep escape, FinalCheck check, Basins? basins)
    {
        var (evaluator, idling) = (state.Evaluator, new Idling(state.Evaluator));
        while (!evaluator.Exhausted)
        {
            state.MoveToBest();
            if ((RunAway.Find(state) ?? idling.Find() ?? basins?.Joined(state, descent.Aim)) is { } early) return early;
            if (await Outage.FindAsync(state, Outage.Suspicious) is { } outage) return outage;

            if (await descent.SearchAsync()) continue;
            if (await descent.PollAsync()) continue;
            if (descent.IsEscapeDue() && await escape.SeekAsync()) continue;
            if (await descent.ShrinkAsync() is not { } end) continue;

            // Never report convergence without asking whether this is a saddle, or stationary at all.
            if (end.Reason != StopReason.Infeasible && !state.Problem.Options.Stochastic && check.IsDue())
            {
                if (await escape.FollowAsync(await check.RunAsync(descent.Hints()))) continue;
                if (await descent.PolishAsync() || check.IsDue()) continue;
            }

            if (await descent.ReviewAsync(end, check.Current) is { } reviewed && !evaluator.Exhausted)
                return await Outage.FindAsync(state, failures: 1) ?? evaluator.Stop ?? reviewed;
        }

        return evaluator.Stop!;
    }
}
