using System.Collections.Concurrent;

namespace Dfo.Blackboxes.Protocols;

/// <summary>One lasting process for each worker. One that dies, hangs or falls out of step is replaced.</summary>
internal sealed class LinesProtocol(ProgramSetup setup) : IProtocol
{
    // A process is taken out while it works, so that even two runs that share this object never share a process.
    private readonly ConcurrentDictionary<int, LinesWorker> idle = [];

    public async Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken)
    {
        if (idle.TryRemove(trial.Worker, out var worker) && worker.HasExited)
        {
            await worker.DisposeAsync().ConfigureAwait(false);
            worker = null;
        }

        worker ??= new LinesWorker(setup, trial);
        try
        {
            return await worker.AskAsync(trial, cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            if (!worker.IsInStep || !idle.TryAdd(trial.Worker, worker))
                await worker.DisposeAsync().ConfigureAwait(false);
        }
    }

    public async ValueTask DisposeAsync()
    {
        LinesWorker[] workers = [.. idle.Values];
        idle.Clear();
        await Task.WhenAll(workers.Select(worker => worker.DisposeAsync().AsTask())).ConfigureAwait(false);
    }
}
