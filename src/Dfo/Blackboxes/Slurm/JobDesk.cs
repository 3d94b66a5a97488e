using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes.Slurm;

/// <summary>
/// Submits and cancels a run's jobs one request at a time, so that a controller that refuses is asked again by one
/// worker and not by all. It also finds the strays: jobs that were taken though sbatch reported a failure.
/// </summary>
internal sealed class JobDesk(SlurmClient slurm, ILogger logger) : IAsyncDisposable
{
    // A request that timed out may still be in the controller's queue when the first search is answered.
    private const int SearchesForStray = 3;
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(1), Reminder = TimeSpan.FromMinutes(10);

    private readonly SemaphoreSlim turn = new(1), cancelling = new(1);
    private readonly Dictionary<string, int> strays = [];
    private readonly List<SlurmJob> unwanted = [];
    private readonly Stopwatch sinceWarned = new();
    private TimeSpan pause;
    private string? warned;

    /// <summary>Returns null after a refusal that may pass. The folder must then not be used again.</summary>
    /// <exception cref="SlurmException">Slurm will never take the job.</exception>
    public async Task<SlurmJob?> SubmitAsync(int number, string folder, string[] script, CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation).ConfigureAwait(false);
        try
        {
            await Task.Delay(pause, cancellation).ConfigureAwait(false);
            if (strays.Values.Any(searches => searches < SearchesForStray))
                await CancelStraysAsync().ConfigureAwait(false);
            cancellation.ThrowIfCancellationRequested();
            var job = await slurm.SubmitAsync(number, folder, script).ConfigureAwait(false);
            pause = TimeSpan.Zero;
            return job;
        }
        catch (SlurmException error)
        {
            if (error.MayHaveActed) strays[folder] = 0;
            if (!error.MayPass) throw;
            BackOff(error);
            return null;
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>The jobs in these folders, as soon as the controller answers.</summary>
    public async Task<Dictionary<string, SlurmJob>> FindAsync(string[] folders, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                var found = await slurm.FindAsync(folders).ConfigureAwait(false);
                pause = TimeSpan.Zero;
                return found;
            }
            catch (SlurmException error) when (error.MayPass)
            {
                BackOff(error);
                await Task.Delay(pause, cancellation).ConfigureAwait(false);
            }
        }
    }

    /// <summary>The workers of a run stop together, and one request serves all that have come by then.</summary>
    public async Task CancelAsync(IEnumerable<SlurmJob> jobs)
    {
        lock (unwanted) unwanted.AddRange(jobs);
        await Task.Delay(50).ConfigureAwait(false);
        await cancelling.WaitAsync().ConfigureAwait(false);
        SlurmJob[] all;
        lock (unwanted)
        {
            all = [.. unwanted];
            unwanted.Clear();
        }

        try
        {
            await slurm.CancelAsync(all).ConfigureAwait(false);
        }
        catch (IOException error)
        {
            logger.NotCancelled(string.Join(", ", all.Select(job => job.Id)), error.Message);
        }
        finally
        {
            cancelling.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (strays.Count > 0) await CancelStraysAsync().ConfigureAwait(false);
        strays.Clear();
        turn.Dispose();
        cancelling.Dispose();
    }

    private void BackOff(SlurmException error)
    {
        pause = TimeSpan.FromSeconds(Math.Clamp(2 * pause.TotalSeconds, 2, LongestPause.TotalSeconds));
        if (error.Message == warned && sinceWarned.Elapsed < Reminder) return;
        logger.SlurmNotReady(warned = error.Message);
        sinceWarned.Restart();
    }

    private async Task CancelStraysAsync()
    {
        try
        {
            var found = await slurm.FindAsync(strays.Keys).ConfigureAwait(false);
            await slurm.CancelAsync(found.Values).ConfigureAwait(false);
            foreach (string folder in strays.Keys.ToArray()) strays[folder]++;
            foreach (var (folder, job) in found)
            {
                strays.Remove(folder);
                logger.StrayJob(job.Id);
            }
        }
        catch (IOException)
        {
            // The next submission looks again, and a stray that starts meanwhile finds its folder revoked.
        }
    }
}
