namespace Dfo.Running;

/// <summary>
/// Has one round of trials evaluated, and reports each as soon as it ends, from any thread. This is all that differs
/// between a blocking run, an asynchronous one and ask/tell.
/// </summary>
internal delegate Task Driver(IReadOnlyList<Trial> round, Action<Trial, Outcome> finished);

/// <summary>The drivers that call an objective themselves.</summary>
internal static class Drivers
{
    /// <summary>Blocks until the round has ended, so that the whole run stays on its caller's thread.</summary>
    public static Driver Blocking(Func<double[], double> objective) => Blocking(x => Outcome.Of(objective(x)));

    public static Driver Blocking(Func<double[], Outcome> objective) => (round, finished) =>
    {
        Task[] others = round.Count > 1 ? StartAllButFirst(objective, round, finished) : [];
        finished(round[0], Call(objective, round[0]));
        Task.WaitAll(others);
        return Task.CompletedTask;
    };

    public static Driver Awaiting(Func<double[], CancellationToken, Task<double>> objective, CancellationToken token) =>
        Awaiting(async trial => Outcome.Of(await objective([.. trial.Point], token)));

    public static Driver Awaiting(IBlackbox blackbox, CancellationToken token) =>
        Awaiting(trial => blackbox.EvaluateAsync(trial, token));

    public static Driver Awaiting(Func<Trial, Task<Outcome>> evaluate) => (round, finished) =>
    {
        // An objective may compute before its first await, which must not hold up the other workers.
        return round.Count == 1
            ? RunAsync(round[0])
            : Task.WhenAll(round.Select(trial => Task.Run(() => RunAsync(trial))));

        async Task RunAsync(Trial trial)
        {
            Outcome outcome;
            try
            {
                outcome = await evaluate(trial) ?? Outcome.Failed("the blackbox returned null");
            }
            catch (Exception exception)
            {
                outcome = Thrown(exception);
            }

            finished(trial, outcome);
        }
    };

    /// <summary>Gives each trial a thread of its own and returns at once, for a run that has no rounds.</summary>
    public static Driver Detached(Driver driver) => (trials, finished) => Task.WhenAll(trials.Select(trial =>
        Task.Factory.StartNew(
            () => driver([trial], finished),
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).Unwrap()));

    /// <summary>Gives a driver each run in the form in which the blackbox takes it.</summary>
    public static Driver OfCases(Driver driver, Func<Trial, Trial> shown) => (round, finished) => driver(
        [.. round.Select(shown)], (trial, outcome) =>
            finished(round.First(run => run.Number == trial.Number), outcome));

    // Threads of their own: a simulation blocks for minutes, and the pool would add threads only slowly.
    private static Task[] StartAllButFirst(
        Func<double[], Outcome> objective, IReadOnlyList<Trial> round, Action<Trial, Outcome> finished) =>
        [.. round.Skip(1).Select(trial => Task.Factory.StartNew(
            () => finished(trial, Call(objective, trial)),
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];

    private static Outcome Call(Func<double[], Outcome> objective, Trial trial)
    {
        try
        {
            // A copy, since objectives overwrite their argument.
            return objective([.. trial.Point]);
        }
        catch (Exception exception)
        {
            return Thrown(exception);
        }
    }

    private static Outcome Thrown(Exception exception) =>
        Outcome.Failed($"the objective threw {exception.GetType().Name}: {exception.Message}");
}
