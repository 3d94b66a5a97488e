using Dfo.DirectSearch;
using Dfo.Models;
using Dfo.Spaces;
using Dfo.Text;
using Dfo.Trials;
using static System.FormattableString;

namespace Dfo.Running;

/// <summary>Puts a stop into words. No other place does.</summary>
internal static class StopMessage
{
    private const string KinkAdvice = "If it holds a maximum, an absolute value or a penalty, "
        + "giving their parts as separate outputs would be cheaper.";

    public static string Of(Stop stop, Evaluator evaluator)
    {
        string[] names = [.. stop.Idle.Select(i => Excerpt.OneLine(evaluator.Problem.Names[i]))];
        string idle = names is [] ? "" : $" {Listing.Of(names)} had no effect at any value that was tried.";
        string level = stop.IsLevel ? " The objective is level along a variable here, so this may be a plateau." : "";
        string coarse = stop.Coarse is not var (output, digits) ? "" : $" {Name(output)} is given to only {digits} "
            + $"digit{(digits == 1 ? "" : "s")}, which limits the answer; print it with more.";
        string neighbours = stop.NeighboursTried is not { } paid ? ""
            : $" No better allowed values were found in {paid} more evaluation{(paid == 1 ? "" : "s")}, which moved "
                + "each discrete variable up and down, with the others as the models advised. "
                + "Points further away were not tried.";
        return Sentence(stop, evaluator) + idle + level + coarse + neighbours + Randomness(stop, evaluator);

        string Name(int output) => evaluator.Problem.Goal.Statement is { IsOneNumber: false } goal
            ? Excerpt.OneLine(goal.Layout.Titles().ElementAtOrDefault(output) ?? "A delegate's value")
            : "The value";
    }

    /// <summary>What the user should know about the values of a warm start, given the run's result.</summary>
    public static string OnWarmStart(Sample? result, Evaluator evaluator) =>
        evaluator.Refuted is var (given, found)
            ? Invariant($" The warm start has f = {given:G9} at a point that now gives ")
                + (double.IsNaN(found) ? "no value" : found == given ? "other outputs" : Invariant($"{found:G9}"))
                + ", so its values were set aside."
            : result is not null && evaluator.Find(result.Point) is { IsGiven: true }
                ? " The result's values come from the warm start, and were not confirmed."
                : "";

    /// <summary>The models alone can miss a slope along a narrow valley.</summary>
    public static string OnSlope(Ending ending) =>
        ending is { Stop.Reason: StopReason.Converged, Curvature: { Stationary: null, HasKink: false } }
            && ending.Stop.Cause is not (Cause.Constant or Cause.Pinned)
            ? " The check could not confirm that no slope is left, so some gain may remain."
            : "";

    /// <summary>A fit can run out along a valley to where a parameter has all but lost its effect.</summary>
    public static string OnFit(FitResult? fit, Sample? result, Problem problem) =>
        (fit?.Errors ?? []).Index().Where(one => double.IsFinite(one.Item) && problem.UserStart[one.Index] != 0
            && one.Item > 1e4 * Math.Max(
            Math.Abs(result!.UserPoint[one.Index]), Math.Abs(problem.UserStart[one.Index])))
            .Select(one => Excerpt.OneLine(problem.Names[one.Index])).ToList() is [_, ..] loose
            ? $" The data barely determine {Listing.Of(loose)} here, so this may be a plateau; try another start."
            : "";

    private static string Randomness(Stop stop, Evaluator evaluator) => stop switch
    {
        { Repeat: var (first, second) } => Invariant($" One point gave both {first:G6} and {second:G6}, so the values ")
            + "are random and f is the luckiest draw. Run again as stochastic (--stochastic).",
        { Draws: 0 } => "",
        { Draws: 1 } => " The result rests on one draw, which may have been lucky.",
        _ => $" The result is the mean of {stop.Draws} draws." + (!evaluator.Problem.Goal.IsConstrained ? ""
            : stop.Doubtful is [] ? " They show each constraint to be met with 95% confidence."
            : $" They do not show {Listing.Of(stop.Doubtful.Select(evaluator.Problem.Goal.Quote))} to be met "
                + "with 95% confidence."),
    };

