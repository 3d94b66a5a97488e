using Dfo.Spaces;
using Dfo.Trials;
using Dfo.Trials.History;

namespace Dfo.Running;

/// <summary>
/// Runs trials in rounds, each of which waits for its slowest. Outcomes enter the ledger in the order of their
/// numbers, so a run does not depend on how long anything took.
/// </summary>
internal sealed class RoundScheduler(Problem problem, Driver driver, IHistory? history, CancellationToken token)
    : Scheduler(problem, history, token)
{
    private readonly Lock finishing = new();

    public override async ValueTask EvaluateAsync(
        IReadOnlyList<double[]> points, Phase phase, Meanwhile? meanwhile = null)
    {
        foreach (double[][] round in points.Chunk(Workers).TakeWhile(_ => !IsStopped()))
        {
            Trial[] trials = [.. round.Select((x, worker) => Ledger.Open(x, phase, worker))];
            if (trials.Any(Replay.Contradicts)) Stop = new(Cause.Diverged);
            else await RunRoundAsync(trials);
            foreach (var trial in trials) Ledger.Abandon(trial);
        }
    }

    /// <summary>Takes recorded rows, which were paid for already, and runs fresh trials within the budget.</summary>
    private async ValueTask RunRoundAsync(Trial[] trials)
    {
        int budget = Problem.Budget - Ledger.Paid.Count - Replay.Count;
        List<EvaluatedPoint?> rows = [];
        List<Trial> fresh = [];
        foreach (var trial in trials)
        {
            var row = Replay.Take(trial);
            if (row is null && fresh.Count >= budget) break;
            if (row is null) fresh.Add(trial);
            rows.Add(row);
        }

        RoundCount++;
        if (fresh.Count > 0)
        {
            var timer = Begin(fresh);
            await driver(fresh, (trial, outcome) =>
            {
                lock (finishing) rows[trial.Worker] = Record(trial, outcome);
            });
            Deadline.Took(timer.Elapsed);
            Store(file => file.EndBatch());
        }

        foreach (var (row, trial) in rows.Zip(trials))
        {
            if (row is not null) Enter(row, isRecorded: !fresh.Contains(trial));
        }

        if (rows.Count < trials.Length) StopFor(new(Cause.Budget, Problem.Budget));
        if (rows.Contains(null)) StopFor(new(Cause.Cancelled));
    }
}
