using Dfo.Curvature;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using Microsoft.Extensions.Logging;
using static Dfo.Tests.Objectives;

namespace Dfo.Tests;

public class MinimizerTests
{
    public static TheoryData<MinimizeOptions, string> BadOptions => new()
    {
        { new() { Budget = 0 }, "budget must be at least 1" },
        { new() { Workers = 0 }, "Workers must be" },
        { new() { Lower = [0] }, "1 lower bounds for 2 variables" },
        { new() { Lower = [0, 3], Upper = [5, 2] }, "variable 2" },
        { new() { Scale = [1, 0] }, "scale of x2" },
        { new() { Names = ["a", "a"] }, "named a" },
        { new() { Noise = -1 }, "noise" },
        { new() { Lipschitz = double.NaN }, "Lipschitz" },
        { new() { Resume = true }, "history" },
        { new() { Logarithmic = [true, false] }, "must be positive" },
        { new() { Nesa = new() { Permutation = [0, 0] } }, "permutation" },
        { new() { Linear = [new([1, 1, 1], 0, 1)] }, "3 coefficients" },
        { new() { WarmStart = [new([1], 0)] }, "Warm-start point 1" },
    };

    [SeededProperty(MaxTest = 150)]
    public void Counts_are_true_and_no_call_is_repeated_out_of_bounds_or_over_budget(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 6), budget = random.Next(1, 150);
        double[] start = Draw(() => (4 * random.NextDouble()) - 2), phases = Draw(() => 6 * random.NextDouble());
        double[] lower = [.. start.Zip(Draw(Room), (x, room) => x - room)];
        double[] upper = [.. start.Zip(Draw(Room), (x, room) => x + room)];
        double failing = random.Next(2) == 0 ? 0.9 : 2;
        var recorder = new Recorder(x => Math.Sin(9 * x.Sum()) > failing
            ? double.NaN
            : Bowl(x) + x.Zip(phases, (v, p) => Math.Sin((2 * v) + p)).Sum());
        var options = new MinimizeOptions
        {
            Lower = lower,
            Upper = upper,
            Budget = budget,
            Search = (SearchStep)random.Next(2),
            Workers = random.Next(1, 4),
        };

        var result = Minimizer.Minimize(recorder.Evaluate, start, options);

        Assert.InRange(recorder.Calls.Count, 1, budget);
        Assert.Equal(recorder.Calls.Count, result.Evaluations);
        Assert.Equal(recorder.Calls.Count, result.EvaluationsByPhase.Values.Sum());
        Assert.Equal(recorder.Calls.Count, recorder.Calls.DistinctBy(x => string.Join(' ', x)).Count());
        Assert.All(
            recorder.Calls, x => Assert.All(Enumerable.Range(0, n), i => Assert.InRange(x[i], lower[i], upper[i])));
        Assert.Equal(recorder.Values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Min(), result.F);

