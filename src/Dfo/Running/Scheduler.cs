using System.Diagnostics;
using Dfo.Spaces;
using Dfo.Trials;
using Dfo.Trials.History;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dfo.Running;

/// <summary>
/// The one way to the blackbox. It runs trials in rounds within the budget, or takes their outcomes from a resumed
/// history. Outcomes are on disk before they enter the ledger, which they do in the order of their numbers.
/// </summary>
internal sealed class Scheduler(Problem problem, Driver driver, IHistory? history, CancellationToken token) : IScheduler
{
    /// <summary>This many failures at the end of a record are more likely the simulator's than their points'.</summary>
    public const int SeveralFailures = 5;

    private readonly Deadline deadline = new(problem.Options.TimeLimit);
    private readonly List<int> rounds = [];
    private readonly List<int> escapes = [];
    private readonly Replay replay = new(history?.Recorded ?? []);
    private readonly Queue<int> restarts = new(history?.Restarts ?? []);
    private readonly ILogger logger = problem.Options.Logger ?? NullLogger.Instance;
    private readonly Lock finishing = new();
    private int roundCount;
    private bool isLastRecorded;

    public Ledger Ledger { get; } = new();

    public int Workers => problem.Options.Workers;

    public Stop? Stop { get; private set; }

    /// <summary>Hears of each row that was paid for, once it is in the ledger.</summary>
    public Action<EvaluatedPoint>? Entered { get; set; }

    /// <summary>For each escape, the number of the evaluation at which it ended.</summary>
    public IReadOnlyList<int> Escapes => escapes;

    /// <summary>For each evaluation, how many rounds had been run by its end.</summary>
    public IReadOnlyList<int> Rounds => rounds;

    /// <summary>An evaluator with a scheduler of its own and no history, for a check outside any run.</summary>
    public static Evaluator ForCheck(Problem problem, Driver driver, CancellationToken token) =>
        new Evaluator(problem, new Scheduler(problem, driver, history: null, token)).In(Phase.Check);

    public void StopFor(Stop stop) => Stop ??= stop;

    public bool IsStopped()
    {
        if (token.IsCancellationRequested) Stop ??= new(Cause.Cancelled);
        if (replay.Count == 0) Stop ??= deadline.Passed();
        return Stop is not null;
    }

    public async ValueTask EvaluateAsync(IReadOnlyList<double[]> points, Phase phase)
    {
        foreach (double[][] round in points.Chunk(Workers).TakeWhile(_ => !IsStopped()))
        {
            Trial[] trials = [.. round.Select((x, worker) => Ledger.Open(x, phase, worker))];
            if (trials.Any(replay.Contradicts)) Stop = new(Cause.Diverged);
            else await RunRoundAsync(trials);
            foreach (var trial in trials) Ledger.Abandon(trial);
        }
    }

    public void MarkEscape()
    {
        escapes.Add(Ledger.LastNumber);
        logger.Escaped(Ledger.LastNumber);
        Store(file => file.MarkEscape(Ledger.LastNumber));
    }

    /// <summary>Takes in points whose outcomes are known from elsewhere, at no cost.</summary>
    public void WarmStart(IReadOnlyList<KnownPoint> known)
    {
        int trailing = known.Reverse().TakeWhile(point => point.Outcome.Failure is not null).Count(), unused = 0;
        foreach (var point in known.SkipLast(trailing < SeveralFailures ? 0 : trailing))
        {
            Ledger.AddGiven(point.Point, Judge(point.Point, point.Outcome));
            if (!problem.Variables.Allows(problem.Variables.ToSearch(point.Point), point.Point)) unused++;
        }

        if (unused > 0) logger.InfeasibleWarmStart(unused);
    }

    /// <summary>
    /// A resumed run that has merely repeated its history's failure withdraws the last failed points, whose cause may
    /// have been mended since. If so it should start over.
    /// </summary>
    public bool WithdrawRecordedOutage(Stop stop)
    {
        if (stop.Reason != StopReason.Failed || Stop is not null || !isLastRecorded || Ledger.FailuresInRow == 0)
            return false;
        Ledger.WithdrawLastFailures();
        return true;
    }

