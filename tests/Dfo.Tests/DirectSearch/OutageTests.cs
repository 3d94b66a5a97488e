using static Dfo.Tests.Objectives;

namespace Dfo.Tests.DirectSearch;

public class OutageTests
{
    private static readonly double[] Start = [-1.2, 1];

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    [InlineData(15, 1)]
    [InlineData(15, 4)]
    [InlineData(-3, 1)]
    public void A_simulator_that_stops_working_fails_the_run_and_a_resumed_one_goes_on(int working, int workers)
    {
        using var folder = new ScratchFolder();
        var options = new MinimizeOptions { History = folder.PathOf("run.csv"), Resume = true, Workers = workers };
        int calls = 0;

        // A negative number counts from the end, which is in the final check.
        if (working < 0) working += Minimizer.Minimize(Rosenbrock, Start).Evaluations;
        double Broken(double[] x) =>
            Interlocked.Increment(ref calls) > working ? throw new IOException("no licence") : Rosenbrock(x);

        var first = Minimizer.Minimize(Broken, Start, options);
        var second = Minimizer.Minimize(Broken, Start, options);
        var mended = Minimizer.Minimize(Rosenbrock, Start, options);
        var again = Minimizer.Minimize(Broken, Start, options);

        Assert.Equal((StopReason.Failed, StopReason.Failed), (first.Stop, second.Stop));
        Assert.Contains("no licence", first.Message);
        Assert.InRange(first.Failures, 9, 40);
        Assert.Equal(StopReason.Converged, mended.Stop);
        AssertNear([1, 1], mended.X, 1e-4);
        Assert.Equal(Rows(second), Rows(mended)[..second.Evaluations]);
        Assert.Equal(Rows(mended), Rows(again));
        Assert.Equal(second.Evaluations, calls);
    }

    [Fact]
    public void A_corner_of_two_failing_regions_is_no_outage_and_the_other_variables_still_gain()
    {
        var result = Minimizer.Minimize(
            x => x[0] > 1 || x[1] > 1 ? double.NaN : Square(x[0] - 3) + Square(x[1] - 4) + Square(x[2] - 1),
            [0.5, 0.3, 0]);

        Assert.Equal(StopReason.Stalled, result.Stop);
        Assert.Equal(1, result.X[2], 0.01);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_warm_start_tries_an_outages_points_again(int working)
    {
        int calls = 0;
        var broken = Minimizer.Minimize(x => ++calls > working ? double.NaN : Rosenbrock(x), Start);
        var known = broken.History.Select(row => new KnownPoint(row.X, row.Outcome.Value));

        AssertNear([1, 1], Minimizer.Minimize(Rosenbrock, Start, new() { WarmStart = known }).X, 1e-4);
    }

    [Fact]
    public void A_budget_that_ends_in_failures_names_them()
    {
        int calls = 0;
        var result = Minimizer.Minimize(x => ++calls > 15 ? double.NaN : Rosenbrock(x), Start, new() { Budget = 25 });

        Assert.Contains("The last 10 failed", result.Message);
    }

    [Fact]
    public void A_budget_that_ends_while_an_outage_is_probed_is_no_convergence()
    {
        int whole = Minimizer.Minimize(Rosenbrock, Start).Evaluations, calls = 0;
        var result = Minimizer.Minimize(
            x => ++calls > whole - 3 ? double.NaN : Rosenbrock(x), Start, new() { Budget = whole + 5 });

        Assert.Equal(StopReason.Budget, result.Stop);
        Assert.Contains("failed", result.Message);
    }

    [Fact]
    public void A_later_value_replaces_a_failure_in_a_warm_start()
    {
        KnownPoint[] known = [new([1, 1], double.NaN), new([1, 1], 0)];

        Assert.Equal(0, Minimizer.Minimize(Rosenbrock, Start, new() { WarmStart = known, Budget = 1 }).F);
    }
}
