using Dfo.DirectSearch;
using Dfo.DirectSearch.Starts;
using Dfo.Spaces;
using Dfo.Trials;
using Dfo.Trials.History;

namespace Dfo.Running;

/// <summary>One run of the optimizer under any driver. Constructing it checks the input and opens the history.</summary>
internal sealed class Study
{
    private readonly Problem problem;
    private readonly IHistory? history;
    private readonly Scheduler scheduler;
    private readonly Evaluator evaluator;

    public Study(IEnumerable<double> start, MinimizeOptions? options, Driver driver, CancellationToken token)
    {
        problem = new Problem(start, options ?? new());
        if (problem.Options.Starts > 1) _ = new Ranges(problem);
        if (problem.Options.History is { } path)
            history = HistoryFile.Open(path, problem.Identity, problem.Options.Resume, problem.Options.Logger);
        scheduler = new Scheduler(problem, driver, history, token) { Entered = Report };
        evaluator = new Evaluator(problem, scheduler);
    }

    /// <summary>
    /// Runs on the thread pool, so that no continuation waits for the caller's synchronization context.
    /// </summary>
    public Task<MinimizeResult> InBackground() => Task.Run(ToEndAsync);

    public async Task<MinimizeResult> ToEndAsync()
    {
        using (history)
        {
            scheduler.WarmStart(problem.WarmStart);
            StopAtTarget();
            Ending ending;
            do
            {
                ending = await Optimizer.RunAsync(problem, evaluator);
            }
            while (scheduler.WithdrawRecordedOutage(ending.Stop) || scheduler.AdoptUnreplayed());

            var result = Results.Of(evaluator, scheduler, ending);
            scheduler.Finish(result);
            return result;
        }
    }

    private void Report(EvaluatedPoint row)
    {
        StopAtTarget();
        if (problem.Options.Progress is not { } progress) return;
        var best = evaluator.Best;
        progress(new MinimizeProgress(
            row,
            Array.AsReadOnly(best?.UserPoint ?? problem.UserStart),
            problem.Goal.Sign * best?.Value ?? double.NaN,
            scheduler.Ledger.Failures,
            problem.Budget)
        { Feasible = evaluator.IsFeasible(best) });
    }

    /// <summary>One random draw proves nothing, so a stochastic search judges its target itself.</summary>
    private void StopAtTarget()
    {
        int sign = problem.Goal.Sign;
        if (problem.Options is { Target: { } target, Stochastic: false } && evaluator.Best is { } best
            && best.Value <= sign * target && evaluator.IsFeasible(best))
        {
            scheduler.StopFor(new(Cause.Target, sign * best.Value, target));
        }
    }
}
