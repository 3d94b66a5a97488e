using Dfo.Problems;

namespace Dfo.Cli.Flags;

/// <summary>A built-in problem as a blackbox.</summary>
internal sealed class BuiltInBlackbox(TestProblem problem) : IBlackbox
{
    public Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken) =>
        Task.FromResult(Outcome.Of(problem.Evaluate([.. trial.X])));
}
