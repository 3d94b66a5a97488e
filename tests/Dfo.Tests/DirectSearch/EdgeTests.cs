using Dfo.Curvature;
using static System.Math;
using static Dfo.Tests.Objectives;

namespace Dfo.Tests.DirectSearch;

/// <summary>Simulators that fail, jump, or answer a constraint with yes or no.</summary>
public class EdgeTests
{
    private static readonly MinimizeOptions Box =
        new() { Lower = [-2, -2, -2, -2], Upper = [2, 2, 2, 2], Budget = 400 };

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void A_yes_or_no_limit_is_followed_to_its_best_point_and_named(int workers)
    {
        var result = Minimizer.MinimizeOutputs(
            x => [Slope(x), x.Sum(Square) > 1 ? 1 : 0],
            new double[4],
            Box with { Outputs = ["f", "outside"], Constraints = ["outside <= 0"], Workers = workers, Budget = 2500 });

        Assert.Equal(-Sqrt(30), result.F, 0.02);
        Assert.Equal((true, StopReason.Stalled), (result.Feasible, result.Stop));
        Assert.Contains("'outside <= 0' is broken", result.Message);
        Assert.DoesNotContain("no effect", result.Message);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(1e20)]
    [InlineData(double.NaN)]
    public void So_is_a_jump_or_a_region_of_failure(double beyond)
    {
        var result = Minimizer.Minimize(x =>
            Slope(x) + (x.Sum(Square) > 1 ? beyond : 0), new double[4], Box with { Budget = 900 });

        Assert.Equal(-Sqrt(30), result.F, 0.02);
        Assert.Equal(beyond != 30, result.Failures > 0);
    }

    [Fact]
    public void A_flag_bounds_an_objective_that_has_no_bounds()
    {
        var result = Minimizer.MinimizeOutputs(
            x => [x[0] - x[1], (3 * x[0] * x[0]) - (2 * x[0] * x[1]) + (x[1] * x[1]) > 1 ? 1 : 0], [0.1, 0.2],
                new() { Constraints = ["y[2] == 0"] });

        Assert.Equal(-1, result.F, 1e-3);
    }

    [Fact]
    public void A_declared_error_code_may_take_any_values()
    {
        var options = new MinimizeOptions { Outputs = ["f", "code"], Constraints = ["code == 0"], YesNo = ["code"] };
        var result = Minimizer.MinimizeOutputs(
            x => [-x.Sum(), x.Sum(Square) > 1 ? 100 + Floor(50 * Abs(Sin(40 * x[0]))) : 0], [0.1, 0.2], options);

        Assert.Equal(-Sqrt(2), result.F, 1e-3);
        Assert.Contains("no output has that name", Assert.Throws<ArgumentException>(
            () => Minimizer.MinimizeOutputs(x => x, [0.0, 0], options with { YesNo = ["cod"] })).Message);
    }

    [Fact]
    public void A_flag_that_holds_is_no_active_constraint_and_leaves_the_verdict_alone()
    {
        var result = Minimizer.MinimizeOutputs(x =>
            [Bowl(x), x[0] > 9 ? 1 : 0], [0.0, 0], new() { Constraints = ["y[2] <= 0"] });

        Assert.Equal((StopReason.Converged, Verdict.Nonnegative), (result.Stop, result.Curvature.Verdict));
        Assert.False(result.Constraints[0].Active);
    }

    [Fact]
    public void A_start_that_trips_a_flag_finds_where_it_does_not()
    {
        var result = Minimizer.MinimizeOutputs(
            x => [x.Sum(Square), x.Sum() < 1 ? 1 : 0], [0.1, 0.1],
                new() { Constraints = ["y[2] <= 0"], Lower = [-2, -2], Upper = [2, 2] });

        Assert.True(result.Feasible, result.ToString());
        Assert.Equal(0.5, result.F, 1e-2);
    }

    [Fact]
    public void A_profit_that_halves_beyond_a_limit_ends_on_that_edge_and_is_no_noise()
    {
        var result = Minimizer.Minimize(
            x => (10 - Square(x[0] - 1.5) - Square(x[1] - 3)) * (x.Sum(Square) > 5 ? 0.5 : 1), [0.5, 0.5],
                new() { Maximize = true, Lower = [0, 0], Upper = [3, 3] });

        Assert.Equal(8.75, result.F, 0.01);
        Assert.Contains("jumps", result.Message);
    }

