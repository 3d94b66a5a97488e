using Dfo.Curvature;
using static Dfo.Tests.Objectives;

namespace Dfo.Tests.DirectSearch;

/// <summary>Starts that say nothing, or the wrong thing, about the size of a large change.</summary>
public class ScaleTests
{
    /// <summary>Smooth, with the minimum 0, and far from quadratic more than a unit away from it.</summary>
    private static double Funnel(IEnumerable<double> x) => Math.Sqrt(1 + Bowl([.. x])) - 1;

    [SeededProperty(MaxTest = 25)]
    public void A_start_of_zero_finds_its_unit(int seed)
    {
        var random = new Random(seed);
        double[] units = [.. Enumerable.Range(0, 3).Select(_ => Math.Pow(10, random.Next(-12, 9)))];
        var result = Minimizer.Minimize(x => Funnel(x.Zip(units, (value, unit) => value / unit)), [0, 0, -units[2]]);

        Assert.Equal(StopReason.Converged, result.Stop);
        Assert.InRange(result.F, 0, 1e-6);
    }

    [Theory]
    [InlineData(1e3)]
    [InlineData(1e6)]
    [InlineData(1.7e9)]
    public void A_large_offset_is_not_a_large_scale(double offset)
    {
        var result = Minimizer.Minimize(x => Funnel([x[0] - offset, x[1], x[2]]), [offset, -4, 5]);

        Assert.InRange(result.F, 0, 1e-6);
        Assert.InRange(result.Evaluations, 1, 200);
        if (offset < 1e9) Assert.Equal(Verdict.Nonnegative, result.Curvature!.Verdict);
    }

    [SeededProperty(MaxTest = 15)]
    public void Noise_does_not_hide_a_variable_whose_first_step_was_too_short(int seed)
    {
        var random = new Random(seed);
        double unit = Math.Pow(10, random.Next(3, 8));
        var result = Minimizer.Minimize(
            x => Square((x[0] / unit) - 1) + Square(x[1] - 2) + (1e-3 * random.NextDouble()),
            [0, 0], new() { Lower = [0, 0], Upper = [10 * unit, 5] });

        Assert.InRange(result.X[0] / unit, 0.8, 1.2);
    }

    [Theory]
    [InlineData(0, 1e-9)]
    [InlineData(2_460_000, 1)]
    public void A_step_that_overflows_on_both_sides_is_far_too_long(double start, double unit)
    {
        var result = Minimizer.Minimize(x => Math.Cosh(((x[0] - start) / unit) - 3.2) + Square(x[1] - 2), [start, 1]);

        Assert.Equal(1, result.F, 1e-7);
        Assert.InRange(result.Evaluations, 1, 150);
    }

    [Fact]
    public void A_minimum_in_enormous_units_is_not_unbounded()
    {
        var result = Minimizer.Minimize(x => Square((x[0] / 2e14) - 1), [1]);

        Assert.Equal(1, result.X[0] / 2e14, 1e-5);
    }

    [Fact]
    public void Variables_without_effect_cost_little()
    {
        var result = Minimizer.Minimize(x => Square(x[0] - 2), [5, 7, 3, 1]);

        Assert.Equal(2, result.X[0], 1e-6);
        Assert.InRange(result.Evaluations, 1, 140);
    }

    [Fact]
    public void A_constant_is_named()
    {
        Assert.Contains("same value", Minimizer.Minimize(_ => 3, [5, 7]).Message);
    }

    [Theory]
    [InlineData(-1.1)]
    [InlineData(-0.9)]
    public void A_penalty_at_the_start_is_not_the_size_of_the_objective(double edge)
    {
        var result = Minimizer.Minimize(x => x[0] < edge ? 1e30 : Rosenbrock(x), [-1.2, 1]);

        AssertNear([1, 1], result.X, 1e-4);
        Assert.InRange(result.Evaluations, 1, 200);
    }
}
