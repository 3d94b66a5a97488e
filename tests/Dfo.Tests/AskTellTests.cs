using static Dfo.Tests.Objectives;

namespace Dfo.Tests;

public class AskTellTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Visits_the_points_of_an_ordinary_run_in_whatever_order_values_are_told(int workers)
    {
        var options = new MinimizeOptions { Workers = workers };
        using var run = new AskTell([-1.2, 1, 0], options);
        while (run.Ask() is [.., var last]) run.Tell(last, Rosenbrock([.. last.X]));

        var result = run.Finish();
        Assert.Equal(StopReason.Converged, result.Stop);
        Assert.Equal(Rows(Minimizer.Minimize(Rosenbrock, [-1.2, 1, 0], options)), Rows(result));
    }

    [Fact]
    public void Finishing_early_keeps_what_was_told_and_the_history_resumes()
    {
        using var folder = new ScratchFolder();
        var options = new MinimizeOptions { Workers = 3, History = folder.PathOf("run.csv") };
        using (var first = new AskTell([0, 0], options))
        {
            var told = first.Ask()[1];
            first.Tell(told, Bowl([.. told.X]));

            var result = first.Finish();
            Assert.Equal((StopReason.Cancelled, 1), (result.Stop, result.Evaluations));
            Assert.Equal(told.X, result.X);
        }

        using var second = new AskTell([0, 0], options with { Resume = true });
        Assert.Equal([1, 3], second.Ask().Select(trial => trial.Number));
    }

    [Fact]
    public void A_trial_is_told_once()
    {
        using var run = new AskTell([0, 0]);
        var trial = run.Ask()[0];
        run.Tell(trial, Outcome.Failed("no licence"));

        Assert.Throws<ArgumentException>(() => run.Tell(trial, 1));
        Assert.Equal("no licence", run.Finish().History.Single().Outcome.Failure);
    }
}
