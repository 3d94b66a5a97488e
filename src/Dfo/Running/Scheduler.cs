using Dfo.Spaces;
using Dfo.Trials;
using Dfo.Trials.History;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dfo.Running;

/// <summary>
/// The one way to the blackbox. It runs trials within the budget, or takes their outcomes from a resumed history, which
/// it closes at the end. Outcomes are on disk before they enter the ledger.
/// </summary>
internal abstract class Scheduler(Problem problem, IHistory? history, CancellationToken token) : IScheduler, IDisposable
{
    /// <summary>This many failures at the end of a record are more likely the simulator's than their points'.</summary>
    public const int SeveralFailures = 5;

    private readonly List<int> rounds = [];
    private readonly List<int> escapes = [];
    private readonly Queue<int> restarts = new(history?.Restarts ?? []);
    private readonly ILogger logger = problem.Options.Logger ?? NullLogger.Instance;
    private readonly Lock storing = new();
    private bool isLastRecorded;

    public Ledger Ledger { get; } = new();

    public virtual int Workers => problem.Options.Workers;

    public virtual bool IsAsynchronous => false;

    public Stop? Stop { get; protected set; }

    /// <summary>Hears of each row that was paid for, once it is in the ledger.</summary>
    public Action<EvaluatedPoint>? Entered { get; set; }

    /// <summary>For each escape, the number of the evaluation at which it ended.</summary>
    public IReadOnlyList<int> Escapes => escapes;

    /// <summary>For each evaluation, how many rounds had been run by its end.</summary>
    public IReadOnlyList<int> Rounds => rounds;

    protected Problem Problem => problem;

    protected Deadline Deadline { get; } = new(problem.Options.TimeLimit);

    protected Replay Replay { get; } = new(history?.Recorded ?? []);

    protected int RoundCount { get; set; }

    /// <summary>An evaluator with a scheduler of its own and no history, for a check outside any run.</summary>
    public static Evaluator ForCheck(Problem problem, Driver driver, CancellationToken token) =>
        new Evaluator(problem, new RoundScheduler(problem, driver, history: null, token)).In(Phase.Check);

    public void StopFor(Stop stop) => Stop ??= stop;

    public bool IsStopped()
    {
        if (token.IsCancellationRequested) Stop ??= new(Cause.Cancelled);
        if (Replay.Count == 0) Stop ??= Deadline.Passed();
        return Stop is not null;
    }

    public abstract ValueTask EvaluateAsync(IReadOnlyList<double[]> points, Phase phase, Meanwhile? meanwhile = null);

    /// <summary>Enters the trials that are still in flight, and starts no others.</summary>
    public virtual ValueTask DrainAsync() => ValueTask.CompletedTask;

    public void MarkEscape()
    {
        escapes.Add(Ledger.LastNumber);
        logger.Escaped(Ledger.LastNumber);
        Store(file => file.MarkEscape(Ledger.LastNumber));
    }

    /// <summary>Takes in points whose outcomes are known from elsewhere, at no cost.</summary>
    public virtual void WarmStart(IReadOnlyList<KnownPoint> known)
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
    public virtual bool WithdrawRecordedOutage(Stop stop)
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
    public virtual bool AdoptUnreplayed()
    {
        if (Replay.Count == 0) return false;
        bool hasDiverged = Stop?.Cause == Cause.Diverged;
        if (hasDiverged) Stop = null;

        // Where an earlier run started over, this one does, so that the rest of the history replays.
        var rest = Replay.TakeThrough(hasDiverged && restarts.TryDequeue(out int restart) ? restart : int.MaxValue);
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

    public void Dispose() => history?.Dispose();

    /// <summary>Announces that these trials start now.</summary>
    protected TrialTimer Begin(IEnumerable<Trial> trials)
    {
        foreach (var trial in trials) problem.Options.Starting?.Invoke(trial);
        return new();
    }

    /// <summary>Judges and stores an outcome, on any thread. Null if it is not the point's own.</summary>
    protected EvaluatedPoint? Record(Trial trial, Outcome outcome, Timing? timing = null)
    {
        // Cancelling kills simulations. That is no fault of their points, which a resumed run must try again.
        if (outcome.Failure is not null && token.IsCancellationRequested) return null;
        outcome = Judge(trial.Point, outcome);
        if (outcome.EndsRun)
        {
            Stop ??= new(Cause.Aborted) { Detail = outcome.Failure! };
            return null;
        }

        var row = new EvaluatedPoint(trial.Number, trial.Phase, trial.Point, outcome) { Timing = timing };
        Store(file => file.Append(row));
        return row;
    }

    protected void Enter(EvaluatedPoint row, bool isRecorded)
    {
        if (isRecorded) row = new EvaluatedPoint(row.Number, row.Phase, row.Point, Judge(row.Point, row.Outcome));
        Ledger.Add(row);
        rounds.Add(RoundCount);
        isLastRecorded = isRecorded;
        if (row.Outcome.Failure is not { } reason) logger.Evaluated(row.Number, row.Phase, row.Outcome.Value);
        else if (!isRecorded) logger.Failed(row.Number, reason);
        Entered?.Invoke(row);
    }

    protected void Store(Action<IHistory> write)
    {
        try
        {
            if (history is null) return;
            lock (storing) write(history);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // Going on would pay for values that cannot be kept.
            Stop = new(Cause.Aborted) { Detail = $"The history could not be written: {exception.Message}" };
        }
    }

    /// <summary>Where formulas state everything, a known point's stored value is not needed.</summary>
    private Outcome Judge(double[] x, Outcome outcome) => problem.Goal.Judge(
        x, problem.Goal.Statement.Layout.Names is [] && !outcome.EndsRun ? Outcome.OfOutputs([]) : outcome);
}
