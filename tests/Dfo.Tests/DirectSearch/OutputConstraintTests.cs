using Dfo.Curvature;
using static System.Math;

namespace Dfo.Tests.DirectSearch;

/// <summary>Designs whose constraints the blackbox computes, even where they are linear.</summary>
public class OutputConstraintTests
{
    private static readonly Dictionary<string, Case> Cases = new()
    {
        ["circle"] = new(x => x[0] + x[1], [("==", x => x[0] * x[0] + x[1] * x[1], 1)], [0, 0], -Sqrt(2)),
        ["product"] = new(x => x[0] * x[1], [("==", x => x[0] + x[1], 5)], [0, 0], 0, [0, 0], [100, 5]),
        ["parabola"] = new(
            x => Exp(x[0]) * (Pow(2 * x[0] + x[1], 2) + Pow(x[1] + 1, 2)), [("==", x => x[0] * x[0] + x[1], 1)],
            [0.99, -0.99], 1.509311, [-1, -1], [1, 1]),
        ["sphere"] = new(
            x => x[0] * x[0] + 2 * x[1] * x[1] + 3 * x[2] * x[2], [("==", x => x.Sum(v => v * v), 1)], [0, 1, 0], 1),
        ["hs33"] = new(
            x => (x[0] - 1) * (x[0] - 2) * (x[0] - 3) + x[2],
            [(">=", x => x[2] * x[2] - x[0] * x[0] - x[1] * x[1], 0), (">=", x => x.Sum(v => v * v), 4)],
            [0, 0, 3], Sqrt(2) - 6, [0, 0, 0], [double.PositiveInfinity, double.PositiveInfinity, 5]),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_minimum_is_found_whatever_the_units_of_the_constraints_and_however_often_they_are_given(string name)
    {
        var plain = Cases[name].Run();
        foreach (var result in new[] { plain, Cases[name].Run(copies: 2), Cases[name].Run(1e8), Cases[name].Run(1e-8) })
        {
            Cases[name].AssertSolved(result, 1e-5);
            Assert.InRange(result.Evaluations, 1, 1.5 * plain.Evaluations + 10);
        }
    }

    [Fact]
    public void A_kink_inside_a_constraint_is_found_at_the_same_mean_cost_in_any_units_and_when_given_twice()
    {
        var kinked = new Case(x => x.Sum(), [(">=", x => x.Min(), -20)], [0, 0, 0, 0], -80);

        // Along a kink, rounding alone moves one run's cost fivefold, and now and then past the budget.
        int unconverged = 0;
        double MeanCost(double factor, int copies) => Exp(Enumerable.Range(0, 16).Average(k =>
        {
            var result = kinked.Run(factor * (1 + 0.01 * k), copies);
            Assert.True(result.Feasible, result.ToString());
            Assert.Equal(-80, result.F, 1e-4);
            unconverged += result.Stop == StopReason.Converged ? 0 : 1;
            return Log(result.Evaluations);
        }));

        double plain = MeanCost(1, 1);
        Assert.All(
            [MeanCost(1, 2), MeanCost(1e8, 1), MeanCost(1e-8, 1)], cost => Assert.InRange(cost, 1, 1.5 * plain));
        Assert.InRange(unconverged, 0, 1);
    }

    [Fact]
    public void A_saddle_on_a_sphere_is_left_and_the_end_has_its_verdict_and_price()
    {
        var result = Cases["sphere"].Run();
        Assert.Equal(Verdict.Nonnegative, result.Curvature.Verdict);
        Assert.Equal(-1, result.Constraints[0].Multiplier, 1e-3);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e8, 1)]
    [InlineData(1e-8, 2)]
    public void A_constraint_with_no_slope_at_its_only_point_gets_no_price(double factor, int copies)
    {
        var result = new Case(
            Objectives.Rosenbrock, [("==", x => 1e10 * (x[0] * x[0] + x[1] * x[1]), 0)], [0.5, 0.5], 1)
            .Run(factor, copies);
        Assert.True(result.Feasible, result.ToString());
        Assert.Equal(1, result.F, 2e-4);
        Assert.All(result.Constraints, constraint => Assert.Equal(double.NaN, constraint.Multiplier));
        Assert.NotEqual(Verdict.Nonnegative, result.Curvature.Verdict);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e8)]
    [InlineData(1e-8)]
    public void Constraints_in_conflict_are_named_and_the_others_are_not(double factor)
    {
        var result = new Case(
            x => 4 * x[1] - x[0],
            [(">=", x => x[1] - x[0], 1), ("<=", x => x[0] + x[1], 50), (">=", x => x[0] - x[1], 0)],
            [0, 0], double.NaN, [-5, -5], [5, 5]).Run(factor);
        Assert.Equal((StopReason.Infeasible, false), (result.Stop, result.Feasible));
        Assert.Matches("c0 >=.* and .*c2 >=", result.Message);
        Assert.DoesNotContain("c1", result.Message);
    }

    [Fact]
    public void Linear_formulas_in_conflict_are_named_before_anything_is_paid_for()
    {
        var result = Minimizer.Minimize(
            x => x[0], [0.0, 0], new() { Constraints = ["x2 - x1 >= 1", "x1 <= 3", "x1 - x2 >= 0"] });
        Assert.Equal((StopReason.Infeasible, 0), (result.Stop, result.Evaluations));
        Assert.Matches("x2 - x1 >= 1.* and .*x1 - x2 >= 0", result.Message);
        Assert.DoesNotContain("x1 <= 3", result.Message);
    }

    [Fact]
    public void A_stationary_violation_is_left_along_its_negative_curvature()
    {
        // At the start the constraint has no slope, and no curvature along either axis.
        var result = new Case(x => x.Sum(v => v * v), [(">=", x => -x[0] * x[1], 1)], [0, 0], 2).Run();
        Assert.True(result.Feasible, result.ToString());
        Assert.Equal(2, result.F, 1e-6);
    }

    [Fact]
    public void An_output_that_is_nan_in_part_of_the_box_is_a_failure_there()
    {
        var result = Minimizer.MinimizeOutputs(
            x => [x[0] + x[1], x[0] > 2.2 ? double.NaN : x[0] * x[1]], [2.0, 2],
            new() { Outputs = ["f", "area"], Constraints = ["area >= 1"], Lower = [0, 0], Upper = [5, 5] });
        Assert.Contains(result.History, row => row.Outcome.Failure == "area was NaN");
        Assert.True(result.Feasible);
        Assert.Equal(2, result.F, 1e-6);
    }

    [Theory]
    [InlineData("area >= 1.2345")]
    [InlineData("area >= 1.23456789")]
    [InlineData("area == 1.2345")]
    public void Outputs_printed_to_five_digits_give_a_result_that_is_feasible_as_printed(string constraint)
    {
        var result = Minimizer.MinimizeOutputs(
            x => [Printed(x[0] + 2 * x[1]), Printed(x[0] * x[1])], [2.1, 2.3],
            new() { Outputs = ["f", "area"], Constraints = [constraint], Lower = [0, 0], Upper = [5, 5] });
        Assert.True(result is { Stop: StopReason.Converged, Feasible: true }, result.ToString());
        Assert.Equal(0, result.Constraints[0].Violation);
        Assert.Equal(2 * Sqrt(2 * 1.2345), result.F, 5e-4);
        Assert.InRange(result.Evaluations, 1, 60);

        static double Printed(double value) => double.Parse(value.ToString("G5", null), null);
    }

    [Fact]
    public void No_call_breaks_a_linear_formula_and_a_start_that_does_is_moved()
    {
        var result = Minimizer.Minimize(
            x =>
                Pow(x[0] - 2, 2) + Pow(x[1] - 2, 2), [3.0, 3],
                new() { Constraints = ["abs(x1 + x2) <= 2", "x2 <= 0.5"] });
        Assert.All(result.History, row => Assert.True(row.X[0] + row.X[1] <= 2 + 1e-12 && row.X[1] <= 0.5));
        Assert.Equal(2.5, result.F, 1e-8);
        Assert.Equal([1, 2], result.Constraints.Select(constraint => Round(constraint.Multiplier, 3)));
    }

    [SeededProperty(MaxTest = 40)]
    public void The_point_of_a_ball_nearest_to_another_is_found_inside_it_with_its_price(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, 6);
        double[] target = [.. Enumerable.Range(0, n).Select(_ => 1 + 2 * random.NextDouble())];
        double[] start = [.. target.Select(_ => 6 * random.NextDouble() - 3)];
        double distance = Sqrt(target.Sum(v => v * v));
        var result = Minimizer.MinimizeOutputs(x => [.. x.Zip(target, (a, b) => a - b), x.Sum(v => v * v)], start, new()
        {
            Outputs = ["gap[]", "size"],
            Objective = "sum(gap^2)",
            Constraints = [seed % 2 == 0 ? "size <= 1" : Constraint.AtMost((_, y) => y[^1], 1)],
        });
        Assert.Equal(Pow(distance - 1, 2), result.F, 1e-6);
        Assert.True(result.Outputs["size"] <= 1);
        Assert.Equal(distance - 1, result.Constraints[0].Multiplier, 1e-2);
    }

    [Fact]
    public void Formulas_alone_state_a_design_with_definitions_and_a_logarithmic_variable()
    {
        var result = Minimizer.MinimizeFormulas([1.0, 1], new()
        {
            Names = ["r", "h"],
            Logarithmic = [true, false],
            Definitions = new Dictionary<string, string> { ["area"] = "2 * pi * r * (r + h)" },
            Objective = "pi * r^2 * h",
            Maximize = true,
            Constraints = ["1 <= area <= 600 * pi"],
        });
        Assert.Equal((10, 20), (Round(result.X[0], 3), Round(result.X[1], 3)));
        Assert.Equal(600 * PI, result.Outputs["area"], 1e-4);
        Assert.Equal(5, result.Constraints[0].Multiplier, 1e-2);
    }

    [Fact]
    public void A_constraint_on_a_list_holds_for_each_member_under_ask_and_tell_with_several_workers()
    {
        using var run = new AskTell([0.0, 0], new() { Outputs = ["f", "s[3]"], Constraints = ["s <= 1"], Workers = 3 });
        while (run.Ask() is [_, ..] trials)
        {
            foreach (var trial in trials.Reverse())
            {
                var x = trial.X;
                run.Tell(trial, Outcome.OfOutputs([-x[0] - x[1], x[0] * x[0], Exp(x[1] - 2), x[0] - x[1]]));
            }
        }

        Assert.Equal(-3, run.Finish().F, 1e-6);
    }

    private sealed record Case(
        Func<double[], double> F, (string Relation, Func<double[], double> C, double Limit)[] Limits, double[] Start,
        double Lowest, double[] Lower = null, double[] Upper = null)
    {
        public MinimizeResult Run(double factor = 1, int copies = 1)
        {
            var all = Enumerable.Repeat(Limits, copies).SelectMany(limits => limits).ToList();
            return Minimizer.MinimizeOutputs(x => [F(x), .. all.Select(limit => factor * limit.C(x))], Start, new()
            {
                Outputs = ["f", .. all.Select((_, k) => $"c{k}")],
                Constraints = [.. all.Select((limit, k) =>
                    (Constraint)FormattableString.Invariant($"c{k} {limit.Relation} {factor * limit.Limit}"))],
                Lower = Lower,
                Upper = Upper,
            });
        }

        public void AssertSolved(MinimizeResult result, double within)
        {
            Assert.True(result is { Stop: StopReason.Converged, Feasible: true }, result.ToString());
            Assert.Equal(Lowest, result.F, within);
            Assert.NotEqual(Verdict.Negative, result.Curvature.Verdict);
        }
    }
}
