using Dfo.Trials.History;
using static Dfo.Tests.Objectives;

namespace Dfo.Tests.Running;

public sealed class AsynchronousTests : IDisposable
{
    private const int Workers = 5;
    private static readonly MinimizeOptions Options = new() { Workers = Workers, Asynchronous = true };
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("plain")]
    [InlineData("constrained")]
    [InlineData("linear")]
    [InlineData("discrete")]
    [InlineData("logarithmic")]
    [InlineData("failing")]
    [InlineData("starts")]
    [InlineData("poll")]
    [InlineData("fit")]
    [InlineData("stochastic")]
    public void Every_kind_of_run_keeps_its_workers_busy_and_finds_the_minimum(string kind)
    {
        var noise = new Random(2);
        var bounded = Options with { Lower = [-6, -6], Upper = [6, 6], Outputs = ["u", "v"], Objective = "u^2 + v^2" };
        var (options, expected) = kind switch
        {
            "constrained" => (bounded with { Constraints = ["exp(u) <= exp(-1)"] }, (double[])[2, 1]),
            "linear" => (bounded with { Constraints = ["x1 == x2"] }, [2, 2]),
            "discrete" => (bounded with { Allowed = [AllowedValues.Multiples(0.7), null] }, [2.8, 1]),
            "logarithmic" => (bounded with { Lower = [0.01, 0.01], Logarithmic = [true, true] }, [3, 1]),
            "starts" => (bounded with { Starts = 3 }, [3, 1]),
            "poll" => (bounded with { Search = SearchStep.None, Budget = 3000 }, [3, 1]),
            "fit" => (bounded with { Objective = null, Outputs = null, Fit = new() }, [3, 1]),
            "stochastic" => (bounded with { Stochastic = true, Budget = 150 }, [3, 1]),
            _ => (bounded, [3, 1]),
        };
        var (result, open) = Simulate([0.5, 0.5], options, new Random(1), x => kind == "failing" && x[1] > 1.2 * x[0]
            ? Outcome.Failed("no mesh")
            : Outcome.OfOutputs([x[0] - 3 + (kind == "stochastic" ? 0.1 * (noise.NextDouble() - 0.5) : 0), x[1] - 1]));

        AssertNear(expected, result.X, kind == "stochastic" ? 0.2 : 1e-3);
        Assert.True(open.Average() > 0.8 * Workers, $"{open.Average()} workers were busy.");
        Assert.Equal(Enumerable.Range(1, result.Evaluations), result.History.Select(row => row.Number));
        if (kind == "stochastic") return;
        Assert.Equal(StopReason.Converged, result.Stop);
        Assert.Equal(result.Evaluations, result.History.DistinctBy(row => string.Join(' ', row.X)).Count());
    }

    [SeededProperty(MaxTest = 8)]
    public void Speculation_leaves_a_stochastic_run_the_draws_that_confirm_its_result(int seed)
    {
        var random = new Random(seed);
        var (result, _) = Simulate(
            [0, 0, 0], Options with { Stochastic = true, Budget = 100 }, random,
            x => Outcome.Of(Bowl([.. x]) + random.NextDouble()));

        Assert.Equal((StopReason.Budget, 100), (result.Stop, result.Evaluations));
        var confirming = result.History.Where(row => row.Phase == Phase.Check).CountBy(row => string.Join(' ', row.X));
        Assert.True(confirming.Any(point => point.Value >= 2), $"{result}");
    }

    [Fact]
    public void A_blackbox_that_never_works_gets_few_speculative_points()
    {
        var (result, _) = Simulate([0, 0], Options, new Random(1), _ => Outcome.Failed("no licence"));

        Assert.Equal(StopReason.Failed, result.Stop);
        Assert.InRange(result.Evaluations, 9, 30);
    }

    [SeededProperty(MaxTest = 6)]
    public void A_history_cut_anywhere_replays_to_the_trials_that_were_in_flight(int seed)
    {
        var random = new Random(seed);
        var options = Options with { History = folder.PathOf($"{seed}.csv"), Resume = true, Budget = 60 };
        List<string[]> inFlight = [];
        using (var run = new AskTell([-1.2, 1], options))
        {
            while (run.Ask() is { Count: > 0 } trials)
            {
                inFlight.Add(Describe(trials));
                var trial = trials[random.Next(trials.Count)];
                run.Tell(trial, Rosenbrock([.. trial.X]));
            }
        }

        int kept = random.Next(inFlight.Count);
        File.WriteAllLines(options.History, File.ReadAllLines(options.History)[..(kept + 1)]);
        using var resumed = new AskTell([-1.2, 1], options);

        Assert.Equal(60, inFlight.Count);
        Assert.Equal(inFlight[kept], Describe(resumed.Ask()));

        static string[] Describe(IEnumerable<Trial> trials) =>
            [.. trials.Select(trial => $"{trial.Number} {trial.Worker} {string.Join(' ', trial.X)}")];
    }

    [Fact]
    public void Resuming_with_other_workers_or_in_rounds_pays_for_nothing_twice()
    {
        var recorder = new Recorder(Rosenbrock);
        var options = Options with { History = folder.PathOf("run.csv"), Resume = true };
        MinimizeOptions[] runs =
        [
            options with { Budget = 20 }, options with { Budget = 40, Workers = 2 },
            options with { Budget = 60, Workers = 2 }, options with { Budget = 80, Asynchronous = false },
            options, options,
        ];
        var results = runs.Select(run => Minimizer.Minimize(recorder.Evaluate, [-1.2, 1, -1, 1], run)).ToList();

        Assert.Equal([20, 40, 60, 80], results.Take(4).Select(result => result.Evaluations));
        Assert.Equal(results[^2].Evaluations, recorder.Calls.Count);
        Assert.Equal(recorder.Calls.Count, recorder.Calls.DistinctBy(x => string.Join(' ', x)).Count());
        Assert.Equal(
            results[^1].History.Select(row => row.Number).Except(results[3].History.Skip(60).Select(row => row.Number)),
            File.ReadLines(Timings.PathBeside(options.History)).Skip(1).Select(line => line.Split(',')[0])
                .Select(int.Parse).Order());

        // Real threads end in any order, so the run may reach either of the function's minima, 0 and 3.70.
        Assert.True(results[^1].F is < 1e-4 or (> 3.70 and < 3.71), $"{results[^1]}");
    }

    [Fact]
    public async Task A_slow_evaluation_holds_up_no_other_worker_and_cancelling_it_records_no_failure()
    {
        using var cancellation = new CancellationTokenSource();
        int calls = 0;
        var options = Options with
        {
            Progress = progress =>
            {
                if (progress.Evaluations == 20) cancellation.Cancel();
            },
        };
        var result = await Minimizer.MinimizeAsync(
            async (x, token) =>
            {
                await Task.Delay(Interlocked.Increment(ref calls) == 2 ? Timeout.Infinite : 1, token);
                return Rosenbrock(x);
            },
            [-1.2, 1], options, cancellation.Token).WaitAsync(TimeSpan.FromMinutes(1));

        Assert.Equal((StopReason.Cancelled, 0), (result.Stop, result.Failures));
        Assert.InRange(result.Evaluations, 20, 20 + Workers);
        Assert.Equal(result.History.Min(row => row.Outcome.Value), result.F);
    }

    /// <summary>Ends a random one of the open trials each time, and notes how many there were.</summary>
    private static (MinimizeResult Result, List<int> Open) Simulate(
        double[] start, MinimizeOptions options, Random random, Func<IReadOnlyList<double>, Outcome> evaluate)
    {
        using var run = new AskTell(start, options);
        List<int> open = [];
        while (run.Ask() is { Count: > 0 } trials)
        {
            Assert.Equal(
                trials.Count, trials.Select(trial => trial.Worker).Intersect(Enumerable.Range(0, Workers)).Count());
            open.Add(trials.Count);
            var trial = trials[random.Next(trials.Count)];
            run.Tell(trial, evaluate(trial.X));
        }

        return (run.Finish(), open);
    }
}
