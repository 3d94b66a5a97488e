using Dfo.Problems;

namespace Dfo.Cli.Flags;

/// <summary>A built-in problem as a blackbox.</summary>
internal sealed class BuiltInBlackbox(TestProblem problem) : IBlackbox
{
    /// <summary>The user's problem on this blackbox. The user's constraints are added to its own.</summary>
    public static UserProblem Solving(TestProblem builtIn, UserProblem problem)
    {
        var own = builtIn.StatedIn(new());
        var goal = problem.Goal;
        if (goal.Fit is not null && own.Outputs is null)
            throw new ArgumentException($"The problem {builtIn.Name} gives one number, so there is nothing to fit.");
        return problem with
        {
            Blackbox = new BuiltInBlackbox(builtIn),
            Goal = goal with
            {
                ObjectiveName = builtIn.Name,
                Outputs = own.Outputs,
                Objectives = goal is { Objective: null, Fit: null } ? own.Objectives : goal.Objectives,
                Constraints = own.Constraints?.Concat(goal.Constraints ?? []).ToArray() ?? goal.Constraints,
                Fit = goal.Fit ?? (goal.Objective is null ? own.Fit : null),
            },
        };
    }

    public Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken) => Task.FromResult(
        problem.Outputs is { } outputs
            ? Outcome.OfOutputs(outputs([.. trial.X]))
            : Outcome.Of(problem.Evaluate([.. trial.X])));
}
