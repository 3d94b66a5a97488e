using Dfo.Curvature;
using Dfo.Strategies.Fronts;

namespace Dfo.Tests.Strategies;

public class FrontSearchTests
{
    private static readonly double[] Start = [0.5, 1.5];

    private static readonly MinimizeOptions Options = new()
    {
        Lower = [-2, -2],
        Upper = [2, 2],
        Outputs = ["a", "b"],
        Objectives = ["a", "b"],
    };

    [Theory]
    [InlineData(1, false)]
    [InlineData(4, false)]
    [InlineData(3, true)]
    public void The_front_of_two_bowls_is_the_segment_between_them(int workers, bool asynchronous)
    {
        var result = Run(Options with { Workers = workers, Asynchronous = asynchronous });

        Assert.Equal(StopReason.Converged, result.Stop);
        AssertNear(Segment(), result);
        AssertNondominated(result);
        Assert.InRange(result.Evaluations, 20, 100 + (20 * workers));
    }

    [Fact]
    public void The_knee_has_a_verdict_and_the_slope_of_the_front_as_its_rate()
    {
        var result = Run(Options with { Objectives = ["a", "maximize -1000 * b"] });

        // Along the segment, da/db = x / (x - 1).
        Assert.Equal(0.5, result.X[0], 0.1);
        Assert.Equal(0, result.X[1], 1e-4);
        Assert.Equal(result.X[0] / (1 - result.X[0]) / 1000, Assert.Single(result.Exchange), 1e-6);
        Assert.Equal((Verdict.Nonnegative, false), (result.Curvature.Verdict, result.IsExchangeEstimated));
        Assert.Contains(result.Front, design => design.X.SequenceEqual(result.X) && design.Objectives[1] < 0);
    }

    [Fact]
    public void A_spent_budget_leaves_a_front_with_estimated_rates_and_no_verdict()
    {
        var result = Run(Options with { Budget = 25 });

        Assert.Equal((StopReason.Budget, 25, true), (result.Stop, result.Evaluations, result.IsExchangeEstimated));
        Assert.Equal(Verdict.Inconclusive, result.Curvature.Verdict);
        Assert.Equal(result.X[0] / (1 - result.X[0]), result.Exchange[0], 0.2);
        AssertNear(Segment(), result, 0.08);
        Assert.All(Enumerable.Range(1, 6), budget => Assert.NotEmpty(Run(Options with { Budget = budget }).Front));
    }

    [Fact]
    public void Objectives_that_do_not_conflict_give_one_design()
    {
        var result = Run(Options with { Objectives = ["b", "exp(b) + 3 * x2^2"] });

        Assert.Contains("do not conflict", result.Message);
        Assert.Equal(1, Assert.Single(result.Front).X[0], 1e-3);
        Assert.Empty(result.Exchange);
    }

    [Fact]
    public void A_small_conflict_far_from_the_start_is_still_a_front()
    {
        var result = Minimizer.MinimizeOutputs(Bowls, [30, 40], Options with { Lower = null, Upper = null });

        AssertNear(Segment(), result);
    }

    [Theory]
    [InlineData("c >= 0.2")]
    [InlineData("c == 0.2")]
    public void A_front_on_a_curved_constraint_matches_a_scan_along_it(string constraint)
    {
        var result = Minimizer.MinimizeOutputs(
            x => [.. Bowls(x), x[1] - (0.3 * x[0] * x[0])], [1, -1],
            Options with { Outputs = ["a", "b", "c"], Constraints = [constraint] });

        AssertNear(Enumerable.Range(0, 1001).Select(i => i / 1e3).Select(x => Bowls([x, 0.2 + (0.3 * x * x)])), result);
        Assert.All(result.Front, design => Assert.True(design.Outputs["c"] >= 0.2 - 1e-7));
    }

    [Fact]
    public void Failures_cut_the_front_short()
    {
        var result = Minimizer.MinimizeOutputs(x => x[0] > 0.7 ? throw new IOException() : Bowls(x), Start, Options);

        Assert.Equal(StopReason.Converged, result.Stop);
        AssertNear(Segment().Where(point => point[0] <= 0.49), result);
    }