    /// <summary>
    /// Takes in the rows of a resumed history that the algorithm did not ask for again. If there are any, it has left
    /// the recorded path and should start over, warm.
    /// </summary>
    public bool AdoptUnreplayed()
    {
        if (replay.Count == 0) return false;
        bool hasDiverged = Stop?.Cause == Cause.Diverged;
        if (hasDiverged) Stop = null;

        // Where an earlier run started over, this one does, so that the rest of the history replays.
        var rest = replay.TakeThrough(hasDiverged && restarts.TryDequeue(out int restart) ? restart : int.MaxValue);
        if (rest.Count > 0 && Stop is null) logger.Diverged(rest.Count);
        foreach (var row in rest) Enter(row, isRecorded: true);
        if (hasDiverged) Store(file => file.MarkRestart(Ledger.LastNumber));
        return true;
    }

    /// <summary>Stores and logs how the run ended.</summary>
    public void Finish(MinimizeResult result)
    {
        Store(file => file.Finish(result));
        logger.Stopped(result.Stop, result.Message);
    }

    /// <summary>Where formulas state everything, a known point's stored value is not needed.</summary>
    private Outcome Judge(double[] x, Outcome outcome) => problem.Goal.Judge(
        x, problem.Goal.Statement.Layout.Names is [] && !outcome.EndsRun ? Outcome.OfOutputs([]) : outcome);

    /// <summary>Takes recorded rows, which were paid for already, and runs fresh trials while the budget lasts.</summary>
    private async ValueTask RunRoundAsync(Trial[] trials)
    {
        int budget = problem.Budget - Ledger.Paid.Count - replay.Count;
        List<EvaluatedPoint?> rows = [];
        List<Trial> fresh = [];
        foreach (var trial in trials)
        {
            var row = replay.Take(trial);
            if (row is null && fresh.Count >= budget) break;
            if (row is null) fresh.Add(trial);
            rows.Add(row);
        }

        roundCount++;
        if (fresh.Count > 0)
        {
            long began = Stopwatch.GetTimestamp();
            await driver(fresh, (trial, outcome) =>
            {
                lock (finishing) rows[trial.Worker] = Record(trial, outcome);
            });
            deadline.RoundEnded(began);
            Store(file => file.EndBatch());
        }

        foreach (var (row, trial) in rows.Zip(trials))
        {
            if (row is not null) Enter(row, isRecorded: !fresh.Contains(trial));
        }

        if (rows.Count < trials.Length) Stop ??= new(Cause.Budget, problem.Budget);
        if (rows.Contains(null)) Stop ??= new(Cause.Cancelled);
    }

    private EvaluatedPoint? Record(Trial trial, Outcome outcome)
    {
        // Cancelling kills simulations. That is no fault of their points, which a resumed run must try again.
        if (outcome.Failure is not null && token.IsCancellationRequested) return null;
        outcome = Judge(trial.Point, outcome);
        if (outcome.EndsRun)
        {
            Stop ??= new(Cause.Aborted) { Detail = outcome.Failure! };
            return null;
        }

        var row = new EvaluatedPoint(trial.Number, trial.Phase, trial.Point, outcome);
        Store(file => file.Append(row));
        return row;
    }

    private void Enter(EvaluatedPoint row, bool isRecorded)
    {
        if (isRecorded) row = new EvaluatedPoint(row.Number, row.Phase, row.Point, Judge(row.Point, row.Outcome));
        Ledger.Add(row);
        rounds.Add(roundCount);
        isLastRecorded = isRecorded;
        if (row.Outcome.Failure is not { } reason) logger.Evaluated(row.Number, row.Phase, row.Outcome.Value);
        else if (!isRecorded) logger.Failed(row.Number, reason);
        Entered?.Invoke(row);
    }

    private void Store(Action<IHistory> write)
    {
        try
        {
            if (history is not null) write(history);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // Going on would pay for values that cannot be kept.
            Stop = new(Cause.Aborted) { Detail = $"The history could not be written: {exception.Message}" };
        }
    }
}
