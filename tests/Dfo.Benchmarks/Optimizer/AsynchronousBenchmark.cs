using System.Globalization;
using Dfo.Problems;
using Dfo.Problems.Benchmarking;
using Dfo.Running;
using Dfo.Spaces;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Dfo.Benchmarks.Optimizer;

/// <summary>
/// Asynchronous workers beside rounds, on a simulated clock with lognormal run times. The real schedulers run, and
/// Dfo's own work takes no time.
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
        Console.WriteLine(
            $"Targets to τ: at least {100 * LeastBusy}% busy, and at most {MostTime} of the rounds' time");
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
        var both = runs.Where(run => run.Rounds.Solved is not null && run.Free.Solved is not null).ToList();
        Console.WriteLine($"{suite}, {options.Workers} workers: {runs.Count(run => run.Free.Solved is not null)} of "
            + $"{runs.Count} solved (rounds: {runs.Count(run => run.Rounds.Solved is not null)}), "
            + $"{runs.Count(run => run.Free.HasConverged)} converged ({runs.Count(run => run.Rounds.HasConverged)})");
        var (busy, time) = Print("to τ", run => run.Solved);
        Print("to the end", run => run.Whole);
        return busy >= LeastBusy && time <= MostTime && both.Count >= 0.9 * runs.Count;

        (double Busy, double Time) Print(string span, Func<Trace, Cost> cost)
        {
            var costs = both.ConvertAll(run => (Rounds: cost(run.Rounds), Free: cost(run.Free)));
            double busy = costs.Average(pair => pair.Free.Busy);
            double time = costs.Select(pair => pair.Free.Time / pair.Rounds.Time).GeometricMean();
            double evaluations = costs.Select(pair => pair.Free.Evaluations / pair.Rounds.Evaluations).GeometricMean();
            Console.WriteLine($"  {span}: {100 * busy:f1}% busy "
                + $"(rounds: {100 * costs.Average(pair => pair.Rounds.Busy):f0}%), "
                + $"{time:f2} of the time, {evaluations:f2} times the evaluations");
            return (busy, time);
        }
    }

    private static Trace Simulate(TestProblem problem, MinimizeOptions options, Random random)
    {
        double lowest = Progress.Lowest(problem), goal = lowest + (Tolerance * (Progress.First(problem) - lowest));
        int budget = ResultRow.BudgetInGradients * (problem.Size + 1) * Math.Max(1, options.Workers / 4);
        var stated = new Problem(problem.Start, problem.StatedIn(options with { Budget = budget }));
        PriorityQueue<(Trial, Action<Trial, Outcome>), double> running = new();
        double now = 0, worked = 0;
        int evaluations = 0;
        Cost solved = null;
        var result = new Study(stated, Drive, CancellationToken.None).ToEndAsync().GetAwaiter().GetResult();
        return new(solved, SoFar(), result.Stop == StopReason.Converged);

        Cost SoFar() => new(now, evaluations, worked / (now * options.Workers));

        // A round ends with its last trial, and an asynchronous run goes on after the first.
        Task Drive(IReadOnlyList<Trial> fresh, Action<Trial, Outcome> finished)
        {
            foreach (var trial in fresh) running.Enqueue((trial, finished), now + LogNormal.Sample(random, 0, Sigma));
            do EndNext();
            while (running.Count > 0 && !options.Asynchronous);
            return Task.CompletedTask;
        }

        void EndNext()
        {
            running.TryDequeue(out var next, out double end);
            var (trial, finished) = next;
            double[] x = [.. trial.X];
            (worked, now, evaluations) = (worked + ((running.Count + 1) * (end - now)), end, evaluations + 1);
            if (Progress.At(problem, x) <= goal && Progress.IsAllowed(problem, x)) solved ??= SoFar();
            finished(trial, problem.Outputs is { } all ? Outcome.OfOutputs(all(x)) : Outcome.Of(problem.Evaluate(x)));
        }
    }

    private sealed record Cost(double Time, double Evaluations, double Busy);

    /// <summary>The cost until an evaluation reached the goal, if one did, and that of the whole run.</summary>
    private sealed record Trace(Cost Solved, Cost Whole, bool HasConverged);
}
