using Dfo.Curvature;
using Dfo.DirectSearch;
using Dfo.Spaces;
using Dfo.Strategies;
using Dfo.Strategies.Fronts;
using Dfo.Trials;
using Dfo.Trials.History;

namespace Dfo.Running;

/// <summary>
/// One run of the optimizer under any driver. Constructing it checks the input and opens the history.
/// </summary>
internal sealed class Study
{
    private readonly Problem problem;
    private readonly Scheduler scheduler;
    private Evaluator evaluator;

    public Study(IEnumerable<double> start, MinimizeOptions? options, Driver driver, CancellationToken token)
        : this(
            new Problem(start, options ?? new()), options?.Asynchronous == true ? Drivers.Detached(driver) : driver,
            token)
    {
    }

    /// <summary>In an asynchronous run this driver must not block.</summary>
    public Study(Problem problem, Driver driver, CancellationToken token)
        : this(problem, Schedule(problem, driver, token))
    {
    }

    public Study(Problem problem, Scheduler scheduler)
    {
        (this.problem, this.scheduler, evaluator) = (problem, scheduler, EvaluatorOf(problem, scheduler));
        scheduler.Entered = Report;
    }

    /// <summary>Refuses what only the search would find wrong with a problem.</summary>
    public static void Check(Problem problem)
    {
        if (problem.Options.Starts > 1) _ = new Ranges(problem);
    }

    /// <summary>
    /// Runs on the thread pool, so that no continuation waits for the caller's synchronization context.
    /// </summary>
    public Task<MinimizeResult> InBackground() => Task.Run(RunAsync);

    /// <summary>Stays on the caller's thread if the run waits for nothing but a blocking driver.</summary>
    public Task<MinimizeResult> ToEndAsync() => scheduler is PoolScheduler ? InBackground() : RunAsync();

    private static Evaluator EvaluatorOf(Problem problem, Scheduler scheduler) =>
        new(problem, problem.Goal.HasRuns ? new CaseScheduler(problem, scheduler) : scheduler);

    private static Scheduler Schedule(Problem problem, Driver driver, CancellationToken token)
    {
        Check(problem);
        if (problem.Goal.HasRuns) driver = Drivers.OfCases(driver, problem.Goal.Shown);
        var options = problem.Options;
        var history = options.History is { } path
            ? HistoryFile.Open(path, problem.Identity, options.Resume, options.Logger)
            : null;
        return options.Asynchronous
            ? new PoolScheduler(problem, driver, history, token)
            : new RoundScheduler(problem, driver, history, token);
    }

    private async Task<MinimizeResult> RunAsync()
    {
        using (scheduler)
        {
            scheduler.WarmStart(problem.WarmStart);
            StopAtTarget();
            Ending ending;
            do
            {
                // A design whose failed run has been withdrawn is open again.
                if (problem.Goal.HasRuns && scheduler.Ledger.Withdrawals > 0)
                    evaluator = EvaluatorOf(problem, scheduler);
                ending = await Strategy.RunAsync(evaluator);
            }
            while (await IsOvertakenAsync()
                || scheduler.WithdrawRecordedOutage(ending.Stop) || scheduler.AdoptUnreplayed());

            var result = Results.Of(evaluator, scheduler, WithoutUnfoundedVerdict(AtBest(ending)));
            scheduler.Finish(result);
            return result;
        }
    }

    /// <summary>
    /// Waits for the trials that were in flight when the search ended, and says whether one of them is better than all
    /// that it knew. One random draw cannot show that.
    /// </summary>
    private async ValueTask<bool> IsOvertakenAsync()
    {
        var best = evaluator.Best;
        await scheduler.DrainAsync();
        return !problem.Options.Stochastic && !problem.Goal.HasSeveralObjectives
            && evaluator.Best?.UserPoint != best?.UserPoint;
    }

    /// <summary>A search that was stopped has not looked at the trials that ended last.</summary>
    private Ending AtBest(Ending ending) =>
        problem.Goal.HasSeveralObjectives ? Knee.Review(evaluator, ending)
        : scheduler is { IsAsynchronous: true, Stop: not null } && !problem.Options.Stochastic
        && evaluator.Best is { } best && best.UserPoint != ending.Point?.UserPoint
            ? new(ending.Stop, best) { Minima = ending.Minima, Alternatives = ending.Alternatives }
            : ending;

    /// <summary>Finite differences hold only at the points for which they were planned.</summary>
    private Ending WithoutUnfoundedVerdict(Ending ending) =>
        ending.Curvature is { } verdict
        && scheduler.Ledger.Paid.Any(row => row.Phase == Phase.Check && scheduler.Ledger.IsSubstitute(row.Point))
            ? ending with
            {
                Curvature = new CurvatureResult
                {
                    Verdict = Verdict.Inconclusive,
                    Evaluations = verdict.Evaluations,
                    Message = "Some of the check's trials were run at other settings than it asked for.",
                },
                Multipliers = null,
                Exchange = null,
                BoundPrices = null,
                Fit = null,
            }
            : ending;

    private void Report(EvaluatedPoint row)
    {
        (evaluator.Scheduler as CaseScheduler)?.CatchUp();
        StopAtTarget();
        problem.Options.Progress?.Invoke(MinimizeProgress.After(row, evaluator, problem.Budget, scheduler.Ledger));
    }

    /// <summary>One random draw proves nothing, so a stochastic search judges its target itself.</summary>
    private void StopAtTarget()
    {
        int sign = problem.Goal.Sign;
        if (problem.Options is { Target: { } target, Stochastic: false } && evaluator.Best is { IsGiven: false } best
            && best.Value <= sign * target && evaluator.IsFeasible(best))
        {
            scheduler.StopFor(new(Cause.Target, sign * best.Value, target));
        }
    }
}
