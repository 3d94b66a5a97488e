using Dfo.Cli.Flags;
using Dfo.Cli.Output;
using Dfo.Evaluation;

namespace Dfo.Cli.Commands;

/// <summary>
/// A problem's objective as a check sees it: negated if it is maximized, with progress and failures shown.
/// </summary>
internal sealed class WatchedBlackbox(UserProblem problem, RunDisplay display) : IBlackbox
{
    private int successes, failures;
    private string? firstFailure, abort;

    /// <summary>Why the check counts as failed, or null: it could not go on, or no evaluation succeeded.</summary>
    public string? Fault => abort ?? (successes == 0 ? firstFailure : null);

    public async Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken)
    {
        var outcome = await problem.Blackbox.EvaluateAsync(trial, cancellationToken);
        if (outcome.EndsRun) abort = outcome.Failure;
        else if (outcome.Failure is { } reason)
        {
            Interlocked.Increment(ref failures);
            firstFailure ??= $"No evaluation succeeded: {reason}";
            display.Failed(trial.Number, reason);
        }
        else
        {
            Interlocked.Increment(ref successes);
            display.Evaluated(trial.Number, trial.Phase, outcome.Value);
        }

        display.Show(() => $"{successes + failures} evaluations{Words.Failures(failures)}");
        return problem.Maximize && outcome.Failure is null ? Outcome.Of(-outcome.Value) : outcome;
    }
}
