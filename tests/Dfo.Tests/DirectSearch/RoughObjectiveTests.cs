using System.Globalization;
using static Dfo.Tests.Objectives;

namespace Dfo.Tests.DirectSearch;

/// <summary>
/// Objectives as simulators really give them: noisy, rounded, kinked, badly scaled, or failing in places.
/// </summary>
public class RoughObjectiveTests
{
    [SeededProperty(MaxTest = 15)]
    public void Noise_ends_the_run_near_its_level(int seed)
    {
        var random = new Random(seed);
        double noise = Math.Pow(10, -random.Next(2, 8));
        var result = MinimizeNoisyBowl(noise, random);

        Assert.Equal(StopReason.Converged, result.Stop);
        Assert.InRange(Bowl([.. result.X]), 0, 10 * noise);
        Assert.InRange(result.Evaluations, 1, 250);
    }

    /// <summary>Now and then the model lands on the minimum before any step has met the noise.</summary>
    [Fact]
    public void Noise_that_holds_up_the_search_is_named() => Assert.InRange(
        Enumerable.Range(0, 20).Count(seed => MinimizeNoisyBowl(1e-3, new Random(seed)).Message.Contains("noise")),
        18, 20);

    [Theory]
    [InlineData(3)]
    [InlineData(100)]
    [InlineData(1e4)]
    public void A_steep_ridge_is_followed_to_its_end(double steepness)
    {
        var result = Minimizer.Minimize(
            x => Square(x[0] - 2) + Square(x[1] - 1) + (steepness * Math.Abs(x[0] + x[1] - 1)), [-1, 0.5]);

        Assert.Equal(2, result.F, 1e-3);
    }

    [Fact]
    public void Five_printed_digits_end_the_run_at_the_last_one()
    {
        var culture = CultureInfo.InvariantCulture;
        var result = Minimizer.Minimize(
            x => double.Parse((1 + Rosenbrock(x)).ToString("E4", culture), culture), [-1.2, 1]);

        Assert.Contains("noise", result.Message);
        Assert.InRange(result.F, 1, 1.0005);
        Assert.InRange(result.Evaluations, 1, 200);
    }

    [Fact]
    public void Kinks_are_approached_and_end_cleanly()
    {
        var sum = Minimizer.Minimize(x => x.Select((v, i) => (i + 1) * Math.Abs(v - 1)).Sum(), new double[4]);
        var largest = Minimizer.Minimize(x => x.Select((v, i) => Math.Abs(v - (0.1 * i))).Max(), [1, 2, -3]);

        Assert.All(
            new[] { sum, largest },
            result => Assert.Equal((StopReason.Converged, true), (result.Stop, result.F < 1e-4)));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(1e10)]
    [InlineData(1e300)]
    public void Slides_along_the_edge_of_a_region_without_usable_values(double beyond)
    {
        var result = Minimizer.Minimize(x => x[0] + x[1] > 1 ? beyond : Square(x[0] - 1) + Square(x[1] - 1), [0, -1]);

        Assert.Equal(0.5, result.F, 1e-3);
    }

    [Fact]
    public void Random_failures_do_not_stop_the_search()
    {
        var random = new Random(3);

        Assert.InRange(Minimizer.Minimize(x => random.Next(5) == 0 ? double.NaN : Rosenbrock(x), [-1.2, 1]).F, 0, 1e-8);
    }

    [Fact]
    public void A_failed_start_is_no_failed_run() =>
        Assert.InRange(Minimizer.Minimize(x => x[0] == 1 ? double.NaN : Bowl(x), [1, 1]).F, 0, 1e-10);

    [Theory]
    [InlineData(1e6, 1e-6)]
    [InlineData(1e9, 1e9)]
    [InlineData(1e-9, 1e-9)]
    public void Finds_the_scale_from_a_start_of_zero(double first, double second) =>
        Assert.InRange(
            Minimizer.Minimize(x => Rosenbrock([first * x[0], second * x[1]]), [0, 0], new() { Budget = 300 }).F,
            0, 1e-8);

    [Fact]
    public void A_first_value_that_cancels_to_almost_zero_is_no_scale() =>
        AssertNear(
            [0, -1],
            Minimizer.Minimize(x => 1e-17 + (x[0] * x[0] * x[1] * x[1]) + (2 * x[1]) + Square(x[1]), [0, 0]).X,
            1e-5);

    [Fact]
    public void A_cost_in_small_units_that_starts_at_zero_keeps_its_scales()
    {
        var result = Minimizer.MinimizeOutputs(
            x => [1e6 * ((3 * x[0]) + (2 * x[1])), x[0] + Math.Sqrt(1 + x[1])], [0, 0],
            new() { Lower = [0, 0], Upper = [1200, 1200], Outputs = ["cost", "y"], Constraints = ["y >= 800"] });

        Assert.Equal(2397e6, result.F, 1e4);
        Assert.InRange(result.Evaluations, 1, 60);
    }

    [Fact]
    public void A_huge_start_is_not_the_final_scale() =>
        AssertNear([3, 4], Minimizer.Minimize(x => Square(x[0] - 3) + Square(x[1] - 4), [1e9, 1]).X, 1e-3);

    [Theory]
    [InlineData(1e-200, 0)]
    [InlineData(1e200, 0)]
    [InlineData(1, 1e8)]
    public void The_objective_may_have_any_unit_and_offset(double unit, double offset) =>
        AssertNear([1, 1], Minimizer.Minimize(x => offset + (unit * Rosenbrock(x)), [-1.2, 1]).X, 2e-3);

    private static MinimizeResult MinimizeNoisyBowl(double noise, Random random) =>
        Minimizer.Minimize(x => Bowl(x) + (noise * ((2 * random.NextDouble()) - 1)), new double[4]);
}
