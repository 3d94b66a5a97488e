using Dfo.Spaces;
using Dfo.Trials;
using Dfo.Trials.History;

namespace Dfo.Running;

/// <summary>
/// Keeps every worker busy. The search stays sequential and awaits only the points that it asked for; a worker that
/// those leave free gets a speculative point. So the order in which trials end decides the whole run.
/// </summary>
internal abstract class AsynchronousScheduler(Problem problem, IHistory? history, CancellationToken token)
    : Scheduler(problem, history, token)
{
    public override bool IsAsynchronous => true;

    /// <summary>Whether a worker is free, and the budget has room for another trial.</summary>
    protected abstract bool MayOpen { get; }

    public override async ValueTask EvaluateAsync(
        IReadOnlyList<double[]> points, Phase phase, Meanwhile? meanwhile = null)
    {
        List<Trial> awaited = [];
        Queue<double[]> queued = [];
        foreach (double[] x in points.Where(x => !IsWithdrawn(x)))
        {
            var begun = Ledger.Pending
                .FirstOrDefault(trial => PointComparer.Instance.Equals(trial.Point, x) && !awaited.Contains(trial));
            if (begun is null) queued.Enqueue(x);
            else awaited.Add(begun);
        }

        while (queued.Count + awaited.Count > 0 && !IsStopped())
        {
            while (MayOpen && queued.TryDequeue(out double[]? x)) awaited.Add(Open(x, phase));
            while (MayOpen && meanwhile?.Speculate() is { } x) Open(x, phase);
            await WaitAsync();
            awaited.RemoveAll(trial => !Ledger.Pending.Contains(trial));
            if (queued.Count == 0 && meanwhile?.IsEnough?.Invoke() == true) break;
        }

        // The search is about to name its best point, and should know all that was paid for.
        if (Stop is not null) await DrainAsync();
    }

    protected abstract Trial Open(double[] x, Phase phase);

    /// <summary>Enters what ends next, or stops the run if nothing will.</summary>
    protected abstract ValueTask WaitAsync();

    /// <summary>Whether the user has declined this point, which is then not offered again.</summary>
    protected virtual bool IsWithdrawn(double[] x) => false;
}
