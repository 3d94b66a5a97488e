using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Iteration;
using Dfo.Steps;
using Dfo.Tests.Models;
using static System.FormattableString;

namespace Dfo.Tests.Steps;

/// <summary>Formulas are their own models, so brute force can say what each step should have been.</summary>
public class StepTests
{
    [SeededProperty(MaxTest = 40)]
    public void No_sampled_point_beats_the_step_under_a_curved_limit_a_bound_and_a_kink(int seed)
    {
        var random = new Random(seed);
        double[] c = random.Draw(4, 1);
        var at = Fitted.OfFormulas([0, 0], new()
        {
            Objective = Invariant($"(x1 - {c[0]})^2 + 2 * (x2 - {c[1]})^2 + abs(x1 + x2 - {c[2]})"),
            Constraints = [Invariant($"(x1 - {0.5 * c[3]})^2 + x2^2 <= 0.5")],
            Lower = [-0.3, -9],
        });

        var (_, step) = new Planner(at, 9).Propose(at, new());

        double best = Enumerable.Range(0, 20_000).Select(_ => random.Draw(2, 1)).Where(x => IsAllowed(x, 0)).Min(Value);
        Assert.True(IsAllowed(step.Point, 1e-6));
        Assert.InRange(Value(step.Point), 0, best + 0.02);
        Assert.Equal(Value([0, 0]) - Value(step.Point), step.Gain, 1e-6);

        double Value(double[] x) =>
            Math.Pow(x[0] - c[0], 2) + (2 * Math.Pow(x[1] - c[1], 2)) + Math.Abs(x[0] + x[1] - c[2]);

        bool IsAllowed(double[] x, double slack) => x[0] >= -0.3 && Vectors.Norm(x) <= 1 + (3e4 * slack)
            && Math.Pow(x[0] - (0.5 * c[3]), 2) + (x[1] * x[1]) <= 0.5 + slack;
    }

    [SeededProperty(MaxTest = 40)]
    public void Restoration_reaches_the_nearest_point_of_a_sphere_or_says_that_it_is_out_of_reach(int seed)
    {
        var random = new Random(seed);
        var at = Fitted.OfFormulas([0, 0, 0], new() { Objective = "x1", Constraints = ["x1^2 + x2^2 + x3^2 == 0.25"] });
        var restoration = new Restoration(new GoalModel(at.Goal, Fitted.Of(at)));
        double[] direction = random.Draw(3, 1);
        Vectors.Normalize(direction);
        double[] from = Vectors.Scaled(direction, 0.3 + (0.6 * random.NextDouble()));

        Objectives.AssertNear(Vectors.Scaled(direction, 0.5), restoration.Run(from, new([], 1, [0]), []), 1e-8);
        Assert.Null(restoration.Run(Vectors.Scaled(direction, 0.3), new([], 0.4, [0]), []));
    }

    [SeededProperty(MaxTest = 40)]
    public void Branching_finds_the_allowed_point_that_enumeration_finds(int seed)
    {
        var random = new Random(seed);
        double[] c = random.Draw(3, 1.5);
        var at = Fitted.OfFormulas([0, 0, 0], new()
        {
            Objective = Invariant($"(x1 - {c[0]})^2 + (x2 - {c[1]} * x1 - {c[2]})^2 + (x3 - x2 / 2)^2"),
            Allowed = [AllowedValues.Integers, AllowedValues.Multiples(0.5), null],
        }).With(20);

        var (_, step) = new Planner(at, 9).Propose(at, new());

        double best =
            Enumerable.Range(-6, 13).Min(a => Enumerable.Range(-16, 33).Min(b => Value([a, b / 2.0, b / 4.0])));
        Assert.Equal(best, Value(step.Point), 1e-6);

        double Value(double[] x) =>
            Math.Pow(x[0] - c[0], 2) + Math.Pow(x[1] - (c[1] * x[0]) - c[2], 2) + Math.Pow(x[2] - (x[1] / 2), 2);
    }
}
