using Dfo.Curvature;
using static Dfo.Tests.Objectives;

namespace Dfo.Tests;

/// <summary>Small inputs of the kinds on which optimizers are known to fail.</summary>
public class HardCaseTests
{
    private const double Infinity = double.PositiveInfinity;

    [Theory]
    [InlineData(SearchStep.Model)]
    [InlineData(SearchStep.None)]
    public void Leaves_a_saddle_that_no_coordinate_reveals(SearchStep search)
    {
        var result = Minimizer.Minimize(
            x => Square(x[0]) + Square(x[1]) - (4 * x[0] * x[1]) + Math.Pow(x[0], 4) + Math.Pow(x[1], 4),
            [0, 0],
            new() { Search = search });

        Assert.Equal(-0.5, result.F, 1e-9);
        AssertNear([.. Enumerable.Repeat(Math.Sign(result.X[0]) * Math.Sqrt(0.5), 2)], result.X, 1e-4);
        Assert.Equal(Verdict.Nonnegative, result.Curvature.Verdict);
        if (search == SearchStep.None) Assert.Equal(1, result.Escapes);
    }

    [Fact]
    public void Leaves_a_saddle_with_a_narrow_way_down()
    {
        var result = Minimizer.Minimize(
            x => (((9 * x[0]) - x[1]) * ((11 * x[0]) - x[1])) + (Math.Pow(x[0], 4) / 2), [0, 0]);

        Assert.Equal(-0.5, result.F, 1e-9);
        AssertNear([Math.Sign(result.X[0]), 10 * Math.Sign(result.X[0])], result.X, 1e-3);
    }

    [Fact]
    public void Solves_one_variable() => Assert.Equal(0, Minimizer.Minimize(x => 1 + Square(x[0]), [1]).X[0], 1e-5);

    [Theory]
    [InlineData(SearchStep.Model)]
    [InlineData(SearchStep.None)]
    public void Stays_at_a_minimizer(SearchStep search)
    {
        var result = Minimizer.Minimize(x => x.Sum(Square), [0, 0], new() { Search = search });

        Assert.Equal([0.0, 0.0], result.X);
        Assert.Equal((StopReason.Converged, Verdict.Nonnegative), (result.Stop, result.Curvature.Verdict));
    }

    [Fact]
    public void Flat_points_are_never_called_negative()
    {
        Assert.NotEqual(Verdict.Negative, CurvatureCheck.AtPoint(x => x.Sum(v => Math.Pow(v, 4)), [0, 0]).Verdict);
        Assert.NotEqual(Verdict.Negative, CurvatureCheck.AtPoint(x => Math.Pow(x[0], 3), [0]).Verdict);
        Assert.NotEqual(Verdict.Negative, CurvatureCheck.AtPoint(_ => 7, [1, 2]).Verdict);
        Assert.NotEqual(Verdict.Negative, Minimizer.Minimize(_ => 7, [1, 2]).Curvature.Verdict);
    }

    [Theory]
    [InlineData(SearchStep.Model, 70)]
    [InlineData(SearchStep.None, 170)]
    public void Reports_an_unbounded_objective_promptly(SearchStep search, int ceiling)
    {
        var result = Minimizer.Minimize(x => -x.Sum(Square), [0, 0], new() { Search = search });

        Assert.Equal(StopReason.Unbounded, result.Stop);
        Assert.InRange(result.Evaluations, 1, ceiling);
    }

    [Theory]
    [InlineData(1e-9, 0)]
    [InlineData(1e-9, 1)]
    [InlineData(1e-9, 1e-9)]
    [InlineData(1e-300, 1)]
    public void A_tiny_start_is_not_a_tiny_scale(double x0, double y0)
    {
        static double F(double[] x) => Square(x[0] - 3) + Square(x[1] - 4);
        var result = Minimizer.Minimize(F, [x0, y0]);

        AssertNear([3, 4], result.X, 1e-6);
        Assert.InRange(result.Evaluations, 1, 1.6 * Minimizer.Minimize(F, [0, 0]).Evaluations);
    }

    [Fact]
    public void A_tiny_start_can_be_the_scale()
    {
        var result = Minimizer.Minimize(x => Square((x[0] / 4.7e-9) - 1) + Square((x[1] / 2200) - 1), [1e-9, 1000]);

        AssertNear([1, 1], [result.X[0] / 4.7e-9, result.X[1] / 2200], 5e-7);
    }

    [Fact]
    public void Ends_exactly_on_a_bound() =>
        Assert.Equal(0, Minimizer.Minimize(x => Square(x[0]) - 3, [4], new() { Lower = [0], Upper = [4] }).X[0]);

    [Fact]
    public void Never_crosses_a_bound_by_rounding()
    {
        var recorder = new Recorder(x => x[0] + Square(x[1] - 1));
        var result = Minimizer.Minimize(
            recorder.Evaluate, [0.3, 0], new() { Lower = [1e-4, -Infinity], Upper = [0.7, Infinity] });

        Assert.All(recorder.Calls, x => Assert.InRange(x[0], 1e-4, 0.7));
        Assert.Equal(1e-4, result.X[0]);
    }