    [Fact]
    public void Whole_numbers_give_the_front_that_enumeration_does()
    {
        static double[] Outputs(double[] x) => [x[0] + (2 * x[1]) + (3.5 * x[2]), (9 / x[0]) + (7 / x[1]) + (5 / x[2])];
        var result = Minimizer.MinimizeOutputs(Outputs, [3, 3, 3], Options with
        {
            Lower = [1, 1, 1],
            Upper = [6, 6, 6],
            Allowed = [AllowedValues.Integers, AllowedValues.Integers, AllowedValues.Integers],
        });

        AssertNear(Enumerable.Range(0, 216).Select(i => Outputs([1 + (i % 6), 1 + (i / 6 % 6), 1 + (i / 36)])), result);
        Assert.All(result.History, point => Assert.All(point.X, value => Assert.True(double.IsInteger(value))));
    }

    [Fact]
    public void Delegates_logarithms_and_lists_of_open_length_work_together()
    {
        var result = Minimizer.MinimizeOutputs(x => [1 / x[0], 4 / x[1]], [1, 1], new()
        {
            Lower = [0.5, 1],
            Upper = [2, 4],
            Logarithmic = [true, true],
            Objectives = ["x1 + x2", Objective.Of((_, y) => y.Sum())],
        });

        // The best designs have x2 = 2 x1, so the objectives' product is 9.
        AssertNear(Enumerable.Range(150, 451).Select(i => new[] { i / 1e2, 900.0 / i }), result);
        Assert.Equal(result.F * result.F / 9, result.Exchange[0], 1e-3);
    }

    [Fact]
    public void Constraints_that_cannot_be_met_give_no_front()
    {
        var result = Run(Options with { Constraints = ["a + b <= 0.1"] });

        Assert.Equal((StopReason.Infeasible, false, 0), (result.Stop, result.Feasible, result.Front.Count));
    }

    [Fact]
    public void A_history_replays_and_passes_between_one_objective_and_two_without_paying_twice()
    {
        using var folder = new ScratchFolder();
        var kept = Options with { History = folder.PathOf("run.csv"), Resume = true };
        HashSet<string> paid = [];
        MinimizeResult Resume(MinimizeOptions options) => Minimizer.MinimizeOutputs(
            x => paid.Add(string.Join(',', x)) ? Bowls(x) : throw new IOException("paid twice"), Start, options);

        Resume(kept with { Budget = 17 });
        var whole = Resume(kept);
        Assert.Equal(Run(Options).History.Select(point => point.X), whole.History.Select(point => point.X));
        Assert.Equal(0, Resume(kept with { Objectives = null, Objective = "b" }).F, 1e-9);
        var again = Resume(kept);

        AssertNear(Segment(), again);
        Assert.Equal((paid.Count, 0), (again.Evaluations, again.Failures));
    }

    [Fact]
    public void Asking_and_telling_gives_the_same_front()
    {
        using var search = new AskTell(Start, Options with { Budget = 20 });
        while (search.Ask() is [var trial, ..]) search.Tell(trial, Outcome.OfOutputs(Bowls([.. trial.X])));

        Assert.Equal(Run(Options with { Budget = 20 })
            .Front.Select(one => one.X), search.Finish().Front.Select(one => one.X));
    }

    private static double[] Bowls(double[] x) =>
        [(x[0] * x[0]) + (x[1] * x[1]), Math.Pow(x[0] - 1, 2) + (3 * x[1] * x[1])];

    private static IEnumerable<double[]> Segment() => Enumerable.Range(0, 1001).Select(i => Bowls([i / 1e3, 0]));

    private static MinimizeResult Run(MinimizeOptions options) => Minimizer.MinimizeOutputs(Bowls, Start, options);

    private static List<double[]> Nondominated(double[][] all) => [.. all.Where(point =>
        !all.Any(other => other[0] <= point[0] && other[1] <= point[1] && !other.SequenceEqual(point)))];

    private static void AssertNondominated(MinimizeResult result) => Assert.Equal(
        Nondominated([.. result.History.Select(point => point.Outcome.Outputs.ToArray())])
            .Select(point => (point[0], point[1])).Distinct().Order(),
        result.Front.Select(design => (design.Objectives[0], design.Objectives[1])));

    private static void AssertNear(IEnumerable<double[]> candidates, MinimizeResult result, double missing = 0.04)
    {
        var truth = Nondominated([.. candidates]);
        var extent = Extent.Around(truth);
        double Volume(IEnumerable<double[]> points) => Hypervolume.Of(points.Select(extent.Scaled), [1.1, 1.1]);
        double found = Volume(result.Front.Select(design => design.Objectives.ToArray()));
        Assert.InRange(found / Volume(truth), 1 - missing, 1.002);
    }
}