    [Fact]
    public void A_fit_that_starts_on_the_edge_of_its_square_root_slides_along_it()
    {
        var result = Minimizer.Fit(x => [x[0] - 2, x[1] - 1, 0.01 * Sqrt(1 - x.Sum(Square))], [0.0, 1]);

        Assert.Equal(Square(Sqrt(5) - 1), result.F, 1e-3);
    }

    [Fact]
    public void A_time_constant_is_found_or_else_the_plateau_is_named()
    {
        double[] Model(double[] p) =>
            [.. Enumerable.Range(1, 51).Select(k => ((p[0] - p[2]) * Exp(-60 * k / p[1])) + p[2])];

        var result = Minimizer.Fit(Model, [1.0, 100, 1], new() { Measured = Model([100, 400, 20]) });

        Assert.True(Abs(result.X[1] - 400) < 0.01 || result.Message.Contains("may be a plateau"), result.ToString());
    }

    [Fact]
    public void A_limit_that_is_printed_with_one_digit_is_named()
    {
        var result = Minimizer.MinimizeOutputs(
            x => [x[0] * x[1], double.Parse((1200 / (x[0] * x[1] * x[1])).ToString("G1", null), null)],
            [3.0, 3],
            new() { Outputs = ["area", "stress"], Constraints = ["stress <= 75", "x2 <= 4 * x1"], Lower = [0.1, 0.1] });

        Assert.Contains("stress is given to only 1 digit", result.Message);
        Assert.DoesNotContain("no effect", result.Message);
        Assert.InRange(result.F, 4 - 1e-9, 5);
    }

    [Fact]
    public void A_sawtooth_on_a_bowl_stops_by_itself()
    {
        var result = Minimizer.Minimize(x => (1 + Bowl(x)) * (1 + (0.005 * (Abs(137 * x.Sum()) % 1))), [3.0, -2, 1]);

        Assert.NotEqual(StopReason.Budget, result.Stop);
        Assert.InRange(result.F, 1, 1.01);
    }

    [Fact]
    public void A_convex_problem_with_four_digits_has_one_minimum_from_four_starts()
    {
        var result = Minimizer.Minimize(
            x => double.Parse((7 + (Bowl(x) / 9)).ToString("G4", null), null), [0.3, 0.1],
                new() { Lower = [-4, -4], Upper = [4, 4], Starts = 4 });

        Assert.Equal(4, Assert.Single(result.Minima).Count);
    }

    [Fact]
    public void A_jump_in_a_formula_is_followed_too()
    {
        var result =
            Minimizer.MinimizeFormulas([0.0, 0], new() { Objective = "(x1-2)^2 + (x2-1)^2 + if(x1 <= 1, 0, 5)" });

        Assert.Equal(1, result.F, 0.01);
        Assert.NotEqual(StopReason.Converged, result.Stop);
    }

    [Fact]
    public void Edges_mix_with_a_smooth_limit_and_a_whole_variable_and_resume_exactly()
    {
        using var folder = new ScratchFolder();
        var options = new MinimizeOptions
        {
            Constraints = ["y[2] <= 0", "y[3] <= 4"],
            Allowed =
            [null, null, AllowedValues.Integers],
            Budget = 150
        };
        var whole = Minimizer.MinimizeOutputs(Simulate, [0.2, 0.2, 0], options);
        options = options with { History = folder.PathOf("run.csv"), Resume = true };
        Minimizer.MinimizeOutputs(Simulate, [0.2, 0.2, 0], options with { Budget = 40 });

        Assert.Equal(-3, whole.F, 0.01);
        Assert.Equal(Rows(whole), Rows(Minimizer.MinimizeOutputs(Simulate, [0.2, 0.2, 0], options)));

        static double[] Simulate(double[] x) => [Square(x[2] - 3) - x[0] - x[1], x[0] > 1 ? 1 : 0, x[1] * x[1]];
    }

    private static double Slope(double[] x) => -x.Select((value, i) => (i + 1) * value).Sum();
}
