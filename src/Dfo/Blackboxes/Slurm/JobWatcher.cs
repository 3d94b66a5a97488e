using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes.Slurm;

/// <summary>
/// Waits for all of a run's jobs together. It watches their folders, which costs the controller nothing, and asks Slurm
/// one question for all of them, only now and then.
/// </summary>
internal sealed class JobWatcher(SlurmClient slurm, ILogger logger)
{
    private readonly Dictionary<SlurmJob, Watched> jobs = [];
    private readonly Stopwatch sinceAsked = Stopwatch.StartNew();

    // A job that asks for more than its partition has waits for ever, so any reason but these is worth a warning.
    private readonly HashSet<string> knownReasons = ["None", "Resources", "Priority"];
    private bool isWatching, isSilent;
    private int mostJobs;

    /// <summary>A second for a few jobs, whose ends keep the search waiting, up to five for twenty or more.</summary>
    private double LeastPause => Math.Clamp(mostJobs / 4.0, 1, 5);

    public async Task<JobState> FinalStateAsync(SlurmJob job, string folder, CancellationToken cancellationToken)
    {
        var watched = new Watched(folder);
        lock (jobs)
        {
            jobs[job] = watched;
            mostJobs = Math.Max(mostJobs, jobs.Count);
            if (!isWatching) _ = Task.Run(WatchAsync, CancellationToken.None);
            isWatching = true;
        }

        try
        {
            return await watched.Final.Task.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            lock (jobs) jobs.Remove(job);
        }
    }

    private async Task WatchAsync()
    {
        while (true)
        {
            Dictionary<SlurmJob, Watched> open;
            lock (jobs)
            {
                open = jobs.Where(pair => !pair.Value.Final.Task.IsCompleted).ToDictionary();
                if (!(isWatching = open.Count > 0)) return;
            }

            double waited = sinceAsked.Elapsed.TotalSeconds;
            if (waited >= LeastPause && open.Values.Any(job => job.IsDue(waited)))
                await AskAsync(open).ConfigureAwait(false);
            await Task.Delay(TimeSpan.FromSeconds(Math.Clamp(open.Values.Min(job => job.Age) / 20, LeastPause / 4, 2)))
                .ConfigureAwait(false);
        }
    }

    private async Task AskAsync(Dictionary<SlurmJob, Watched> open)
    {
        try
        {
            var states = await slurm.StatesAsync(open.Keys).ConfigureAwait(false);
            isSilent = false;
            foreach (var (job, watched) in open)
            {
                if (states[job].IsFinal) watched.Final.TrySetResult(states[job]);
                else if (states[job].IsRevoked && watched.HasEnded) watched.Final.TrySetResult(JobState.Forgotten);
                else if (states[job] is ("PENDING", var reason) && knownReasons.Add(reason))
                    logger.JobWaits(job.Id, reason);
            }
        }
        catch (SlurmException error)
        {
            // Jobs outlive a restart of the controller.
            if (!isSilent) logger.SlurmNotReady(error.Message);
            isSilent = true;
        }
        catch (Exception error)
        {
            // Nobody awaits this loop, so its fault must reach those who wait for it.
            foreach (var watched in open.Values) watched.Final.TrySetException(error);
        }

        sinceAsked.Restart();
    }

    private sealed class Watched(string folder)
    {
        private readonly Stopwatch age = Stopwatch.StartNew();

        public bool HasEnded { get; private set; }

        public TaskCompletionSource<JobState> Final { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        /// <summary>Seconds since it was submitted, or since its program ended.</summary>
        public double Age => age.Elapsed.TotalSeconds;

        /// <summary>A share of its age: prompt for short jobs, and light on the controller for long ones.</summary>
        public bool IsDue(double sinceAsked)
        {
            if (!HasEnded && JobScript.HasEnded(folder))
            {
                // Slurm needs a moment to see the end too.
                HasEnded = true;
                age.Restart();
                return false;
            }

            return HasEnded
                ? sinceAsked >= Math.Min(Age / 10, 60)
                : Math.Min(sinceAsked, Age) >= Math.Clamp(Age / 5, 2.5, 120);
        }
    }
}
