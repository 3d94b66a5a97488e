using Dfo.Checks;
using Dfo.Curvature;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Problems.Comparison;
using Dfo.Running;
using Dfo.Spaces;

namespace Dfo.Tests.Checks;

public class GoalCheckTests
{
    private static readonly string[] Xyz = ["x", "y", "z"];

    private static CheckResult Check(double[] x, string objective, params string[] constraints) =>
        CurvatureCheck.OfFormulas(x, new()
        {
            Names = Xyz[..x.Length],
            Objective = objective,
            Constraints = [.. constraints.Select(text => (Constraint)text)],
        });

    private static double FiveDigits(double value) => PlantedCase.Printed(value, 5);

    [Fact]
    public void Planted_points_get_no_wrong_verdict_and_the_exact_ones_are_decided_and_priced()
    {
        foreach (var twist in Enum.GetValues<Twist>())
        {
            var trials = Enumerable.Range(0, 40)
                .Select(seed => CurvedTrial.Check(CurvedCase.Create(twist, seed))).ToList();
            Assert.DoesNotContain(trials, trial => trial.IsWrong);
            if (twist is Twist.Noisy or Twist.FiveDigits or Twist.Singular) continue;
            Assert.All(
                trials, trial => Assert.True(trial.IsPriced && trial.Verdict != Verdict.Inconclusive, $"{twist}"));
        }
    }

    [Theory]
    [InlineData(0, Verdict.Nonnegative, 2, -1)]
    [InlineData(1, Verdict.Negative, -2, -2)]
    public void An_eigenvector_on_the_sphere_is_a_minimum_only_if_it_is_the_lowest(
        int axis, Verdict expected, double lambda, double price)
    {
        var result = CurvatureCheck.WithOutputs(
            x => [(x[0] * x[0]) + (2 * x[1] * x[1]) + (3 * x[2] * x[2]), x.Sum(value => value * value)],
            [axis == 0 ? 1 : 0, axis, 0],
            new() { Outputs = ["f", "norm"], Constraints = ["norm == 1"] });

        Assert.Equal((expected, true, true), (result.Curvature.Verdict, result.Curvature.Stationary, result.Feasible));
        Assert.Equal(lambda, result.Curvature.Lambda, 1e-3);
        Assert.Equal(price, result.Constraints[0].Multiplier, 1e-6);
        if (expected == Verdict.Negative) Assert.Equal(1, Math.Abs(result.Curvature.Direction[0]), 1e-6);
    }

