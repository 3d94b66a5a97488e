using static System.Math;
using static Dfo.Tests.Objectives;

namespace Dfo.Tests.DirectSearch;

/// <summary>Default runs that must leave a saddle or a false end.</summary>
public class EscapeTests
{
    /// <summary>Its saddle at 0 has a way down that is too narrow for a first step to find.</summary>
    private const string Saddle = "(9*a - b) * (11*a - b) + a^4 / 2";

    [Theory]
    [InlineData(Saddle + " + x3^2", null)]
    [InlineData(Saddle + " + x3 - x1^2", "x3 >= x1^2")]
    [InlineData(Saddle + " + max(x3 - x1^2, 2 * (x1^2 - x3))", null)]
    public void A_saddle_is_left_during_the_run_with_no_final_check(string objective, string? constraint)
    {
        var result = Minimizer.MinimizeOutputs(x => [x[0], x[1]], [0.0, 0, 0], new()
        {
            Outputs = ["a", "b"],
            Objective = objective,
            Constraints = constraint is null ? null : [constraint],
            Check = false,
        });

        Assert.Equal(-0.5, result.F, 1e-5);
    }

    [Theory]
    [InlineData("y[1] + y[2]^2", null)]
    [InlineData("y[1] + y[2]", "y[2] >= 0")]
    [InlineData("y[1] + abs(y[2])", null)]
    public void A_saddle_that_hides_in_an_output_costs_an_escape(string objective, string? constraint)
    {
        var result = Minimizer.MinimizeOutputs(
            x => [Hidden(x[..^1]), x[^1] - Square(x[0])],
            new double[9],
            new() { Objective = objective, Constraints = constraint is null ? null : [constraint], Check = false });

        Assert.Equal(-0.0025, result.F, 1e-6);
        Assert.NotEqual(0, result.Escapes);

        static double Hidden(double[] x) => x.Sum(Square) - (2.2 * x[0] * x[^1]) + Square(x.Sum(Square));
    }

    [Fact]
    public void A_product_of_three_is_raised_from_zero_where_it_has_neither_slope_nor_curvature()
    {
        var result = Minimizer.MinimizeOutputs(x =>
            [x.Sum(Square), x[0] * x[1] * x[2]], [0.0, 0, 0], new() { Constraints = ["y[2] >= 8"] });

        Assert.True(result.Feasible, result.ToString());
        Assert.Equal(12, result.F, 1e-5);
    }

    [Fact]
    public void A_tiny_disc_is_kept_to_at_its_own_size()
    {
        var result = Minimizer.MinimizeOutputs(
            x => [-x.Sum(), x.Sum(Square)], [5.0, 5],
                new() { Constraints = ["y[2] <= 2e-12"], Lower = [0, 0], Upper = [1000, 1000] });

        Assert.True(result.Feasible && result.X.Sum(Square) <= 2.001e-12, result.ToString());
    }

    [Fact]
    public void A_design_whose_variables_end_decades_apart_is_sized()
    {
        var result = Minimizer.MinimizeOutputs(
            x => [(x[0] * x[1] * ((6.504e6 * Sqrt(x[2])) + 2.223e6)) + (2.356e7 * x[1] * x[1] * x[2]), (32460 / x[1])
                + (367900 * x[1] * x[2] / Square(x[0]))],
            [0.15, 0.22, 0.11],
            new() { Constraints = ["y[2] <= 1e6"], Lower = Enumerable.Repeat(1 / 300.0, 3), Upper = [3, 3, 3] });

        Assert.Equal(1781.856, result.F, 0.01);
        Assert.InRange(result.Evaluations, 1, 200);
    }
}
