using Dfo.Spaces;
using Dfo.Trials.History;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dfo.Running;

/// <summary>
/// Finds the next trials of a run that is evaluated by hand, and stores them before anyone sees them.
/// </summary>
internal static class Asking
{
    /// <param name="record">The history.</param>
    /// <param name="count">How many open trials are wanted.</param>
    public static OpenTrials Run(HandRecord record, int count)
    {
        var (problem, earlier) = (record.Problem, record.Asked.Asks);
        if (problem.Options.Yield is not null)
            throw new ArgumentException("A yield cannot be combined with evaluations by hand.");
        var closed = record.Rows.Keys.Union(record.Asked.Abandoned).Except(earlier.SelectMany(ask => ask.Closed));

        // A search looks only at its own points, so it must start over to take in the user's experiments.
        bool hasForeign = closed.Except(earlier.SelectMany(ask => ask.Trials).Select(trial => trial.Evaluation)).Any();
        var present = new StoredAsk(DateTimeOffset.UtcNow, count, [.. closed.Order()], [], Restart: hasForeign);
        WarnOfUnusable(problem, record.Rows.Values.IntersectBy(present.Closed, row => row.Number));
        var (scheduler, result) = Replay(present);
        if (scheduler.HasDiverged) (scheduler, result) = Replay(present = present with { Restart = true });

        var opened = scheduler.Opened.Select(trial => new StoredTrial(trial.Number, trial.Phase, trial.Point));
        present = present with { Trials = [.. opened] };
        bool isDone = scheduler.Ledger.Pending.Count == 0;
        if (present.Trials.Length > 0 || (isDone && (present.Restart || present.Closed.Length > 0)))
            record.Write(record.Asked with { Asks = [.. earlier, present] });
        record.Note(isDone ? result : null);
        return new OpenTrials([.. scheduler.Ledger.Pending.Take(count)], isDone ? result : null) { SoFar = result };

        (HandScheduler, MinimizeResult) Replay(StoredAsk last)
        {
            var replaying = new HandScheduler(problem, [.. earlier, last], record.Rows);
            return (replaying, new Study(problem, replaying).ToEndAsync().GetAwaiter().GetResult());
        }
    }

    private static void WarnOfUnusable(Problem problem, IEnumerable<EvaluatedPoint> rows)
    {
        var variables = problem.Variables;
        foreach (var row in rows.Where(row => !variables.Allows(variables.ToSearch(row.Point), row.Point)))
            (problem.Options.Logger ?? NullLogger.Instance).SettingsNotAllowed(row.Number);
    }
}
