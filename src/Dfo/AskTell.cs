using Dfo.Running;

namespace Dfo;

/// <summary>
/// The optimizer for those who run the evaluations themselves: ask for trials, tell their values, and repeat until
/// there are none. It visits the same points as <see cref="Minimizer"/>. All members are safe to call from any thread.
/// </summary>
public sealed class AskTell : IDisposable
{
    private readonly object gate = new();
    private readonly CancellationTokenSource cancellation = new();
    private readonly List<Trial> pending = [];
    private readonly Task<MinimizeResult> run;
    private Action<Trial, Outcome>? finished;
    private TaskCompletionSource? roundEnded;

    /// <summary>Begins a run. <see cref="MinimizeOptions.Workers"/> is the most trials that are out at once.</summary>
    /// <exception cref="ArgumentException">The start, an option or the history is invalid.</exception>
    public AskTell(IEnumerable<double> start, MinimizeOptions? options = null)
    {
        run = new Study(start, options, Offer, cancellation.Token).InBackground();
        run.ContinueWith(_ => Wake(), TaskScheduler.Default);
    }

    /// <summary>
    /// The trials whose values are wanted: the same ones until each has been told, then new ones. It is empty once the
    /// run has ended.
    /// </summary>
    public IReadOnlyList<Trial> Ask()
    {
        lock (gate)
        {
            while (pending.Count == 0 && !run.IsCompleted) Monitor.Wait(gate);
            return [.. pending];
        }
    }

    /// <summary>
    /// Gives a trial's value; NaN or an infinity marks a failure. With a history, it is on disk on return.
    /// </summary>
    /// <exception cref="ArgumentException">The trial is not one that is waiting for its value.</exception>
    public void Tell(Trial trial, double value) => Tell(trial, Outcome.Of(value));

    /// <summary>Gives a trial's value, or the reason why it has none.</summary>
    /// <exception cref="ArgumentException">The trial is not one that is waiting for its value.</exception>
    public void Tell(Trial trial, Outcome outcome)
    {
        ArgumentNullException.ThrowIfNull(trial);
        ArgumentNullException.ThrowIfNull(outcome);
        lock (gate)
        {
            if (!pending.Remove(trial))
            {
                throw new ArgumentException(
                    $"Trial {trial.Number} was told already, or belongs to a run that has ended or to another one.");
            }

            finished!(trial, outcome);
            if (pending.Count == 0) roundEnded!.SetResult();
        }
    }

    /// <summary>The result. A run that still wants values is cancelled, and keeps all those that were told.</summary>
    public MinimizeResult Finish()
    {
        Abandon();
        return run.GetAwaiter().GetResult();
    }

    /// <summary>Ends the run as <see cref="Finish"/> does, which closes its history.</summary>
    public void Dispose()
    {
        Abandon();
        Task.WaitAny(run);
    }

    private void Abandon()
    {
        lock (gate)
        {
            if (Ask().Count == 0) return;
            cancellation.Cancel();
            pending.Clear();
            roundEnded!.SetResult();
        }
    }

    private Task Offer(IReadOnlyList<Trial> round, Action<Trial, Outcome> report)
    {
        lock (gate)
        {
            pending.AddRange(round);
            finished = report;
            roundEnded = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            Monitor.PulseAll(gate);
            return roundEnded.Task;
        }
    }

    private void Wake()
    {
        lock (gate) Monitor.PulseAll(gate);
    }
}
