using static System.Math;

namespace Dfo.Tests.DirectSearch;

public class DiscreteTests
{
    private static readonly AllowedValues Whole = AllowedValues.Integers;

    [Fact]
    public void A_whole_number_goes_right_up_to_a_curved_limit()
    {
        var result = Minimizer.MinimizeOutputs(x => [x[1] * (1 - x[0]), x[0] * x[1]], [1.0, 1], new()
        {
            Constraints = ["y[2] <= 10"],
            Lower = [0, 0],
            Upper = [double.PositiveInfinity, 1],
            Allowed = [Whole, Whole],
        });
        Assert.Equal([10, 1], result.X);
        Assert.Equal((-9, StopReason.Converged), (result.F, result.Stop));
    }

    [Theory]
    [InlineData("x1 + x2 + x3 == 9")]
    [InlineData("y[2] == 9")]
    public void A_fixed_total_is_shared_out_by_exchanges(string constraint)
    {
        var result = Minimizer.MinimizeOutputs(
            x => [9 / (1 + x[0]) + 4 / (1 + x[1]) + 1 / (1 + x[2]), x.Sum()], [3.0, 3, 3],
            new() { Constraints = [constraint], Lower = [0, 0, 0], Allowed = [Whole, Whole, Whole] });
        Assert.Equal([5, 3, 1], result.X);
        Assert.Equal(StopReason.Converged, result.Stop);
    }

    [Fact]
    public void Multiples_of_a_decimal_step_are_the_decimals_themselves_and_a_start_between_them_is_moved()
    {
        var result = Minimizer.Minimize(
            x =>
                Pow(x[0] - 0.31, 2) + Pow(x[1] - x[0], 2), [1.234, 0],
                new() { Allowed = [AllowedValues.Multiples(0.1), null] });
        Assert.Equal(1.2, result.History[0].X[0]);
        Assert.All(result.History, row => Assert.Equal((double)Round((decimal)row.X[0], 1), row.X[0]));
        Assert.Equal(0.3, result.X[0]);
        Assert.Equal(0.3, result.X[1], 1e-5);
    }

    /// <summary>Jennrich and Sampson's fit, whose valley is too narrow for one step to refit a neighbour.</summary>
    [Fact]
    public void A_neighbour_that_looks_worse_until_it_is_refitted_is_found()
    {
        var result = Minimizer.Minimize(x => Misfit(x[0], x[1]), [0, 0.4],
            new() { Allowed = [AllowedValues.Integers, null], Lower = [-20, -0.35], Upper = [20, 1.15] });

        double lowest = Enumerable.Range(-20, 41).Min(z => Enumerable.Range(0, 5000).Min(k => Misfit(z, k * 1e-4)));
        Assert.InRange(result.F, lowest - 0.01, lowest + 1e-6);

        static double Misfit(double z, double rate) => Enumerable.Range(1, 10).Sum(
            i => Math.Pow(2 + (2 * i) - Math.Exp(i * (0.3 + (0.0375 * z))) - Math.Exp(i * rate), 2));
    }

    [Fact]
    public void Twelve_points_in_all_cost_at_most_twelve_evaluations()
    {
        var result = Minimizer.Minimize(
            x => Pow(x[0] - 2.2, 2) + Pow(x[1] - 4, 2) + 0.1 * x[0] * x[1], [0.0, 1],
            new() { Lower = [0, 0], Upper = [3, 9], Allowed = [Whole, AllowedValues.Of([4.7, 1, 2.2])] });
        Assert.Equal([2, 4.7], result.X);
        Assert.InRange(result.Evaluations, 1, 12);
    }

    [Fact]
    public void A_logarithmic_resistor_is_chosen_from_its_series_in_a_fit()
    {
        double[] times = [0.001, 0.002, 0.004, 0.008];
        var result = Minimizer.Fit(
            x => [.. times.Select(t => x[1] * Exp(-t / (x[0] * 1e-6)))], [1000.0, 1],
            new() { Measured = times.Select(t => 2 * Exp(-t / 4.7e-3)) },
            new()
            {
                Allowed = [AllowedValues.Series("E12"), null],
                Logarithmic = [true, false],
                Lower = [100, 0],
                Upper = [1e5, 9]
            });
        Assert.Equal(4700, result.X[0]);
        Assert.Equal(2, result.X[1], 1e-5);
    }

    [Fact]
    public void A_set_that_the_bounds_leave_empty_is_refused() => Assert.Contains(
        "No allowed value of x1",
        Assert.Throws<ArgumentException>(
            () =>
                Minimizer.Minimize(x => x[0], [0.5], new() { Lower = [0.2], Upper = [0.8], Allowed = [Whole] }))
                    .Message);

    [Theory]
    [InlineData("E6", 3.2, 3.3)]
    [InlineData("E24", 905, 910)]
    [InlineData("e96", 4.98e-9, 4.99e-9)]
    [InlineData("E192", 9.19, 9.2)]
    public void A_series_has_its_published_values(string series, double near, double value) =>
        Assert.Equal(value, AllowedValues.Series(series).Nearest(near));

    [SeededProperty(MaxTest = 25)]
    public void No_call_gets_a_value_that_is_not_allowed_or_a_point_twice_and_enumeration_finds_no_better_neighbour(
        int seed)
    {
        var random = new Random(seed);
        double[] target = [.. Enumerable.Range(0, 3).Select(_ => 8 * random.NextDouble() - 4)];
        double coupling = 2 * random.NextDouble();
        var result = Minimizer.Minimize(F, [0.0, 0, 0], new()
        {
            Allowed = [Whole, Whole, null],
            Constraints = ["x1 + 2 * x2 <= 3"],
            Workers = 1 + Abs(seed % 3),
        });
        Assert.All(result.History, row =>
            Assert.True(double.IsInteger(row.X[0]) && double.IsInteger(row.X[1]) && row.X[0] + 2 * row.X[1] <= 3));
        Assert.Equal(
            result.Evaluations, result.History.Select(row => (row.X[0], row.X[1], row.X[2])).Distinct().Count());
        double lowest = (
            from a in Enumerable.Range(-12, 25)
            from b in Enumerable.Range(-12, 25)
            where a + 2 * b <= 3
            select F([a, b, target[2] + a])).Min();
        Assert.Equal(lowest, result.F, 1e-6);

        double F(double[] x) =>
            Pow(x[0] - target[0], 2) + Pow(x[1] - target[1] + coupling * x[0], 2) + Pow(x[2] - target[2] - x[0], 2);
    }
}
