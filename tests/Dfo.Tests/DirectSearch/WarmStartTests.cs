using static Dfo.Tests.Objectives;

namespace Dfo.Tests.DirectSearch;

public class WarmStartTests
{
    [Theory]
    [InlineData(null)]
    [InlineData(0.31)]
    public void A_rounded_value_is_found_out_before_it_becomes_the_answer(double? target)
    {
        var result = Minimizer.Minimize(F, [0.0, 0], new() { WarmStart = [new([1.1, 2.1], 0.3)], Target = target });

        Assert.Equal((StopReason.Converged, 0.32), (result.Stop, Math.Round(result.F, 7)));
        Assert.Contains("f = 0.3 at a point that now gives 0.34", result.Message);
    }

    [Fact]
    public void The_history_of_a_slightly_different_program_does_not_give_the_answer()
    {
        var other = Minimizer.Minimize(x => F([x[0] + 0.05, x[1]]) - 0.01, [0.0, 0]);

        var result = Minimizer.Minimize(
            F, [0.0, 0], new() { WarmStart = other.History.Select(row => new KnownPoint(row.X, row.Outcome.Value)) });

        AssertNear([1, 2], result.X, 1e-4);
        Assert.Equal([0.0, 0], result.Start.X);
    }

    [Fact]
    public void A_true_value_is_confirmed_once_and_one_that_could_not_be_says_so()
    {
        var options = new MinimizeOptions { WarmStart = [new([1, 2], 0.32)] };
        var result = Minimizer.Minimize(F, [0.0, 0], options);

        Assert.Single(result.History, row => row.X.SequenceEqual([1, 2]));
        Assert.DoesNotContain("warm start", result.Message);
        Assert.Contains("not confirmed", Minimizer.Minimize(F, [0.0, 0], options with { Budget = 2 }).Message);
    }

    [Fact]
    public void Every_start_takes_the_given_scale()
    {
        var result = Minimizer.Minimize(
            F, [0.0, 0], new() { Lower = [-99, -99], Upper = [99, 99], Scale = [0.1, 0.1], Starts = 2 });

        var second = result.History.Skip(3).Where(row => row.Phase == Phase.Start).ToList();
        Assert.InRange(Math.Abs(second[1].X[0] - second[0].X[0]), 1e-3, 0.1);
    }

    private static double F(double[] x) => 0.32 + Square(x[0] - 1) + Square(x[1] - 2);
}
