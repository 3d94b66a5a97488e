using Dfo.Running;
using Dfo.Spaces;

namespace Dfo;

/// <summary>
/// The optimizer for those who run the evaluations themselves: ask for trials, tell their values, and repeat until
/// there are none. It visits the same points as <see cref="Minimizer"/>. All members are safe to call from any thread.
/// </summary>
public sealed class AskTell : IDisposable
{
    private readonly object gate = new();
    private readonly CancellationTokenSource cancellation = new();
    private readonly OrderedDictionary<Trial, Action<Trial, Outcome>> pending = [];
    private readonly bool isAsynchronous;
    private readonly Task<MinimizeResult> run;
    private TaskCompletionSource? roundEnded;

    /// <summary>How many outcomes the run needs before it offers anything new. Below 1, it is at work.</summary>
    private int awaited;

    /// <summary>Begins a run. <see cref="MinimizeOptions.Workers"/> is the most trials that are out at once.</summary>
    /// <exception cref="ArgumentException">The start, an option or the history is invalid.</exception>
    public AskTell(IEnumerable<double> start, MinimizeOptions? options = null)
    {
        isAsynchronous = options?.Asynchronous == true;
        run = new Study(new Problem(start, options ?? new()), Offer, cancellation.Token).InBackground();
        run.ContinueWith(_ => Wake(), TaskScheduler.Default);
    }

    /// <summary>
    /// The trials whose values are wanted: the same ones until each has been told, then new ones. It is empty once the
    /// run has ended. With <see cref="MinimizeOptions.Asynchronous"/>, each one that is told makes room for a new one.
    /// </summary>
    public IReadOnlyList<Trial> Ask()
    {
        lock (gate)
        {
            while (awaited < 1 && !run.IsCompleted) Monitor.Wait(gate);
            return [.. pending.Keys];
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
            if (!pending.Remove(trial, out var finished))
            {
                throw new ArgumentException(
                    $"Trial {trial.Number} was told already, or belongs to a run that has ended or to another one.");
            }

            finished(trial, outcome);
            if (--awaited == 0) roundEnded!.TrySetResult();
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

            // A failure after a cancellation is not recorded.
            foreach (var trial in pending.Keys.ToArray()) Tell(trial, Outcome.Failed("cancelled"));
        }
    }

    private Task Offer(IReadOnlyList<Trial> round, Action<Trial, Outcome> report)
    {
        lock (gate)
        {
            foreach (var trial in round) pending.Add(trial, report);
            awaited += isAsynchronous ? 1 : round.Count;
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