    [Fact]
    public void The_saddle_of_HS33_is_negative_and_its_minimum_a_vertex_that_costs_only_slopes()
    {
        const string Objective = "(x-1)*(x-2)*(x-3) + z";
        string[] limits = ["z^2 >= x^2 + y^2", "x^2 + y^2 + z^2 >= 4", "x >= 0", "y >= 0"];
        var saddle = Check([0, 0, 2], Objective, limits);
        var minimum = Check([0, Math.Sqrt(2), Math.Sqrt(2)], Objective, limits);

        Assert.Equal((Verdict.Negative, Verdict.Nonnegative), (saddle.Curvature.Verdict, minimum.Curvature.Verdict));
        Assert.Equal(1, saddle.Curvature.Direction[1], 1e-6);
        Assert.Equal([0, 0.25, 11, 0], saddle.Constraints.Select(row => Math.Round(row.Multiplier, 4)));
        Assert.Equal([0.1768, 0.1768, 11, 0], minimum.Constraints.Select(row => Math.Round(row.Multiplier, 4)));
        Assert.Equal(13, minimum.Curvature.Evaluations);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-9)]
    public void A_constraint_without_a_slope_carries_no_claim(double offset)
    {
        var result = Check([offset, offset], "100*(y - x^2)^2 + (1 - x)^2", "1e10*(x^2 + y^2) == 0");

        Assert.Equal((Verdict.Inconclusive, null), (result.Curvature.Verdict, result.Curvature.Stationary));
        Assert.True(double.IsNaN(result.Constraints[0].Multiplier));
    }

    [Fact]
    public void Circles_that_only_touch_give_no_way_down_and_no_price()
    {
        foreach (string objective in (string[])["-x", "x", "y"])
        {
            var result = Check([1, 0], objective, "x^2 + y^2 == 1", "(x - 3)^2 + y^2 == 4");
            Assert.NotEqual(Verdict.Negative, result.Curvature.Verdict);
            Assert.NotEqual(false, result.Curvature.Stationary);
            Assert.All(result.Constraints, row => Assert.True(double.IsNaN(row.Multiplier)));
        }
    }

    [Fact]
    public void A_cusp_is_inconclusive() => Assert.Equal(
        Verdict.Inconclusive, Check([0.99999, 0], "(x - 2)^2 + y^2", "(1 - x)^3 >= y", "y >= 0").Curvature.Verdict);

    [Fact]
    public void Five_printed_digits_decide_and_price_a_clear_minimum()
    {
        var result = CurvatureCheck.WithOutputs(
            x => [FiveDigits(x[0] + x[1]), FiveDigits(100 * ((x[0] * x[0]) + (x[1] * x[1])))],
            [-0.70708, -0.70708],
            new() { Outputs = ["sum", "load"], Constraints = ["load <= 100"] });

        Assert.Equal((Verdict.Nonnegative, true), (result.Curvature.Verdict, result.Curvature.Stationary));
        Assert.Equal(Math.Sqrt(0.5) / 100, result.Constraints[0].Multiplier, 7e-5);
    }

    [Fact]
    public void Points_that_break_a_constraint_or_slope_along_it_are_said_to()
    {
        var outside = Check([1, 1], "x + y", "x^2 + y^2 <= 1");
        Assert.Equal((Verdict.Inconclusive, false), (outside.Curvature.Verdict, outside.Feasible));
        Assert.Contains("x^2 + y^2 <= 1", outside.Curvature.Message);

        var sloping = Check([-1, 0], "x + y", "x^2 + y^2 <= 1");
        Assert.False(sloping.Curvature.Stationary);
        Assert.True(double.IsNaN(sloping.Constraints[0].Multiplier));

        // The objective falls inwards, so the limit holds nothing back.
        Assert.False(Check([1, 0], "x", "x^2 + y^2 <= 1").Curvature.Stationary);
    }

    [Theory]
    [InlineData("x^2 + 2*y^2 + 100*abs(x + y - 1)", 2.0 / 3, Verdict.Nonnegative, true)]
    [InlineData("x^2 + 2*y^2 + 1e4*abs(x + y - 1)", 0.5, Verdict.Nonnegative, false)]
    [InlineData("x*y + 5*abs(x + y - 1)", 0.5, Verdict.Negative, true)]
    [InlineData("max(x^2 + y^2, (x - 1)^2 + (y - 1)^2)", 0.5, Verdict.Nonnegative, true)]
    [InlineData("max(abs(x^2 - y^2), abs(x*y - 0.25), abs(x + y^2 - 0.75))", 0.5, Verdict.Nonnegative, true)]
    public void A_known_kink_is_judged_along_its_ridge(string objective, double x, Verdict expected, bool isStationary)
    {
        var verdict = Check([x, 1 - x], objective).Curvature;

        Assert.Equal((expected, isStationary), (verdict.Verdict, verdict.Stationary));
        Assert.Equal(2, verdict.Scale.Count);
    }

    [Theory]
    [InlineData("x + y >= 2", 2)]
    [InlineData("x + y == 2", -2)]
    [InlineData("2*x + 2*y == 4", -1)]
    public void A_linear_formula_has_its_price_too(string constraint, double price) =>
        Assert.Equal(price, Check([1, 1], "x^2 + y^2", constraint).Constraints[0].Multiplier, 1e-5);

    [Theory]
    [InlineData(1.99998)]
    [InlineData(2.00002)]
    public void A_vertex_typed_with_few_digits_is_still_a_vertex(double y)
    {
        var result = Check([1, y], "x*y", "y <= 2*x", "x*y^2 >= 4");

        Assert.Equal((Verdict.Nonnegative, true), (result.Curvature.Verdict, result.Curvature.Stationary));
        Assert.Equal([0.333, 0.333], result.Constraints.Select(row => Math.Round(row.Multiplier, 3)));
        Assert.Contains("moved", result.Curvature.Message);
    }

    [Fact]
    public void A_run_leaves_every_planted_saddle()
    {
        var saddles = Enumerable.Range(0, 24).Select(seed => CurvedCase.Create(Twist.Plain, seed))
            .Where(planted => planted.Lowest < 0).ToList();
        Assert.NotEmpty(saddles);
        Assert.All(saddles, planted => Assert.True(CurvedTrial.IsLeft(planted)));
    }

    [Fact]
    public void Maximizing_counts_a_rise_as_the_gain()
    {
        var result = CurvatureCheck.AtPoint(
            x => x[0] + x[1], [1, 1], new() { Maximize = true, Constraints = ["x1^2 + x2^2 <= 2"] });
        Assert.Equal((Verdict.Nonnegative, true), (result.Verdict, result.Stationary));
    }

    [Fact]
    public void Every_budget_that_is_too_short_says_so()
    {
        var planted = CurvedCase.Create(Twist.Plain, 1);
        var options =
            new CheckOptions { Constraints = [Constraint.EqualTo((_, y) => y[1], planted.Outputs(planted.X)[1])] };
        int whole = CurvatureCheck.WithOutputs(planted.Outputs, planted.X, options).Curvature.Evaluations;
        for (int budget = 1; budget < whole; budget++)
        {
            var cut = CurvatureCheck.WithOutputs(
                planted.Outputs, planted.X, options with { Budget = budget }).Curvature;
            Assert.Equal((Verdict.Inconclusive, budget), (cut.Verdict, cut.Evaluations));
            Assert.Contains("budget", cut.Message);
        }
    }

    [Fact]
    public async Task The_curve_of_a_way_down_stays_on_the_constraint_and_a_region_holds_a_variable()
    {
        var problem = new Problem(
            [0, 0, 2], new() { Objective = "x1^2 + 2*x2^2 + 3*x3^2", Constraints = ["x1^2 + x2^2 + x3^2 == 4"] });
        var evaluator = Scheduler.ForCheck(problem, Drivers.Blocking(_ => 0), default);
        var at = (await evaluator.SamplesAsync([problem.UserStart]))[0];
        var held = new Polyhedron([0, -9, -9], [0, 9, 9], []);
        var verdict = await GoalCheck.RunAsync(
            problem, evaluator, at, new PointCheckSettings { Scale = [1, 5, 0.5] }, held);

        Assert.Equal([0, 1, 0], verdict.Curvature.Direction.Select(entry => Math.Round(Math.Abs(entry), 6)));
        Assert.Equal([0, 0, -0.25], verdict.Correction.Select(entry => Math.Round(entry, 4) + 0));
        Assert.All(evaluator.Samples, sample => Assert.Equal(0, sample.Point[0]));
    }
}
