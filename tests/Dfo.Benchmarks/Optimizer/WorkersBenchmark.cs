using Dfo.Problems;
using Dfo.Problems.Benchmarking;
using MathNet.Numerics.Statistics;

namespace Dfo.Benchmarks.Optimizer;

/// <summary>What more workers save in sequential rounds, and what they cost in evaluations.</summary>
internal sealed class WorkersBenchmark : IBenchmark
{
    private const double Tolerance = 1e-3, Target = 0.5;

    public string Name => "workers";

    public string Summary => "Rounds and evaluations on Moré–Wild at τ = 1e-3 with 2, 4 and 8 workers, relative to one";

    public bool Run(string[] arguments)
    {
        var problems = ProblemCatalog.Suite("more-wild");
        var alone = problems.Select(problem => Cost(problem, 1)).ToList();
        bool met = true;
        foreach (int workers in new[] { 2, 4, 8 })
        {
            var costs = problems.Select(problem => Cost(problem, workers)).ToList();
            double rounds = costs.Zip(alone, (a, b) => a.Rounds / b.Rounds).GeometricMean();
            double evaluations = costs.Zip(alone, (a, b) => a.Evaluations / b.Evaluations).GeometricMean();
            Console.WriteLine($"{workers} workers: {rounds:f2} of the rounds"
                + $"{(workers == 4 ? $" (target ≤ {Target})" : "")}, "
                + $"{evaluations:f2} times the evaluations, {costs.Count(cost => cost.IsSolved)} solved "
                + $"(one worker: {alone.Count(cost => cost.IsSolved)})");
            met &= workers != 4 || rounds <= Target;
        }

        return met;
    }

    /// <summary>An unsolved problem counts as twice the budget, in rounds too.</summary>
    private static (double Rounds, double Evaluations, bool IsSolved) Cost(TestProblem problem, int workers)
    {
        double[] start = [.. problem.Start];
        int budget = ResultRow.BudgetInGradients * (problem.Size + 1);
        double target = problem.Minimum + (Tolerance * (problem.Evaluate(start) - problem.Minimum));
        var result = Minimizer.Minimize(
            problem.Evaluate, start, new() { Workers = workers, Target = target, Budget = budget });
        return result.Stop == StopReason.Target
            ? (result.Rounds[^1], result.Evaluations, true)
            : (2 * budget, 2 * budget, false);
    }
}