    private static string Sentence(Stop stop, Evaluator evaluator)
    {
        var (ledger, value, threshold) = (evaluator.Ledger, stop.Value, stop.Threshold);
        string missed = stop.Constraints is [] ? "" : Listing.Of(stop.Constraints.Select(evaluator.Problem.Goal.Quote));
        string gain = Invariant($"The next step would gain {Math.Max(0, value):G2}");
        return stop.Cause switch
        {
            Cause.Budget => Invariant($"The budget of {value} evaluation{(value == 1 ? "" : "s")} is spent.")
                + (ledger.FailuresInRow < Scheduler.SeveralFailures
                    ? ""
                    : $" The last {ledger.FailuresInRow} failed: {ledger.Paid[^1].Outcome.Failure}"),
            Cause.Target => Invariant($"f = {value} reached the target {threshold}")
                + (stop.Draws > 0 ? " with 95% confidence." : "."),
            Cause.Time => Invariant($"Another evaluation would end after {value:0.###} s, ")
                + Invariant($"which is past the time limit of {threshold:0.###} s."),
            Cause.Cancelled => "The run was cancelled.",
            Cause.Unbounded =>
                Invariant($"The objective improved by {value:G3} over steps that kept growing; bounds would hold it."),
            Cause.NoValue when ledger.Paid is [var first, ..] =>
                $"No evaluation at or around the start succeeded ({ledger.Paid.Count} tried"
                + $"{(evaluator.Exhausted ? ", and the budget is spent" : "")}); at the start, {first.Outcome.Failure}",
            Cause.NoValue => "The warm start marks the start and every point around it as failed.",
            Cause.Outage => $"The last {ledger.FailuresInRow} evaluations failed, even beside points that had worked: "
                + ledger.Paid[^1].Outcome.Failure,
            Cause.PinnedInfeasible => $"No variable is free, and the one point misses {missed}.",
            Cause.Infeasible => $"No point nearby meets {missed}{(stop.Constraints.Length > 1 ? " together" : "")}: "
                + Invariant($"the violation, {value:G3}, is locally least. Another start may find one."),
            Cause.SmallGain => Invariant($"{gain}, within {threshold:G2}."),
            Cause.Tolerance => Invariant($"{gain}, within the tolerance, {threshold:G2}."),
            Cause.LastDigit => Invariant($"{gain}, within the noise of the last printed digit, {threshold:G2}."),
            Cause.SmallStep => Invariant($"The next step is {value:G2} of the scale, within {threshold:G2}."),
            Cause.Resolution => "The next step is below the resolution of each variable.",
            Cause.Vanished => Invariant($"The objective has fallen to {value:G2}, and no step gains more."),
            Cause.Noise => "The objective is at its noise level: "
                + Invariant($"no step gains more than its error of about {threshold:G2}."),
            Cause.Constant => "The objective gave the same value at every point that was tried.",
            Cause.Pinned => "The constraints leave no variable free.",
            Cause.KinkMinimum => "The point lies on a kink, and the slopes on its sides leave no straight way down; "
                + $"a very steep, curved kink may still fall. {KinkAdvice}",
            Cause.NoisyKinkMinimum =>
                "The slopes around the point leave no straight way down that gains more than the noise in the values.",
            Cause.Averaged => Invariant(
                $"Twice as many draws, and twice again, moved the model's minimum by less than {threshold:G2} in f."),
            Cause.Front => Invariant($"By the models, {100 * value:0.#}% of the front's hypervolume is missing, ")
                + Invariant(
                $"within {100 * threshold:0.###}%. A piece of the front far from all trials is not counted."),
            Cause.NoConflict => "The objectives do not conflict: one design is the best that was found in each.",
            Cause.Predicted => $"{gain}, and the check finds the point stationary.",
            Cause.LostInNoise => $"{gain}, which is lost in the noise, and the check finds the point stationary.",
            Cause.Kink => Invariant($"No step of {value:G2} of the scale gains anything, and the objective is not ")
                + $"smooth here, so this may be no minimum. {KinkAdvice}",
            Cause.Edge =>
                $"The best point is at the edge of a region where {Listing.Of(stop.Edges.Select(Edge).Distinct())}. "
                + "No step that was tried along it gains more, but an edge has no slope to prove a minimum. "
                + "An output that measures the distance to it, as a constraint, would be far cheaper.",
            Cause.Slope or Cause.MeasuredKink => "The search makes no more progress, but the check found "
                + $"{(stop.Cause == Cause.Slope ? "a slope" : "a kink")}, so this may be no minimum.",
            Cause.Missed =>
                Invariant(
                    $"The search ended at a point that misses {missed} by {value:G3}, and could not step closer."),
            Cause.Idle => "The search finds no new point to try.",
            Cause.NoModel => "The draws gave no model of the objective.",
            _ => stop.Detail,
        };

        string Edge(int kind) => kind switch
        {
            Edges.Failure => "evaluations fail",
            Edges.Jump => "the objective jumps",
            _ => $"{evaluator.Problem.Goal.Quote(evaluator.Problem.Goal.Rows[kind].Constraint)} is broken",
        };
    }
}
