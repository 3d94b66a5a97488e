using Dfo.Curvature.FiniteDifferences;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dfo.Evaluation;

/// <summary>
/// The one way to the objective. It alone counts, caches, enforces the budget and feasibility, tracks the best point
/// and writes the history. Values are used in the order of their numbers, whichever worker finishes first.
/// </summary>
internal sealed class Gateway(Problem problem, Driver driver, IHistory? history, CancellationToken token) : IValueSource
{
    // Ends one pass of the algorithm, never a run: see AdoptUnreplayed.
    private static readonly Stop Diverged = new(StopReason.Failed, "The run left the history's path.");

    /// <summary>This many failures at the end of a record are more likely the simulator's than their points'.</summary>
    private const int SeveralFailures = 5;

    private readonly Cache cache = new();
    private readonly List<EvaluatedPoint> evaluated = [];
    private readonly List<int> rounds = [];
    private readonly List<int> escapes = [];
    private readonly Replay replay = new(history?.Recorded ?? []);
    private readonly Queue<int> restarts = new(history?.Restarts ?? []);
    private readonly ILogger logger = problem.Options.Logger ?? NullLogger.Instance;
    private readonly List<double[]> userPoints = [];
    private readonly Round round = new();
    private readonly Lock finishing = new();
    private int lastNumber;
    private int roundCount;
    private int failures;
    private bool isLastRecorded;

    /// <summary>The phase that is charged for new evaluations.</summary>
    public Phase Phase { get; set; }

    /// <summary>Every known point, those of a warm start too, in the order in which they became known.</summary>
    public IReadOnlyList<Sample> Samples => cache.Samples;

    public IReadOnlyList<EvaluatedPoint> Evaluated => evaluated;

    public Sample? Best => cache.Best;

    /// <summary>Set once the gateway will evaluate nothing more.</summary>
    public Stop? Stop { get; private set; }

    public int FailuresInRow { get; private set; }

    public int Paid => evaluated.Count;

    public int BatchSize => problem.Options.Workers;

    public bool Exhausted => Stop is not null;

    private double Sign => problem.Options.Maximize ? -1 : 1;

    public bool Knows(double[] point) => cache.Find(problem.Variables.ToUser(point)) is not null;

    public async ValueTask<double> ValueAsync(double[] point) => (await ValuesAsync([point]))[0];

    public async ValueTask<double[]> ValuesAsync(IReadOnlyList<double[]> points)
    {
        userPoints.Clear();
        for (int i = 0; i < points.Count; i++)
        {
            userPoints.Add(problem.Variables.ToUser(points[i]));
            if (IsWanted(points[i], userPoints[i]))
                round.Add(new Trial(lastNumber + 1 + round.Count, Phase, userPoints[i], round.Count), points[i]);
            if (round.Count == BatchSize || (round.Count > 0 && i == points.Count - 1)) await RunRoundAsync();
        }

        double[] values = new double[points.Count];
        for (int i = 0; i < values.Length; i++) values[i] = cache.Find(userPoints[i])?.Value ?? double.NaN;
        return values;
    }

    /// <summary>Takes in points whose values are known from elsewhere, at no cost.</summary>
    public void WarmStart(IReadOnlyList<KnownPoint> known)
    {
        int trailing = known.Reverse().TakeWhile(point => !double.IsFinite(point.F)).Count();
        int unused = known.SkipLast(trailing < SeveralFailures ? 0 : trailing)
            .Count(point => !Remember(point.Point, point.F));
        if (unused > 0) logger.InfeasibleWarmStart(unused);
    }

    /// <summary>
    /// A resumed run that has merely repeated its history's failure forgets the last failed points, whose cause may
    /// have been mended since. If so it should start over. Their rows stay.
    /// </summary>
    public bool ForgetRecordedOutage(Stop stop)
    {
        if (stop.Reason != StopReason.Failed || Exhausted || !isLastRecorded || FailuresInRow == 0) return false;
        foreach (var row in evaluated[^FailuresInRow..]) cache.ForgetFailure(row.Point);
        FailuresInRow = 0;
        return true;
    }

    /// <summary>
    /// Takes in the rows of a resumed history that the algorithm did not ask for again. If there are any, it has left
    /// the recorded path and should start over, warm.
    /// </summary>
    public bool AdoptUnreplayed()
    {
        if (replay.Count == 0) return false;
        bool hasDiverged = ReferenceEquals(Stop, Diverged);
        if (hasDiverged) Stop = null;

        // Where an earlier run started over, this one does, so that the rest of the history replays.
        var rest = replay.TakeThrough(hasDiverged && restarts.TryDequeue(out int restart) ? restart : int.MaxValue);
        if (rest.Count > 0 && Stop is null) logger.Diverged(rest.Count);
        foreach (var row in rest) Commit(row, point: null, isRecorded: true);
        if (hasDiverged) Store(file => file.MarkRestart(lastNumber));
        return true;
    }

    public void MarkEscape()
    {
        escapes.Add(lastNumber);
        logger.Escaped(Sign * Best!.Value, lastNumber);
        Store(file => file.MarkEscape(lastNumber));
    }

