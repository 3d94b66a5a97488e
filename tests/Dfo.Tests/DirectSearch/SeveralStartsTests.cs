using Dfo.Curvature;
using static System.Math;

namespace Dfo.Tests.DirectSearch;

public class SeveralStartsTests
{
    private static readonly MinimizeOptions Box = new() { Lower = [-5, -5], Upper = [5, 5], Starts = 12 };

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Twelve_starts_find_all_four_of_Himmelblaus_minima_each_with_its_verdict(int workers)
    {
        var result = Minimizer.Minimize(Himmelblau, [0.0, 0], Box with { Workers = workers });
        Assert.Equal(
            [(-3.779, -3.283), (-2.805, 3.131), (3, 2), (3.584, -1.848)],
            result.Minima.Select(minimum => (Round(minimum.X[0], 3), Round(minimum.X[1], 3))).Order());
        Assert.All(result.Minima, minimum => Assert.Equal(Verdict.Nonnegative, minimum.Curvature.Verdict));
        Assert.Equal(12, result.Minima.Sum(minimum => minimum.Count));
        Assert.Equal(result.Minima.Min(minimum => minimum.F), result.F);
    }

    [Fact]
    public void A_run_that_its_budget_ended_resumes_to_the_unbroken_one()
    {
        using var folder = new ScratchFolder();
        var options = Box with { History = folder.PathOf("run.csv"), Resume = true };
        Assert.Equal(StopReason.Budget, Minimizer.Minimize(Himmelblau, [0.0, 0], options with { Budget = 90 }).Stop);
        int calls = 0;
        var resumed = Minimizer.Minimize(x => Himmelblau(x) + 0 * calls++, [0.0, 0], options);
        var whole = Minimizer.Minimize(Himmelblau, [0.0, 0], Box);
        Assert.Equal((whole.F, whole.Evaluations, whole.Evaluations - 90), (resumed.F, resumed.Evaluations, calls));
    }

    [Fact]
    public void Starts_under_a_constraint_find_the_minimum_on_each_branch()
    {
        var result = Minimizer.MinimizeOutputs(
            x =>
                [Pow(x[0] - 0.2, 2) + x[1] * x[1], x[0] * x[0] - x[1] * x[1]], [-3.0, 1],
                Box with { Constraints = ["y[2] >= 1"] });
        Assert.Equal([0.64, 1.44], result.Minima.Select(minimum => Round(minimum.F, 5)));
    }

    [Fact]
    public void A_variable_without_a_range_is_named_unless_a_scale_or_a_linear_constraint_gives_one()
    {
        var open = Box with { Upper = [5, double.PositiveInfinity], Starts = 3 };
        Assert.Contains("gives one to x2",
            Assert.Throws<ArgumentException>(() => Minimizer.Minimize(Himmelblau, [0.0, 0], open)).Message);
        Assert.NotEmpty(Minimizer.Minimize(Himmelblau, [0.0, 0], open with { Scale = [double.NaN, 4] }).Minima);
        Assert.NotEmpty(Minimizer.Minimize(Himmelblau, [0.0, 0], open with { Constraints = ["x1 + x2 <= 6"] }).Minima);
    }

    private static double Himmelblau(double[] x) => Pow(x[0] * x[0] + x[1] - 11, 2) + Pow(x[0] + x[1] * x[1] - 7, 2);
}