        double[] Draw(Func<double> next) => [.. Enumerable.Range(0, n).Select(_ => next())];
        double Room() => new[] { 0, 1e-9, 0.3, 2, double.PositiveInfinity }[random.Next(5)];
    }

    [Theory]
    [MemberData(nameof(BadOptions), DisableDiscoveryEnumeration = true)]
    public void Bad_options_are_refused_before_any_call(MinimizeOptions options, string cause)
    {
        var recorder = new Recorder(Bowl);

        var error = Assert.Throws<ArgumentException>(() => Minimizer.Minimize(recorder.Evaluate, [0, 2.5], options));
        Assert.Contains(cause, error.Message);
        Assert.Empty(recorder.Calls);
    }

    [Fact]
    public void Too_many_variables_are_refused() =>
        Assert.Contains(
            "the limit is 1000",
            Assert.Throws<ArgumentException>(() => Minimizer.Minimize(Bowl, new double[1001])).Message);

    [Fact]
    public void Stops_at_the_first_value_that_reaches_the_target()
    {
        var recorder = new Recorder(Rosenbrock);
        var result = Minimizer.Minimize(recorder.Evaluate, [-1.2, 1], new() { Target = 0.5 });

        Assert.Equal(StopReason.Target, result.Stop);
        Assert.Equal(recorder.Values.Count - 1, recorder.Values.FindIndex(value => value <= 0.5));
    }

    [Fact]
    public void A_budget_that_ends_in_the_check_says_what_it_would_take()
    {
        var whole = Minimizer.Minimize(Bowl, new double[6]);
        var cut = Minimizer.Minimize(Bowl, new double[6], new() { Budget = whole.Evaluations - 15 });

        Assert.Equal((StopReason.Budget, Verdict.Inconclusive), (cut.Stop, cut.Curvature.Verdict));
        Assert.Contains("would take about", cut.Curvature.Message);
    }

    [Fact]
    public void A_Lipschitz_constant_certifies_the_verdict()
    {
        var result = Minimizer.Minimize(x => Bowl(x) + (0.1 * Math.Sin(x[0])), [0, 0, 0], new() { Lipschitz = 0.1 });

        Assert.Equal((Verdict.Nonnegative, true), (result.Curvature.Verdict, result.Curvature.Certified));
    }

    [Fact]
    public void Maximizes_on_a_logarithmic_scale_within_exact_bounds()
    {
        var recorder = new Recorder(x => 5 - Square(Math.Log10(x[0]) - 7) - Square(Math.Log10(x[1]) + 20));
        var options = new MinimizeOptions { Maximize = true, Logarithmic = [true, true], Lower = [0, 3.3e-12] };
        var result = Minimizer.Minimize(recorder.Evaluate, [0.7, 1e-3], options);

        Assert.Equal([0.7, 1e-3], recorder.Calls[0]);
        Assert.All(recorder.Calls, x => Assert.True(x[0] > 0 && x[1] >= 3.3e-12));
        Assert.Equal(1, result.X[0] / 1e7, 1e-3);
        Assert.Equal((3.3e-12, recorder.Values.Max()), (result.X[1], result.F));
    }

    [Fact]
    public void An_exception_is_a_failed_evaluation_with_its_message()
    {
        var result = Minimizer.Minimize(
            x => x[0] > 1.2 ? throw new InvalidOperationException("mesh") : Square(x[0] - 1.1), [1]);

        Assert.Equal(1.1, result.X[0], 1e-6);
        Assert.Contains(result.History, row => row.Outcome.Failure?.Contains("mesh") == true);
    }

    [Fact]
    public async Task The_same_workers_give_the_same_run_whichever_finishes_first()
    {
        var options = new MinimizeOptions { Workers = 4, Budget = 80 };
        int running = 0, most = 0;
        var delayed = await Minimizer.MinimizeAsync(
            async (x, token) =>
            {
                lock (options) most = Math.Max(most, ++running);
                await Task.Delay(Random.Shared.Next(1, 12), token);
                lock (options) running--;
                return Rosenbrock(x);
            },
            [-1.2, 1, 0],
            options);

        Assert.Equal(Rows(Minimizer.Minimize(Rosenbrock, [-1.2, 1, 0], options)), Rows(delayed));
        Assert.InRange(most, 2, 4);
    }

    [Fact]
    public async Task An_evaluation_that_cancellation_interrupts_is_no_failure()
    {
        using var source = new CancellationTokenSource();
        int calls = 0;
        var result = await Minimizer.MinimizeAsync(
            async (x, token) =>
            {
                if (++calls == 4) await source.CancelAsync();
                token.ThrowIfCancellationRequested();
                return Bowl(x);
            },
            [0, 0],
            cancellationToken: source.Token);

        Assert.Equal((StopReason.Cancelled, 3, 0, 4), (result.Stop, result.Evaluations, result.Failures, calls));
    }

    [Fact]
    public void A_warm_start_saves_evaluations_and_is_never_paid_for_again()
    {
        var cold = Minimizer.Minimize(Rosenbrock, [-1.2, 1, 0, 0]);
        KnownPoint[] known =
            [.. cold.History.Take(cold.Evaluations / 2).Select(row => new KnownPoint(row.X, row.Outcome.Value))];
        var warm = Minimizer.Minimize(Rosenbrock, [-1.2, 1, 0, 0], new() { WarmStart = known });

        Assert.Equal(cold.F, warm.F, 1e-7);
        Assert.InRange(warm.Evaluations, 1, cold.Evaluations - 1);
        Assert.DoesNotContain(warm.History, row => known.Any(point => point.X.SequenceEqual(row.X)));
    }

    [Fact]
    public void Takes_Math_NET_vectors_and_objectives()
    {
        var centre = Vector<double>.Build.Dense([1, 2]);
        var objective = ObjectiveFunction.Value(x => (x - centre) * (x - centre));
        var start = Vector<double>.Build.Dense(2, 5);

        AssertNear(
            [1, 3], Minimizer.Minimize(objective, start, new() { Lower = Vector<double>.Build.Dense([0, 3]) }).X, 1e-6);
        AssertNear([1, 2], Minimizer.Minimize(x => (x - centre).PointwisePower(2).Sum(), start).X, 1e-6);
        Assert.Equal(2, CurvatureCheck.AtPoint(objective, centre).Lambda, 1e-4);
    }

    [Fact]
    public void Logs_failures_and_the_stop()
    {
        var logger = new ListLogger();
        var result = Minimizer.Minimize(x => x[0] > 1.2 ? double.NaN : Square(x[0]), [1], new() { Logger = logger });

        Assert.Equal(result.Failures, logger.Lines.Count(line => line.Level == LogLevel.Warning));
        Assert.Equal(result.Evaluations + 1, logger.Lines.Count);
        Assert.Contains(result.Message, logger.Lines[^1].Text);
    }

    private sealed class ListLogger : ILogger
    {
        public List<(LogLevel Level, string Text)> Lines { get; } = [];

        public IDisposable? BeginScope<TState>(TState state) where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter) =>
            Lines.Add((logLevel, formatter(state, exception)));
    }
}
