using MathNet.Numerics.Distributions;
using static System.Math;
using static Dfo.Tests.Objectives;

namespace Dfo.Tests.DirectSearch;

/// <summary>Random draws, judged by the true values at the reported design.</summary>
public class StochasticTests
{
    private readonly Normal noise = new(0, 1, new Random(7));

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    public void The_section_is_sized_and_feasible(double share)
    {
        var result = Minimizer.MinimizeOutputs(
            x => [Times(x[0] * x[1], share), Times(1200 / (x[0] * x[1] * x[1]), share)],
            [3.0, 3],
            Random(200, 0.1, 10) with { Outputs = ["area", "stress"], Constraints = ["stress <= 75", "x2 <= 4 * x1"] });

        double stress = 1200 / (result.X[0] * Square(result.X[1]));
        Assert.True(result.Feasible && stress <= 75, result.ToString());
        Assert.Equal(4, result.X[0] * result.X[1], 0.06);
        Assert.Equal(stress, result.Outputs["stress"], (3 * result.OutputErrors["stress"]) + 1e-9);
        Assert.Equal(result.OutputErrors["stress"], result.Constraints[0].Error, 1e-9);
    }

    [Theory]
    [InlineData(10, 0.01)]
    [InlineData(30, -0.9)]
    [InlineData(100, -1.16)]
    [InlineData(400, -1.17)]
    public void An_exponential_limit_is_kept_at_any_budget(int budget, double ceiling)
    {
        var result = Minimizer.MinimizeOutputs(
            x => [-x.Sum() + (0.006 * noise.Sample()), Exp(x.Sum(Square)) + (0.006 * noise.Sample())],
            [0.0, 0],
            Random(budget, -2, 2) with { Constraints = ["y[2] <= 2"] });

        Assert.InRange(Exp(result.X.Sum(Square)), 1, 2.02);
        Assert.InRange(-result.X.Sum(), -1.2, ceiling);
        Assert.InRange(result.Evaluations, 1, budget);
    }

    [Fact]
    public void A_power_law_is_minimized()
    {
        static double F(IReadOnlyList<double> x) => x[0] + x[1] + (1 / Square(x[0] * x[1]));

        Assert.Equal(2.872, F(Minimizer.Minimize(x => Times(F(x), 0.01), [3.0, 3], Random(300, 0.1, 10)).X), 0.01);
    }

    [Fact]
    public void A_narrow_well_is_descended()
    {
        static double F(IReadOnlyList<double> x) => -3 * Exp(-10 * x.Sum(v => Square(v - 0.3)));
        var options = Random(300, 0, 1) with { Lower = new double[4], Upper = [1, 1, 1, 1] };

        double[] ends = [.. Enumerable.Range(0, 5).Select(seed =>
            F(Minimizer.Minimize(x => F(x) + (0.2 * noise.Sample()), [0.5, 0.5, 0.5, 0.5], options with { Seed = seed })
                .X)).Order()];

        Assert.InRange(ends[2], -3, -2.95);
        Assert.InRange(ends[4], -3, -2.8);
    }

    [Fact]
    public void Feasibility_rests_on_the_error_at_the_point_although_the_output_spans_decades()
    {
        var result = Minimizer.MinimizeOutputs(
            x => [Times(x.Sum(), 0.01), Times(Exp(20 - (5 * x[0]) - (4 * x[1])), 0.01)],
            [1.0, 1],
            Random(200, 0.1, 10) with { Constraints = ["y[2] <= 1"] });

        Assert.InRange(Exp(20 - (5 * result.X[0]) - (4 * result.X[1])), 0.5, 1.005);
        Assert.Equal(4.02, result.X.Sum(), 0.08);
    }

    [Theory]
    [InlineData(0.8, false)]
    [InlineData(1.5, true)]
    public void A_target_is_claimed_only_if_the_true_value_reaches_it(double target, bool isReached)
    {
        static double F(IReadOnlyList<double> x) => 1 + Square(x[0] - 1) + Square(x[1] - 2);

        var result = Minimizer.Minimize(x =>
            F(x) + (0.3 * noise.Sample()), [0.0, 0], Random(400, -5, 5) with { Target = target });

        Assert.Equal(isReached, result.Stop == StopReason.Target);
        Assert.InRange(F(result.X), 1, isReached ? target : 1.05);
    }

    [Fact]
    public void A_whole_variable_and_a_fit_are_found_among_draws()
    {
        double[] Model(double[] p) => [.. Enumerable.Range(0, 6).Select(t => p[0] * Exp(-p[1] * t))];

        var result = Minimizer.Fit(
            p => [.. Model(p).Select(y => y + (0.05 * noise.Sample()))],
            [2.0, 1],
            new() { Measured = Model([5, 0.4]) },
            Random(200, 0, 9) with { Allowed = [AllowedValues.Integers, null] });

        AssertNear([5, 0.4], result.X, 0.01);
    }

    [Fact]
    public void A_run_that_expects_no_randomness_says_so_when_it_finds_some()
    {
        Assert.Contains("--stochastic", Minimizer.Minimize(x => Rosenbrock(x) + (0.01 * noise.Sample()), [-1.2, 1])
            .Message);
        Assert.DoesNotContain("--stochastic", Minimizer.Minimize(x => Bowl(x) + (0.01 * Sin(1e7 * x.Sum())), [-1.2, 1])
            .Message);
    }

    private static MinimizeOptions Random(int budget, double lower, double upper) =>
        new() { Stochastic = true, Budget = budget, Lower = [lower, lower], Upper = [upper, upper] };

    private double Times(double value, double share) => value * (1 + (share * noise.Sample()));
}
