using Dfo.Problems;
using Dfo.Problems.Benchmarking;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Dfo.Benchmarks.Peers;

/// <summary>The peers that can run in this process, with tolerances so tight that none quits early.</summary>
internal static class LivePeers
{
    public static Solver Newuoa { get; } = Powell("nlopt-newuoa", Nlopt.Newuoa);

    public static Solver Bobyqa { get; } = Powell("nlopt-bobyqa", Nlopt.Bobyqa);

    public static Solver Slsqp { get; } = new("nlopt-slsqp", (problem, _, stop) =>
    {
        Nlopt.Slsqp(problem, Budget(problem), stop);
        return null;
    });

    public static Solver Lmdif { get; } = new("minpack-lmdif", (problem, _, stop) =>
    {
        Minpack.Fit(problem.Outputs, [.. problem.Start], stop);
        return null;
    });

    /// <summary>
    /// Math.NET's method knows no constraints, so it is told that infeasible points are infinitely bad.
    /// </summary>
    public static Solver NelderMead { get; } = new("mathnet-nelder-mead", (problem, objective, stop) =>
    {
        var function = ObjectiveFunction.Value(point =>
        {
            stop.ThrowIfCancellationRequested();
            double[] x = [.. point];
            return problem.Region.Contains(x) && objective(x) is var value && !double.IsNaN(value)
                ? value
                : double.MaxValue;
        });
        try
        {
            NelderMeadSimplex.Minimum(
                function, Vector<double>.Build.DenseOfEnumerable(problem.Start), 0, Budget(problem));
        }
        catch (Exception error) when (error is OperationCanceledException or MaximumIterationsException)
        {
            // Exceptions are its only ways to stop; the runner has seen every value.
        }

        return null;
    });

    /// <summary>Those that accept the problems' constraints. None takes linear ones, or whole numbers.</summary>
    public static IReadOnlyList<Solver> For(IReadOnlyList<TestProblem> problems)
    {
        if (problems.Any(problem => problem.Linear.Count > 0 || problem.Integers is not null)) return [];
        if (problems.Any(problem => problem.Limits.Count > 0)) return [Slsqp];
        if (problems.All(problem => problem.Loss == Loss.Squares)) return [Lmdif];
        bool hasBounds = problems.Any(problem => problem.Lower.Concat(problem.Upper).Any(double.IsFinite));
        return hasBounds ? [Bobyqa, NelderMead] : [Newuoa, Bobyqa, NelderMead];
    }

    private static int Budget(TestProblem problem) => ResultRow.BudgetInGradients * (problem.Size + 1);

    private static Solver Powell(string name, string algorithm) => new(name, (problem, objective, stop) =>
    {
        Nlopt.Minimize(
            algorithm, objective, [.. problem.Start], Budget(problem), [.. problem.Lower], [.. problem.Upper], stop);
        return null;
    });
}
