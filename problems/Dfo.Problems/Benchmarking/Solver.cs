namespace Dfo.Problems.Benchmarking;

/// <summary>
/// Minimizes the objective from the problem's start, until it stops by itself or the token is cancelled. Only Dfo has a
/// result to return; the runner learns all else from the calls.
/// </summary>
internal delegate MinimizeResult? SolverRun(
    TestProblem problem, Func<double[], double> objective, CancellationToken stop);

/// <summary>A contestant in a benchmark.</summary>
internal sealed record Solver(string Name, SolverRun Run)
{
    public const string DfoName = "dfo";

    /// <summary>Dfo with the given options, and each problem's constraints.</summary>
    public static Solver Dfo(MinimizeOptions? options = null) => new(DfoName, (problem, objective, stop) =>
    {
        var constrained = (options ?? new()) with
        {
            Lower = problem.Lower,
            Upper = problem.Upper,
            Linear = problem.Linear,
        };
        return Minimizer.Minimize(objective, [.. problem.Start], constrained, stop);
    });
}
