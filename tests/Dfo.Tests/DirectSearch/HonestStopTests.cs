using static System.Math;

namespace Dfo.Tests.DirectSearch;

/// <summary>Objectives on which a search is tempted to stop at a wrong point, and the ways to stop it sooner.</summary>
public class HonestStopTests
{
    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e-13)]
    public void A_rate_is_fitted_although_its_amplitude_has_become_tiny(double amplitude)
    {
        var result = Minimizer.Minimize(
            x => Enumerable.Range(0, 5).Sum(t => Pow(x[0] * Exp(-x[1] * t) - amplitude * Exp(-0.3 * t), 2)), [1.0, 1]);
        Assert.Equal(StopReason.Converged, result.Stop);
        Assert.Equal(1, result.X[0] / amplitude, 1e-3);
        Assert.Equal(0.3, result.X[1], 1e-3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3.7)]
    public void A_plateau_is_left(double start)
    {
        var result = Minimizer.Minimize(x => Pow(Exp(-40 * x[0]) - 2, 2) + Pow(x[1] - 1, 2), [start, 0]);
        Assert.Equal(StopReason.Converged, result.Stop);
        Assert.Equal(0, result.F, 1e-9);
    }

    [Theory]
    [InlineData(-400)]
    [InlineData(-3000)]
    public void A_narrow_well_at_the_end_of_a_long_plateau_is_found(double start)
    {
        var result = Minimizer.Minimize(x => Pow((1 / (1 + Exp(15 * x[0]))) - 0.8, 2) + Pow(x[1] - 1, 2), [start, 0]);
        Assert.Equal(0, result.F, 1e-9);
    }

    [Fact]
    public void A_variable_without_effect_is_probed_within_its_bounds_and_named()
    {
        var result = Minimizer.Minimize(
            x =>
                Pow(x[0] - 1, 2) + 3, [0.0, 2], new() { Names = ["used", "idle"], Lower = [-9, -50], Upper = [9, 70] });
        Assert.Contains("idle had no effect", result.Message);
        Assert.DoesNotContain("used", result.Message);
        Assert.Equal((-50, 70), (result.History.Min(row => row.X[1]), result.History.Max(row => row.X[1])));
    }

    [Theory]
    [InlineData(100, 0.5, 0.5)]
    [InlineData(1e4, 2, -1)]
    [InlineData(1e4, -3, 0.2)]
    public void A_ridge_is_followed_to_its_lowest_point(double weight, double x0, double y0)
    {
        var result = Minimizer.Minimize(x => x[0] * x[0] + 2 * x[1] * x[1] + weight * Abs(x[0] + x[1] - 1), [x0, y0]);
        Assert.True(result.Stop == StopReason.Converged, result.ToString());
        Assert.Equal(2 / 3.0, result.F, Max(1e-5, 2e-8 * weight));
        Assert.Contains("separate outputs", result.Message);
    }

    [Fact]
    public void A_corner_of_several_ridges_is_reached()
    {
        var result = Minimizer.Minimize(x => x.Sum() + 1000 * Max(0, -20 - x.Min()), [-1.0, -2, -3, -4]);
        Assert.True(result.Stop == StopReason.Converged, result.ToString());
        Assert.Equal(-80, result.F, 1e-4);
    }

    [Fact]
    public void Random_draws_give_a_good_point_and_an_honest_estimate_of_its_value()
    {
        int good = 0;
        for (int seed = 0; seed < 10; seed++)
        {
            var noise = new MathNet.Numerics.Distributions.Normal(0, 0.1, new Random(seed));
            var result = Minimizer.Minimize(
                x => Objectives.Rosenbrock(x) + noise.Sample(), [-1.2, 1],
                new() { Lower = [-5, -5], Upper = [5, 5], Stochastic = true, Budget = 2000 });
            double truth = Objectives.Rosenbrock([.. result.X]);
            Assert.InRange(result.FError, 1e-3, 0.06);
            Assert.Equal(truth, result.F, 4 * result.FError);
            good += truth < 0.05 ? 1 : 0;
        }

        Assert.InRange(good, 9, 10);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public async Task A_stochastic_design_under_a_constraint_resumes_to_the_unbroken_run(int workers)
    {
        using var folder = new ScratchFolder();
        var options = new MinimizeOptions
        {
            Outputs = ["f", "c"],
            Constraints = ["c <= 2"],
            Stochastic = true,
            Workers = workers,
            Budget = 600,
        };
        var whole = await Minimizer.MinimizeAsync(new Draws(), [0.5, 0.2], options);
        Assert.Equal(-2, whole.X.Sum(), 0.05);

        using var stop = new CancellationTokenSource();
        options = options with { History = folder.PathOf("run.csv"), Resume = true };
        var broken = await Minimizer.MinimizeAsync(
            new Draws(), [0.5, 0.2],
            options with { Progress = now => stop.CancelAfter(now.Latest.Number >= 40 ? 0 : -1) }, stop.Token);
        var rest = new Draws();
        var resumed = await Minimizer.MinimizeAsync(rest, [0.5, 0.2], options);
        Assert.Equal((whole.F, whole.Evaluations), (resumed.F, resumed.Evaluations));
        Assert.Equal(whole.Evaluations - broken.Evaluations, rest.Calls);
    }

    [Fact]
    public void A_tolerance_or_a_resolution_makes_a_run_cheaper_and_is_about_met()
    {
        double[] start = [1, 2, 3, 4];
        var full = Minimizer.Minimize(Bowl, start, new() { Check = false });
        var tolerant = Minimizer.Minimize(Bowl, start, new() { Check = false, Tolerance = 1e-3 });
        var coarse = Minimizer.Minimize(Bowl, start, new() { Check = false, Resolution = [0.01, 0.01, 0.01, 0.01] });
        Assert.Null(full.Curvature);
        Assert.Equal(0, full.EvaluationsByPhase[Phase.Check]);
        Assert.True(tolerant.Evaluations < full.Evaluations && coarse.Evaluations < full.Evaluations);
        Assert.Equal(4, tolerant.F, 1e-2);
        Assert.All(coarse.X, x => Assert.Equal(0.3, x, 0.05));

        static double Bowl(double[] x) => x.Select((v, i) => Cosh(v - 0.3) + Pow(v - x[(i + 1) % 4], 2)).Sum();
    }

    [Fact]
    public void No_evaluation_starts_once_the_time_is_up()
    {
        var result = Minimizer.Minimize(Objectives.Rosenbrock, [-1.2, 1], new() { TimeLimit = TimeSpan.FromTicks(1) });
        Assert.Equal((StopReason.Time, 1), (result.Stop, result.Evaluations));
    }

    /// <summary>The noise depends on the trial's number alone, so that a repeated run draws the same.</summary>
    private sealed class Draws : IBlackbox
    {
        private int calls;

        public int Calls => calls;

        public Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken)
        {
            Interlocked.Increment(ref calls);
            var noise = new MathNet.Numerics.Distributions.Normal(
                0, 0.03, new MathNet.Numerics.Random.MersenneTwister(trial.Number));
            return Task.FromResult(
                Outcome.OfOutputs([trial.X.Sum() + noise.Sample(), trial.X.Sum(x => x * x) + noise.Sample()]));
        }
    }
}
