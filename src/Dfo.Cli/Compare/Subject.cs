using Dfo.Cli.Flags;
using Dfo.Problems;

namespace Dfo.Cli.Compare;

/// <summary>A blackbox to compare the variants on, with its point and constraints.</summary>
internal sealed record Subject(string Name, IBlackbox Blackbox, double[] X, MinimizeOptions Options)
{
    public static Subject Of(TestProblem problem) => new(
        problem.Name, new BuiltInBlackbox(problem), [.. problem.Start],
        new() { Lower = problem.Lower, Upper = problem.Upper, Linear = problem.Linear });

    /// <summary>At a single point the variables are scaled as <c>dfo check</c> scales them.</summary>
    public static Subject Of(UserProblem problem, bool forOptimizing) => new(
        problem.ObjectiveName,
        problem.Blackbox!,
        problem.Start,
        forOptimizing
            ? problem.MinimizeOptions
            : problem.MinimizeOptions with { Scale = problem.CheckOptions.Scale, Logarithmic = null });
}
