using System.Diagnostics;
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

    private readonly Cache cache = new(problem.Goal);
    private readonly Deadline deadline = new(problem.Options.TimeLimit);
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

    /// <summary>For each escape, the number of the evaluation at which it ended.</summary>
    public IReadOnlyList<int> Escapes => escapes;

    /// <summary>For each evaluation, how many rounds had been run by its end.</summary>
    public IReadOnlyList<int> Rounds => rounds;

    /// <summary>The lowest feasible point, or while there is none, the least infeasible.</summary>
    public Sample? Best => cache.Best;

    /// <summary>Told of each known point that is asked for, whether or not it was paid for now.</summary>
    public Action<Sample>? Answered { get; set; }

    /// <summary>Set once the gateway will evaluate nothing more.</summary>
    public Stop? Stop { get; private set; }

    public int FailuresInRow { get; private set; }

    public int Paid => evaluated.Count;

    public int BatchSize => problem.Options.Workers;

    public bool Exhausted => Stop is not null;

    private int Sign => problem.Goal.Sign;

    public Sample? Find(double[] point) => cache.Find(problem.Variables.ToUser(point));

    public bool Knows(double[] point) => Find(point) is not null;

    public bool IsFeasible(Sample? sample) =>
        sample is { Failed: false } && problem.Conflict is null && problem.Goal.Tolerances.AreMet(sample.Rows);

    public async ValueTask<double> ValueAsync(double[] point) => (await ValuesAsync([point]))[0];

    /// <summary>The objective alone, signed so that lower is better.</summary>
    public async ValueTask<double[]> ValuesAsync(IReadOnlyList<double[]> points) =>
        Array.ConvertAll(await SamplesAsync(points), sample => sample?.Value ?? double.NaN);

    /// <summary>What is known at each point; null for one that is outside the region or was declined.</summary>
    public async ValueTask<Sample?[]> SamplesAsync(IReadOnlyList<double[]> points)
    {
        await EvaluateAsync(points, repeats: false);
        var samples = new Sample?[points.Count];
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = cache.Find(userPoints[i]);
            if (samples[i] is { Failed: false } sample) Answered?.Invoke(sample);
        }

        return samples;
    }

    /// <summary>Pays for each point, known or not. A stochastic run pools the draws of one point.</summary>
    public ValueTask DrawAsync(IReadOnlyList<double[]> points) => EvaluateAsync(points, repeats: true);

    /// <summary>Takes in points whose values are known from elsewhere, at no cost.</summary>
    public void WarmStart(IReadOnlyList<KnownPoint> known)
    {
        int trailing = known.Reverse().TakeWhile(point => point.Outcome.Failure is not null).Count();
        int unused = known.SkipLast(trailing < SeveralFailures ? 0 : trailing)
            .Count(point => !Remember(point.Point, Judge(point.Point, point.Outcome)));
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

    /// <summary>Stores and logs how the run ended.</summary>
    public void Finish(MinimizeResult result)
    {
        Store(file => file.Finish(result));
        logger.Stopped(result.Stop, result.Message);
    }

    private async ValueTask EvaluateAsync(IReadOnlyList<double[]> points, bool repeats)
    {
        userPoints.Clear();
        for (int i = 0; i < points.Count; i++)
        {
            double[] userPoint = problem.Variables.ToUser(points[i]);
            userPoints.Add(userPoint);
            bool isNew = repeats || (cache.Find(userPoint) is null && !round.Holds(userPoint));
            if (isNew && IsInRegion(points[i], userPoint) && !IsStopped())
                round.Add(new Trial(lastNumber + 1 + round.Count, Phase, userPoint, round.Count), points[i]);
            if (round.Count == BatchSize || (round.Count > 0 && i == points.Count - 1)) await RunRoundAsync();
        }
    }

    private bool IsInRegion(double[] point, double[] userPoint) =>
        problem.Variables.UserRegion.Contains(userPoint)
        && (!problem.Variables.HasLogarithms || problem.Variables.Region.Contains(point));

    private bool IsStopped()
    {
        if (token.IsCancellationRequested) Stop ??= Cancelled();
        if (replay.Count == 0) Stop ??= deadline.Passed();
        return Exhausted;
    }

    /// <summary>Where formulas state everything, a known point's stored value is not needed.</summary>
    private Outcome Judge(double[] userPoint, Outcome outcome) =>
        problem.Goal.Judge(
            userPoint, problem.Goal.Statement.Layout.Names is [] && !outcome.EndsRun ? Outcome.OfOutputs([]) : outcome);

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
            long began = Stopwatch.GetTimestamp();
            await driver(round.Fresh, Finished);
            deadline.RoundEnded(began);
            Store(file => file.EndBatch());
        }

        for (int k = 0; k < covered; k++)
        {
            if (round.Rows[k] is not { } row) continue;
            double[] point = problem.Variables.HasLogarithms ? [.. round.Points[k]] : row.Point;
            foreach (int i in problem.Variables.Lattice.Discrete)
                point[i] = problem.Variables.ToSearch(i, row.Point[i]);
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
        outcome = Judge(trial.Point, outcome);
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
        if (isRecorded) row = new EvaluatedPoint(row.Number, row.Phase, row.Point, Judge(row.Point, row.Outcome));
        evaluated.Add(row);
        rounds.Add(roundCount);
        lastNumber = Math.Max(lastNumber, row.Number);
        Remember(row.Point, row.Outcome, point);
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
            problem.Budget)
        { Feasible = IsFeasible(Best) });
    }

    private bool Remember(double[] userPoint, Outcome outcome, double[]? point = null)
    {
        if (point is null)
        {
            point = problem.Variables.ToSearch(userPoint);
            if (!IsInRegion(point, userPoint) || !problem.Variables.Lattice.Contains(userPoint)) return false;
        }

        cache.Add(new Sample(point, Sign * outcome.Value, userPoint, outcome.Reading), problem.Options.Stochastic);
        if (problem.Options.Target is { } target && !problem.Options.Stochastic
            && Best?.Value <= Sign * target && IsFeasible(Best))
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
