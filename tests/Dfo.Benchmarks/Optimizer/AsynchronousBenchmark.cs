using System.Globalization;
using Dfo.Problems;
using Dfo.Problems.Benchmarking;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Dfo.Benchmarks.Optimizer;

/// <summary>
/// Asynchronous workers beside rounds, on a simulated clock with lognormal run times. The real schedulers run, through
/// <see cref="AskTell"/>, and Dfo's own work takes no time.
/// </summary>
internal sealed class AsynchronousBenchmark : IBenchmark
{
    private const double Tolerance = 1e-3, Sigma = 1, LeastBusy = 0.9, MostTime = 0.6;

    public string Name => "asynchronous";

    public string Summary =>
        "Time to τ = 1e-3 beside rounds, on a simulated clock: asynchronous [SEED [EVERY-NTH-PROBLEM [WORKERS…]]]";

    public bool Run(string[] arguments)
    {
        int[] numbers = Array.ConvertAll(arguments, text => int.Parse(text, CultureInfo.InvariantCulture));
        int seed = numbers is [var first, ..] ? first : 1, every = numbers is [_, var second, ..] ? second : 1;
        bool met = true;
        foreach (string suite in (string[])["more-wild", "hs-nonlinear"])
        {
            var problems = ProblemCatalog.Suite(suite).Where((_, k) => k % every == 0).ToList();
            foreach (int workers in numbers.Length > 2 ? numbers[2..] : [4, 8, 32])
                met &= Compare(suite, problems, new() { Workers = workers }, seed);
        }

        return met;
    }

    private static bool Compare(string suite, List<TestProblem> problems, MinimizeOptions options, int seed)
    {
        var runs = problems.Select((problem, k) => (
            Rounds: Simulate(problem, options, new Random((1000 * seed) + k)),
            Free: Simulate(problem, options with { Asynchronous = true }, new Random((1000 * seed) + k)))).ToList();
        var both = runs.Where(run => run.Rounds.IsSolved && run.Free.IsSolved).ToList();
        double time = both.Select(run => run.Free.Time / run.Rounds.Time).GeometricMean();
        double evaluations = both.Select(run => run.Free.Evaluations / run.Rounds.Evaluations).GeometricMean();
        double busy = runs.Average(run => run.Free.Busy);
        Console.WriteLine($"{suite}, {options.Workers} workers: {busy:p1} busy (target ≥ {LeastBusy:p0}; rounds "
            + $"{runs.Average(run => run.Rounds.Busy):p0}), {time:f2} of the time (target ≤ {MostTime}), "
            + $"{evaluations:f2} times the evaluations, {runs.Count(run => run.Free.IsSolved)} of {runs.Count} solved "
            + $"(rounds: {runs.Count(run => run.Rounds.IsSolved)})");
        return busy >= LeastBusy && time <= MostTime && both.Count >= 0.9 * runs.Count;
    }

    /// <summary>Runs until an evaluation that reaches the goal has ended, or the search has.</summary>
    private static Cost Simulate(TestProblem problem, MinimizeOptions options, Random random)
    {
        double lowest = Progress.Lowest(problem), goal = lowest + (Tolerance * (Progress.First(problem) - lowest));
        int budget = ResultRow.BudgetInGradients * (problem.Size + 1) * Math.Max(1, options.Workers / 4);
        using var run = new AskTell(problem.Start, problem.StatedIn(options with { Budget = budget }));
        Dictionary<Trial, double> ends = [];
        double now = 0, worked = 0;
        int evaluations = 0;
        bool isSolved = false;
        while (!isSolved && run.Ask() is { Count: > 0 } open)
        {
            foreach (var fresh in open.Where(trial => !ends.ContainsKey(trial)))
                ends[fresh] = now + LogNormal.Sample(random, 0, Sigma);
            var (trial, end) = ends.MinBy(pair => pair.Value);
            (worked, now, evaluations) = (worked + (ends.Count * (end - now)), end, evaluations + 1);
            ends.Remove(trial);
            double[] x = [.. trial.X];
            isSolved = Progress.At(problem, x) <= goal && Progress.IsAllowed(problem, x);
            run.Tell(trial, problem.Outputs is { } all ? Outcome.OfOutputs(all(x)) : Outcome.Of(problem.Evaluate(x)));
        }

        return new(isSolved, now, evaluations, worked / (now * options.Workers));
    }

    private sealed record Cost(bool IsSolved, double Time, double Evaluations, double Busy);
}
