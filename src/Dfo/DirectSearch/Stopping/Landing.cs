using Dfo.DirectSearch.Escape;
using Dfo.DirectSearch.Search;
using Dfo.Text;
using Dfo.Trials;

namespace Dfo.DirectSearch.Stopping;

/// <summary>
/// What must hold before a search under constraints may end: its point meets them as evaluated, or else no point nearby
/// comes closer.
/// </summary>
internal sealed class Landing(SearchState state, Worth worth, ModelSearch search, EscapeStep escape)
{
    private const int MostSteps = 6, MostReturns = 3;

    /// <summary>
    /// A point this close, in units of the constraints' sizes, misses them by inaccuracy and not by conflict.
    /// </summary>
    private const double Close = 1e-7;

    private int returns;

    /// <summary>The stop that the evidence supports in place of the given one; null if the search goes on.</summary>
    public async ValueTask<Stop?> ReviewAsync(Stop converged)
    {
        if (!state.Goal.IsConstrained) return converged;
        var end = await StepInsideAsync();
        if (state.Evaluator.Exhausted) return null;
        bool isMet = state.Evaluator.IsFeasible(end);
        if (!isMet && await escape.SeekInViolationAsync()) return null;
        if (Return(end, isMet)) return null;
        return isMet ? converged : Missed(end);
    }

    /// <summary>Steps that gain nothing but feasibility, each aimed further inside than the last.</summary>
    private async ValueTask<Sample> StepInsideAsync()
    {
        var tolerances = state.Evaluator.Tolerances;
        var end = state.Centre;
        state.Enter(Phase.Search);
        for (int steps = 0; steps < MostSteps
            && !(tolerances.AreMet(end.Rows) && tolerances.AreInside(end.Rows)); steps++)
        {
            search.Propose(caution: Math.Pow(3, steps));
            if (search.FallsShort && !(tolerances.Distance(end.Rows) < Close)) break;
            if ((await state.Evaluator.SamplesAsync([search.Point]))[0] is not { Failed: false } sample) break;
            bool isInside = tolerances.AreMet(sample.Rows) && tolerances.AreInside(sample.Rows);
            if (!isInside && !(tolerances.Distance(sample.Rows) < tolerances.Distance(end.Rows))) continue;
            state.Progress.Adopt(state.Trust.Centre = end = sample);
        }

        return end;
    }

    /// <summary>
    /// Goes back to a feasible point that is clearly better than this end, with a penalty that keeps it so.
    /// </summary>
    private bool Return(Sample end, bool isMet)
    {
        var best = state.Result;
        bool isBetter = state.Evaluator.IsFeasible(best)
            && (!isMet || end.Value - best.Value > (2 * state.Evaluator.Tolerances.ObjectiveSlack) + (10 * worth.LeastGain));
        if (!isBetter || returns++ >= MostReturns) return false;
        if (!isMet) state.Merit.Raise(10 * (best.Value - end.Value) / state.Evaluator.Tolerances.Distance(end.Rows));
        state.Progress.Adopt(best);
        state.Trust.Radius = 0.1 * TrustRegion.FirstRadius;
        return true;
    }

    private Stop Missed(Sample end)
    {
        var (goal, tolerances) = (state.Goal, state.Evaluator.Tolerances);
        double distance = tolerances.Distance(end.Rows);
        var missed = goal.Rows.Index()
            .Where(row => Math.Abs(row.Item.Gap(end.Rows[row.Index])) > Math.Max(
                tolerances[row.Index], 1e-4 * distance * tolerances.Size(row.Index)))
            .Select(row => row.Item.Constraint).Distinct().ToList();
        string names = Listing.Of(missed.Select(goal.Quote));
        if (state.Evaluator.IsFeasible(state.Result) || distance < Close || !search.FallsShort)
            return Stop.Because(StopReason.Stalled,
                $"The search ended at a point that misses {names} by {end.Violation:G3}, and could not step closer.");
        return Stop.Because(
            StopReason.Infeasible,
            $"No point nearby meets {names}{(missed.Count > 1 ? " together" : "")}: ",
            $"the violation, {end.Violation:G3}, is locally least. Another start may find one.");
    }
}
