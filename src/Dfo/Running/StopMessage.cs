using Dfo.Trials;
using static System.FormattableString;

namespace Dfo.Running;

/// <summary>Puts a stop into words.</summary>
internal static class StopMessage
{
    public static string Of(Stop stop, Ledger ledger) => stop.Cause switch
    {
        Cause.Budget => Invariant($"The budget of {stop.Value} evaluation{(stop.Value == 1 ? "" : "s")} is spent.")
            + (ledger.FailuresInRow < Scheduler.SeveralFailures
                ? ""
                : $" The last {ledger.FailuresInRow} failed: {ledger.Paid[^1].Outcome.Failure}"),
        Cause.Target => Invariant($"f = {stop.Value} reached the target {stop.Threshold}."),
        Cause.Time => Invariant($"Another evaluation would end after {stop.Value:0.###} s, ")
            + Invariant($"which is past the time limit of {stop.Threshold:0.###} s."),
        Cause.Cancelled => "The run was cancelled.",
        _ => stop.Detail,
    };
}
