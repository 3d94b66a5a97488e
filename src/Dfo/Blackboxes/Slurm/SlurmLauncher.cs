using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes.Slurm;

/// <summary>Runs a program as a Slurm batch job, and tells the point's failures from the cluster's.</summary>
internal sealed class SlurmLauncher(SlurmClient slurm, ILogger logger) : ILauncher
{
    private const int MaxSubmissions = 12;

    // NFS shows another machine's new file within a minute by default.
    private static readonly TimeSpan DiskLag = TimeSpan.FromSeconds(75);

    // The final states in squeue(1). Any other state, also one of a later Slurm, means that the job is still under way.
    private static readonly string[] LostStates =
        ["CANCELLED", "NODE_FAIL", "PREEMPTED", "BOOT_FAIL", "DEADLINE", "REVOKED"];
    private static readonly string[] OtherFinalStates =
        ["COMPLETED", "FAILED", "TIMEOUT", "OUT_OF_MEMORY", SlurmClient.Forgotten];

    // A job that asks for more than its partition has waits for ever, so any reason but these is worth a warning.
    private readonly HashSet<string> knownReasons = ["None", "Resources", "Priority"];

    public async Task<ProgramExit?> RunAsync(Launch launch, CancellationToken cancellationToken)
    {
        var job = await SubmitAsync(launch, cancellationToken).ConfigureAwait(false);
        logger.Submitted(launch.Number, job.Id);
        string? state = null;
        try
        {
            state = await FinalStateAsync(job, launch, cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            if (state is null) await CancelAsync(job).ConfigureAwait(false);
        }

        var exit = await ExitAsync(job, state, launch, cancellationToken).ConfigureAwait(false);
        if (exit is null) logger.JobLost(job.Id, state, launch.Number);
        else JobScript.ReadOutput(launch);
        return exit;
    }

    /// <summary>A tenth of the time so far: prompt for short jobs, and light on the controller for long ones.</summary>
    private static TimeSpan Pause(Stopwatch waited, double mostSeconds) =>
        TimeSpan.FromSeconds(Math.Clamp(waited.Elapsed.TotalSeconds / 10, 0.25, mostSeconds));

    /// <summary>Slurm's state decides first: a cancelled program may still print a number on its way out.</summary>
    private static async Task<ProgramExit?> ExitAsync(
        SlurmJob job, string state, Launch launch, CancellationToken cancellationToken)
    {
        if (LostStates.Contains(state)) return null;
        if (state == "TIMEOUT") return new ProgramExit(false, "ran past the job's time limit");
        if (state == "OUT_OF_MEMORY") return new ProgramExit(false, "ran out of the job's memory");

        // The script itself succeeds whatever the program does, so FAILED is a fault of the node or the disk.
        var waited = Stopwatch.StartNew();
        while (!JobScript.HasEnded(launch) && state == "COMPLETED" && waited.Elapsed < DiskLag)
            await Task.Delay(Pause(waited, 2), cancellationToken).ConfigureAwait(false);
        if (JobScript.HasEnded(launch)) return JobScript.ReadExit(launch);
        return state == "COMPLETED"
            ? throw new IOException(
                $"Slurm job {job.Id} left no result in {launch.Folder}; the nodes must share that folder")
            : null;
    }

    private async Task<SlurmJob> SubmitAsync(Launch launch, CancellationToken cancellationToken)
    {
        string[] script = JobScript.Write(launch);
        for (int submission = 1; ; submission++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            try
            {
                return await slurm.SubmitAsync(launch, script).ConfigureAwait(false);
            }
            catch (SlurmException error) when (error.MayPass && submission < MaxSubmissions)
            {
                logger.SlurmNotReady(error.Message);
                await Task.Delay(TimeSpan.FromSeconds(Math.Min(1 << submission, 300)), cancellationToken)
                    .ConfigureAwait(false);
            }
        }
    }

    /// <summary>
    /// Watches the job's folder, which costs the controller nothing, and asks Slurm only now and then.
    /// </summary>
    private async Task<string> FinalStateAsync(SlurmJob job, Launch launch, CancellationToken cancellationToken)
    {
        Stopwatch waited = Stopwatch.StartNew(), sinceAsked = Stopwatch.StartNew();
        bool ended = false, warned = false;
        while (true)
        {
            await Task.Delay(Pause(waited, 2), cancellationToken).ConfigureAwait(false);
            if (!ended && JobScript.HasEnded(launch))
            {
                ended = true;
                waited.Restart();
            }

            if (sinceAsked.Elapsed < Pause(waited, 60) * (ended ? 1 : 2) + TimeSpan.FromSeconds(ended ? 0 : 2))
                continue;
            sinceAsked.Restart();
            try
            {
                var (state, reason) = await slurm.StateAsync(job).ConfigureAwait(false);
                if (LostStates.Contains(state) || OtherFinalStates.Contains(state)) return state;
                if (state == "PENDING" && IsNews(reason)) logger.JobWaits(job.Id, reason);
            }
            catch (SlurmException error)
            {
                // Jobs outlive a restart of the controller.
                if (!warned) logger.SlurmNotReady(error.Message);
                warned = true;
            }
        }
    }

    private bool IsNews(string reason)
    {
        lock (knownReasons) return knownReasons.Add(reason);
    }

    private async Task CancelAsync(SlurmJob job)
    {
        try
        {
            await slurm.CancelAsync(job).ConfigureAwait(false);
        }
        catch (IOException error)
        {
            logger.NotCancelled(job.Id, error.Message);
        }
    }
}