    /// <summary>The result of a run that ended for the given reason, which is also stored and logged.</summary>
    public MinimizeResult Finish(Stop stop, Curvature.CurvatureResult? curvature)
    {
        var result = new MinimizeResult
        {
            X = [.. Best?.UserPoint ?? problem.UserStart],
            F = Sign * Best?.Value ?? double.NaN,
            Stop = stop.Reason,
            Message = stop.Message,
            Curvature = curvature is null ? null : problem.Variables.ToUser(curvature, Best!.UserPoint),
            History = [.. evaluated.OrderBy(row => row.Number)],
            EscapedAt = escapes,
            Rounds = rounds,
        };
        Store(file => file.Finish(result));
        logger.Stopped(stop.Reason, stop.Message);
        return result;
    }

    private bool IsFeasible(double[] point, double[] userPoint) =>
        problem.Variables.UserRegion.Contains(userPoint)
        && (!problem.Variables.HasLogarithms || problem.Variables.Region.Contains(point));

    private bool IsWanted(double[] point, double[] userPoint)
    {
        if (cache.Find(userPoint) is not null || round.Holds(userPoint) || !IsFeasible(point, userPoint)) return false;
        if (token.IsCancellationRequested) Stop ??= Cancelled();
        return !Exhausted;
    }

    /// <summary>Each row is on disk before any is used.</summary>
    private async ValueTask RunRoundAsync()
    {
        if (round.Trials.Exists(replay.Contradicts))
        {
            Stop = Diverged;
            round.Clear();
            return;
        }

        int covered = round.Divide(replay, problem.Budget - Paid - replay.Count);
        roundCount++;
        if (round.Fresh.Count > 0)
        {
            await driver(round.Fresh, Finished);
            Store(file => file.EndBatch());
        }

        for (int k = 0; k < covered; k++)
        {
            if (round.Rows[k] is not { } row) continue;
            double[] point = problem.Variables.HasLogarithms ? [.. round.Points[k]] : row.Point;
            Commit(row, point, isRecorded: !round.Fresh.Contains(round.Trials[k]));
        }

        if (covered < round.Count) Stop ??= BudgetSpent();
        if (round.Rows.Contains(null)) Stop ??= Cancelled();
        round.Clear();
    }

    private void Finished(Trial trial, Outcome outcome)
    {
        lock (finishing) round.Rows[trial.Worker] = Record(trial, outcome);
    }

    private EvaluatedPoint? Record(Trial trial, Outcome outcome)
    {
        // Cancelling kills simulations. That is no fault of their points, which a resumed run must try again.
        if (outcome.Failure is not null && token.IsCancellationRequested) return null;
        if (outcome.EndsRun)
        {
            Stop ??= new Stop(StopReason.Failed, outcome.Failure!);
            return null;
        }

        var row = new EvaluatedPoint(trial.Number, trial.Phase, trial.Point, outcome);
        Store(file => file.Append(row));
        return row;
    }

    private void Commit(EvaluatedPoint row, double[]? point, bool isRecorded)
    {
        evaluated.Add(row);
        rounds.Add(roundCount);
        lastNumber = Math.Max(lastNumber, row.Number);
        Remember(row.Point, row.Outcome.Value, point);
        isLastRecorded = isRecorded;
        FailuresInRow = row.Outcome.Failure is null ? 0 : FailuresInRow + 1;
        if (row.Outcome.Failure is { } reason)
        {
            failures++;
            if (!isRecorded) logger.Failed(row.Number, reason);
        }
        else
        {
            logger.Evaluated(row.Number, row.Phase, row.Outcome.Value);
        }

        problem.Options.Progress?.Invoke(new MinimizeProgress(
            row,
            Array.AsReadOnly(Best?.UserPoint ?? problem.UserStart),
            Sign * Best?.Value ?? double.NaN,
            failures,
            problem.Budget));
    }

    private bool Remember(double[] userPoint, double value, double[]? point = null)
    {
        if (point is null)
        {
            point = problem.Variables.ToSearch(userPoint);
            if (!IsFeasible(point, userPoint)) return false;
        }

        cache.Add(new Sample(point, double.IsFinite(value) ? Sign * value : double.NaN, userPoint));
        if (problem.Options.Target is { } target && Best?.Value <= Sign * target)
            Stop ??= Stop.Because(StopReason.Target, $"f = {Sign * Best.Value} reached the target {target}.");
        return true;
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
            Stop = new Stop(StopReason.Failed, $"The history could not be written: {exception.Message}");
        }
    }

    private Stop BudgetSpent()
    {
        string unit = problem.Budget == 1 ? "evaluation" : "evaluations";
        string failing = FailuresInRow < SeveralFailures
            ? ""
            : $" The last {FailuresInRow} failed: {evaluated[^1].Outcome.Failure}";
        return Stop.Because(StopReason.Budget, $"The budget of {problem.Budget} {unit} is spent.{failing}");
    }

    private static Stop Cancelled() => new(StopReason.Cancelled, "The run was cancelled.");
}
