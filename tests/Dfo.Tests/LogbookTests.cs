using Dfo.Curvature;
using Dfo.Trials.History;
using static Dfo.Tests.Objectives;

namespace Dfo.Tests;

public sealed class LogbookTests : IDisposable
{
    private static readonly double[] Start = [1, 2];
    private readonly ScratchFolder folder = new();

    private string History => folder.PathOf("run.csv");

    public void Dispose() => folder.Dispose();

    [Fact]
    public void One_trial_at_a_time_is_the_run_of_the_minimizer()
    {
        var direct = Minimizer.Minimize(x => Bowl(x), Start);
        var result = ToEnd(Book(), () => 1, (book, trial) => book.Tell(trial.Number, Outcome.Of(Bowl(trial.X))));

        Assert.Equal(direct.History.Select(row => row.X), result.History.Select(row => row.X));
        Assert.Equal((StopReason.Converged, Verdict.Nonnegative), (result.Stop, result.Curvature.Verdict));
    }

    [SeededProperty(MaxTest = 3)]
    public void Trials_may_be_asked_told_and_abandoned_in_any_pattern(int seed)
    {
        File.Delete(History);
        var (random, told) = (new Random(seed), 0);
        var result = ToEnd(Book(), () => random.Next(1, 6), (book, trial) =>
        {
            int fate = random.Next(12);
            if (fate == 0) book.Abandon(trial.Number);
            if (fate < 4) return;
            book.Tell(trial.Number, Outcome.Of(Bowl(trial.X)));
            told++;
        });

        AssertNear([3, -1], result.X, 1e-4);
        Assert.Equal((told, 0), (result.Evaluations, result.Failures));
        Assert.Equal(result.History.Min(row => row.Outcome.Value), result.F);
        Assert.DoesNotContain(AskedTrials.Read(History, 2).Asks, ask => ask.Restart);
    }

    [Fact]
    public void Open_trials_come_first_and_survive_a_search_that_would_ask_otherwise()
    {
        var first = Book().Ask(3).Trials;
        Book().Tell(2, Outcome.Of(Bowl(first[1].X)));
        var second = Book(new() { Seed = 5, Scale = [7, 0.01] }).Ask(4).Trials;

        Assert.Equal([1, 3, 4, 5], second.Select(trial => trial.Number));
        Assert.Equal([first[0].X, first[2].X], second.Take(2).Select(trial => trial.X));
        Assert.Equal([1], Book().Ask().Trials.Select(trial => trial.Number));
    }

    [Fact]
    public void A_corrected_value_no_longer_leads_the_search()
    {
        var book = Book();
        for (int k = 0; k < 8; k++)
        {
            var trial = book.Ask().Trials[0];
            book.Tell(trial.Number, Outcome.Of(k == 2 ? -1000 : Bowl(trial.X)));
        }

        Assert.Contains("told already", Assert.Throws<ArgumentException>(() => book.Tell(3, Outcome.Of(1))).Message);
        book.Correct(3, Outcome.Of(Bowl(HistoryReader.Read(History).Points[2].X)));
        var result = ToEnd(book, () => 1, (_, trial) => book.Tell(trial.Number, Outcome.Of(Bowl(trial.X))));

        AssertNear([3, -1], result.X, 1e-4);
        Assert.Single(AskedTrials.Read(History, 2).Asks, ask => ask.Restart);
    }

    [Fact]
    public void An_experiment_of_ones_own_leads_the_search_to_a_better_valley()
    {
        var book = Book();
        for (int k = 0; k < 6; k++) Measure(book, book.Ask().Trials[0]);
        book.Correct(100, Outcome.Of(Valleys([-20, 0])), [-20, 0]);
        Assert.Equal(101, book.Ask().Trials[0].Number);

        AssertNear([-21, -1], ToEnd(book, () => 1, Measure).X, 1e-3);

        static double Valleys(IReadOnlyList<double> x) => Math.Min(Bowl(x), Bowl([x[0] + 24, x[1]]) - 50);
        static void Measure(Logbook book, Trial trial) => book.Tell(trial.Number, Outcome.Of(Valleys(trial.X)));
    }

    [Fact]
    public void Settings_that_are_always_rounded_lead_to_the_minimum_and_to_no_verdict()
    {
        var result = ToEnd(Book(new() { Budget = 60 }), () => 2, (book, trial) =>
        {
            double[] used = [.. trial.X.Select(value => Math.Round(value, 2))];
            book.Tell(trial.Number, Outcome.Of(Bowl(used)), used);
        });

        AssertNear([3, -1], result.X, 0.021);
        Assert.All(result.History, row => Assert.Equal(Bowl(row.X), row.Outcome.Value));
        Assert.Equal(Verdict.Inconclusive, result.Curvature.Verdict);
    }

    [Fact]
    public void Noisy_batches_on_a_dial_approach_the_constrained_optimum_and_a_larger_budget_goes_on()
    {
        var random = new Random(1);
        var options = new MinimizeOptions
        {
            Variables = [Variable.Discrete("a", AllowedValues.Multiples(0.1), -5, 5), Variable.Real("b", -5, 5)],
            Outputs = ["cost", "load"],
            Constraints = ["load <= 2"],
            Stochastic = true,
        };
        Assert.Equal(22, ToEnd(Book(options with { Budget = 22 }), () => 4, Measure).Evaluations);
        var result = ToEnd(Book(options with { Budget = 60 }), () => 4, Measure);

        Assert.InRange(result.Evaluations, 23, 60);
        AssertNear([2, -1], result.X, 0.5);

        void Measure(Logbook book, Trial trial) => book.Tell(
            trial.Number, Outcome.OfOutputs([Bowl(trial.X) + (0.2 * (random.NextDouble() - 0.5)), trial.X[0]]));
    }

    [Fact]
    public void Calls_at_once_take_turns()
    {
        var trials = Book().Ask(8).Trials;
        Parallel.ForEach(trials, trial =>
        {
            Book().Tell(trial.Number, Outcome.Of(Bowl(trial.X)));
            Book().Ask(8);
        });

        Assert.Equal(trials.Select(trial => trial.X), HistoryReader.Read(History).Points.Select(row => row.X));
        Assert.Equal(Enumerable.Range(9, 8), Book().Ask(8).Trials.Select(trial => trial.Number));
    }

    private static double Bowl(IReadOnlyList<double> x) =>
        Math.Pow(x[0] - 3, 2) + (2 * Math.Pow(x[1] + 1, 2)) + (0.1 * Math.Pow(x[0] - 3, 4));

    private static MinimizeResult ToEnd(Logbook book, Func<int> count, Action<Logbook, Trial> treat)
    {
        for (int asks = 0; asks < 500; asks++)
        {
            var open = book.Ask(count());
            if (open.Result is { } result) return result;
            Assert.NotEmpty(open.Trials);
            foreach (var trial in open.Trials.Reverse()) treat(book, trial);
        }

        throw new InvalidOperationException("The run does not end.");
    }

    private Logbook Book(MinimizeOptions options = null) => new(Start, (options ?? new()) with { History = History });
}