    [Fact]
    public void Curvature_that_a_bound_blocks_is_not_negative()
    {
        var result = Minimizer.Minimize(
            x => x[0] - Square(x[0]) + Square(x[1]),
            [0.2, 0.5],
            new() { Lower = [0, -Infinity], Upper = [0.4, Infinity] });

        AssertNear([0, 0], result.X, 1e-6);
        Assert.Equal(Verdict.Nonnegative, result.Curvature.Verdict);
    }

    [Fact]
    public void Equal_bounds_fix_variables()
    {
        var some = Minimizer.Minimize(
            Rosenbrock, [1, 0, 0], new() { Lower = [1, -Infinity, -Infinity], Upper = [1, Infinity, Infinity] });
        var all = Minimizer.Minimize(Rosenbrock, [1, 0], new() { Lower = [1, 0], Upper = [1, 0] });

        AssertNear([1, 1, 1], some.X, 1e-5);
        Assert.Equal((1, 100, StopReason.Converged), (all.Evaluations, all.F, all.Stop));
    }

    [Fact]
    public void The_first_call_is_exactly_the_start()
    {
        var recorder = new Recorder(Bowl);
        Minimizer.Minimize(recorder.Evaluate, [1e-12, 0.9999999], new() { Lower = [0, 0], Upper = [1, 1] });

        Assert.Equal([1e-12, 0.9999999], recorder.Calls[0]);
    }

    [Fact]
    public void A_start_outside_is_refused_with_enough_digits()
    {
        var recorder = new Recorder(Bowl);
        var error = Assert.Throws<ArgumentException>(
            () => Minimizer.Minimize(recorder.Evaluate, [1.0000000000001, 0], new() { Upper = [1, 1] }));

        Assert.Contains("x1 = 1.0000000000001 is above its upper bound 1.", error.Message);
        Assert.Empty(recorder.Calls);
    }

    [Fact]
    public void Survives_failed_evaluations_and_counts_them()
    {
        var recorder = new Recorder(x => x[0] > 1.05 ? double.NaN : Square(x[0] - 1) + Square(x[1] - 1));
        var result = Minimizer.Minimize(recorder.Evaluate, [0.9, 0]);

        AssertNear([1, 1], result.X, 1e-5);
        Assert.Equal(recorder.Values.Count(double.IsNaN), result.Failures);
        Assert.NotEqual(0, result.Failures);
    }

    [Theory]
    [InlineData(double.NaN, "NaN")]
    [InlineData(Infinity, "Infinity")]
    public void Fails_early_when_nothing_has_a_value(double value, string cause)
    {
        var result = Minimizer.Minimize(_ => value, new double[10]);

        Assert.Equal(StopReason.Failed, result.Stop);
        Assert.InRange(result.Evaluations, 1, 10);
        Assert.Contains(cause, result.Message);
        Assert.Null(result.Curvature);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(5, 1)]
    [InlineData(12, 1)]
    [InlineData(1, 4)]
    [InlineData(5, 4)]
    [InlineData(12, 4)]
    public void A_short_budget_is_kept_and_gives_the_best_point(int budget, int workers)
    {
        var recorder = new Recorder(Bowl);
        var result = Minimizer.Minimize(
            recorder.Evaluate, new double[10], new() { Budget = budget, Workers = workers });

        Assert.Equal((budget, budget, StopReason.Budget), (recorder.Calls.Count, result.Evaluations, result.Stop));
        Assert.Equal(recorder.Values.Min(), Bowl([.. result.X]));
        Assert.Equal(Verdict.Inconclusive, result.Curvature.Verdict);
    }

    [Fact]
    public void Runs_repeat_even_if_the_objective_overwrites_its_argument()
    {
        var options = new MinimizeOptions { Lower = [-2, -2, -2] };
        double[] start = [-1.2, 1, 0];
        string[] expected = Rows(Minimizer.Minimize(Rosenbrock, start, options));

        for (int run = 0; run < 3; run++) Assert.Equal(expected, Rows(Minimizer.Minimize(Overwriting, start, options)));

        static double Overwriting(double[] x)
        {
            double value = Rosenbrock(x);
            Array.Fill(x, double.NaN);
            return value;
        }
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(1, true)]
    [InlineData(7, true)]
    public void No_call_follows_a_cancellation(int after, bool fromProgress)
    {
        using var source = new CancellationTokenSource();
        var recorder = new Recorder(x =>
        {
            if (!fromProgress) source.Cancel();
            return Rosenbrock(x);
        });
        var options = new MinimizeOptions { Progress = progress => Cancel(progress.Latest.Number == after) };
        var result = Minimizer.Minimize(recorder.Evaluate, [-1.2, 1], options, source.Token);

        Assert.Equal(
            (after, StopReason.Cancelled, recorder.Values.Min()), (recorder.Calls.Count, result.Stop, result.F));

        void Cancel(bool isDue)
        {
            if (isDue) source.Cancel();
        }
    }
}
