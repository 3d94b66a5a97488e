using static Dfo.Tests.Objectives;

namespace Dfo.Tests.Trials;

public class ReplayTests
{
    private static readonly double[] Start = [-1.2, 1, 0];

    [SeededProperty(MaxTest = 12)]
    public void A_larger_budget_continues_the_unbroken_run(int seed)
    {
        var random = new Random(seed);
        var options = new MinimizeOptions { Workers = random.Next(2) == 0 ? 1 : 4 };
        var unbroken = Minimizer.Minimize(Rosenbrock, Start, options);
        using var folder = new ScratchFolder();
        options = options with { History = folder.PathOf("run.csv") };
        var recorder = new Recorder(Rosenbrock);

        Minimizer.Minimize(recorder.Evaluate, Start, options with { Budget = random.Next(1, unbroken.Evaluations) });
        var resumed = Minimizer.Minimize(recorder.Evaluate, Start, options with { Resume = true });

        Assert.Equal(Rows(unbroken), Rows(resumed));
        Assert.Equal(unbroken.Evaluations, recorder.Calls.Count);
    }

    [Fact]
    public void A_replay_that_diverges_still_uses_every_value()
    {
        using var folder = new ScratchFolder();
        var options = new MinimizeOptions { History = folder.PathOf("run.csv") };
        var recorder = new Recorder(Rosenbrock);

        var first = Minimizer.Minimize(
            recorder.Evaluate, Start, options with { Search = SearchStep.None, Budget = 60 });
        var second = Minimizer.Minimize(recorder.Evaluate, Start, options with { Resume = true });

        Assert.Equal(Rows(first), Rows(second)[..60]);
        Assert.Equal(recorder.Calls.Count, second.Evaluations);
        Assert.Equal(recorder.Calls.Count, recorder.Calls.DistinctBy(x => string.Join(' ', x)).Count());
        AssertNear([1, 1, 1], second.X, 1e-4);
    }

    [Fact]
    public void A_finished_run_pays_nothing_more_although_its_workers_once_changed()
    {
        using var folder = new ScratchFolder();
        var options = new MinimizeOptions { History = folder.PathOf("run.csv"), Resume = true };
        Minimizer.Minimize(Rosenbrock, Start, options with { Budget = 14 });
        Minimizer.Minimize(Rosenbrock, Start, options with { Budget = 40, Workers = 2 });

        var finished = Minimizer.Minimize(Rosenbrock, Start, options with { Workers = 3 });
        var again = Minimizer.Minimize(Rosenbrock, Start, options with { Workers = 3 });

        Assert.Equal(StopReason.Converged, finished.Stop);
        Assert.Equal(Rows(finished), Rows(again));
    }

    [Fact]
    public void A_smaller_budget_pays_for_nothing_and_loses_nothing()
    {
        using var folder = new ScratchFolder();
        var options = new MinimizeOptions { History = folder.PathOf("run.csv") };
        var first = Minimizer.Minimize(Rosenbrock, Start, options with { Budget = 40 });
        var recorder = new Recorder(Rosenbrock);

        var second = Minimizer.Minimize(recorder.Evaluate, Start, options with { Budget = 10, Resume = true });

        Assert.Empty(recorder.Calls);
        Assert.Equal(Rows(first), Rows(second));
    }
}
