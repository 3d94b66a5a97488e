using Dfo.Cli.Output;
using Dfo.Running;

namespace Dfo.Cli.Commands;

/// <summary>A blackbox under a check, with progress and failures shown.</summary>
internal sealed class WatchedBlackbox(IBlackbox blackbox, RunDisplay display) : IBlackbox
{
    private int successes, failures;
    private string? firstFailure, abort;

    /// <summary>Why the check counts as failed, or null: it could not go on, or no evaluation succeeded.</summary>
    public string? Fault => abort ?? (successes == 0 ? firstFailure : null);

    public async Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken)
    {
        var outcome = await blackbox.EvaluateAsync(trial, cancellationToken);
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
        return outcome;
    }
}
