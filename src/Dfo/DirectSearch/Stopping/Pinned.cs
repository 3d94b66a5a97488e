using Dfo.DirectSearch.Escape;
using Dfo.Text;
using Dfo.Trials;

namespace Dfo.DirectSearch.Stopping;

/// <summary>The end of a search whose bounds and equalities leave a single point.</summary>
internal static class Pinned
{
    public static async ValueTask<Stop> EndAsync(SearchState state, FinalCheck check)
    {
        state.MoveToBest();
        if (!state.Evaluator.IsFeasible(state.Centre))
        {
            var missed = state.Goal.Standing(state.Centre.UserPoint, state.Centre.Outputs, state.Evaluator.Tolerances).Index().Where(
                one => one.Item.Violation > 0);
            return new(
                StopReason.Infeasible,
                $"No variable is free, and the one point misses "
                + $"{Listing.Of(missed.Select(one => state.Goal.Quote(one.Index)))}.");
        }

        if (check.IsDue()) await check.RunAsync(new() { Scale = state.Scales.Local() });
        return state.Evaluator.Stop ?? new(StopReason.Converged, "The constraints leave no variable free.");
    }
}
