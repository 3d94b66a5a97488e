namespace Dfo.Problems.Benchmarking;

/// <summary>
/// Minimizes the objective from the problem's start, until it stops by itself or the token is cancelled. A solver that
/// takes several outputs calls the problem's instead. Only Dfo has a result to return; the runner learns all else from
/// the calls.
/// </summary>
internal delegate MinimizeResult? SolverRun(
    TestProblem problem, Func<double[], double> objective, CancellationToken stop);

/// <summary>A contestant in a benchmark.</summary>
internal sealed record Solver(string Name, SolverRun Run)
{
    public const string DfoName = "dfo";

    /// <summary>Makes the run of a solver that may know the first gap, f0 − lowest, to set its tolerance.</summary>
    private Func<double, SolverRun>? Informed { get; init; }

    /// <summary>Dfo with the given options, and each problem's constraints.</summary>
    /// <param name="options">What all runs share.</param>
    /// <param name="share">If given, each run's tolerance is this share of its first gap, where that is known.</param>
    public static Solver Dfo(MinimizeOptions? options = null, double? share = null)
    {
        options ??= new();
        return new(DfoName, With(options))
        {
            Informed = gap => With(share * gap > 0 ? options with { Tolerance = share * gap } : options),
        };

        static SolverRun With(MinimizeOptions options) => (problem, objective, stop) => problem.Outputs is { } outputs
            ? Minimizer.MinimizeOutputs(outputs, problem.Start, problem.StatedIn(options), stop)
            : Minimizer.Minimize(objective, [.. problem.Start], problem.StatedIn(options), stop);
    }

    public Solver Knowing(double gap) => Informed is null ? this : this with { Run = Informed(gap) };
}
