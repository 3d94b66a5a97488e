using System.Collections.Concurrent;
using System.Diagnostics;
using Dfo.Blackboxes.Processes;
using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes.Slurm;

/// <summary>Runs a program as a Slurm batch job, and tells the point's failures from the cluster's.</summary>
internal sealed class SlurmLauncher(SlurmClient slurm, WorkArea area, ILogger logger) : ILauncher
{
    // Enough for a busy partition that preempts; a job that is lost every time must not circle for ever.
    private const int MaxLosses = 20;

    // One node may have lost its disk. Three jobs that fail unseen before any has started mean that none can see it.
    private const int MaxUnseen = 3;

    // NFS shows another machine's new file within a minute by default.
    private static readonly TimeSpan DiskLag = TimeSpan.FromSeconds(75);

    private readonly JobDesk desk = new(slurm, logger);
    private readonly JobWatcher watcher = new(slurm, logger);

    // A value is surely in the history only once its worker comes for more, so until then its folder and note stay.
    private readonly ConcurrentDictionary<int, Action> afterRecording = [];
    private Task<EarlierJobs>? earlier;
    private bool anyStarted;
    private int unseen;

    /// <summary>Where jobs are noted, if the run has a history.</summary>
    public JobLedger? Ledger
    {
        get;
        set => (field, earlier) = (value, null);
    }

    public async Task<(Launch Launch, ProgramExit Exit)> RunAsync(
        Trial trial, Func<string?, Launch> prepare, CancellationToken cancellationToken)
    {
        if (afterRecording.TryRemove(trial.Worker, out var settle)) settle();
        if (await ClaimAsync(trial, cancellationToken).ConfigureAwait(false) is var (folder, old))
        {
            var launch = prepare(folder);
            logger.Collected(trial.Number, old?.Id ?? JobState.Forgotten.Name);
            if (await FollowAsync(trial, launch, old, cancellationToken).ConfigureAwait(false) is { } exit)
                return (launch, exit);
        }

        for (int losses = 0; losses < MaxLosses;)
        {
            var launch = prepare(null);
            if (await SubmitAsync(trial, launch, cancellationToken).ConfigureAwait(false) is not { } job) continue;
            logger.Submitted(trial.Number, job.Id);
            if (await FollowAsync(trial, launch, job, cancellationToken).ConfigureAwait(false) is { } exit)
                return (launch, exit);
            losses++;
        }

        throw new IOException($"its job was cancelled or lost {MaxLosses} times in a row");
    }

    public void Release(Trial trial, Launch launch, bool failed)
    {
        bool isKept = failed || area.KeepsAll;
        if (isKept || Ledger is null) area.Release(launch, failed);
        if (Ledger is not { } ledger) return;
        ledger.Write(trial, launch.Folder, isKept ? NoteState.Kept : NoteState.Read);
        Action settle = isKept ? () => ledger.Remove(launch.Folder) : () => Discard(launch);
        if (!afterRecording.TryAdd(trial.Worker, settle)) settle();
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var settle in afterRecording.Values) settle();
        afterRecording.Clear();
        if (earlier is { IsCompletedSuccessfully: true }) await earlier.Result.DropRestAsync().ConfigureAwait(false);
        await desk.DisposeAsync().ConfigureAwait(false);
        Ledger?.RemoveIfEmpty();
    }

    private async Task<(string Folder, SlurmJob? Job)?> ClaimAsync(Trial trial, CancellationToken cancellationToken)
    {
        if (Ledger is not { } ledger) return null;
        Task<EarlierJobs> search;
        lock (afterRecording)
        {
            if (earlier is null or { IsCanceled: true })
                earlier = EarlierJobs.FindAsync(ledger, desk, cancellationToken);
            search = earlier;
        }

        return (await search.ConfigureAwait(false)).Claim(trial);
    }

    private async Task<SlurmJob?> SubmitAsync(Trial trial, Launch launch, CancellationToken cancellationToken)
    {
        SlurmJob? job = null;
        try
        {
            Ledger?.Write(trial, launch.Folder, NoteState.Submitted);
            return job = await desk.SubmitAsync(trial.Number, launch.Folder, JobScript.Write(launch), cancellationToken)
                .ConfigureAwait(false);
        }
        finally
        {
            if (job is null) Discard(launch);
        }
    }

    /// <summary>Returns null if the job was lost. A job of null is one that Slurm has forgotten.</summary>
    private async Task<ProgramExit?> FollowAsync(
        Trial trial, Launch launch, SlurmJob? job, CancellationToken cancellation)
    {
        var state = JobState.Forgotten;
        try
        {
            if (job is not null)
                state = await watcher.FinalStateAsync(job, launch.Folder, cancellation).ConfigureAwait(false);
        }
        catch when (Ledger is null || !JobScript.HasEnded(launch.Folder))
        {
            // One that has ended is paid for, and is left for a resumed run.
            await desk.CancelAsync([job!]).ConfigureAwait(false);
            Discard(launch);
            throw;
        }

        if (state == JobState.Forgotten) state = JobScript.StateInLog(launch.Folder) ?? state;
        bool started = JobScript.HasStarted(launch.Folder);
        anyStarted |= started;
        if (await ExitAsync(state, launch, cancellation).ConfigureAwait(false) is { } exit) return exit;

        // If the job lives on where squeue cannot see it, it must not run beside its replacement.
        if (job is not null) await desk.CancelAsync([job]).ConfigureAwait(false);
        Discard(launch);
        if (job is null) return null;

        bool isUnseen = !started && state.Name is "FAILED" or "COMPLETED";
        string cause = $"it left nothing in {Path.GetDirectoryName(launch.Folder)}; "
            + "the nodes must see that folder and be able to write in it (--work-dir)";
        if (state.Name == "COMPLETED" || isUnseen && !anyStarted && Interlocked.Increment(ref unseen) >= MaxUnseen)
            throw new IOException($"Slurm job {job.Id} ended as {state.Name}, and {cause}");
        logger.JobLost(job.Id, isUnseen ? $"{state.Name}, and {cause}" : state.Name, trial.Number);
        return null;
    }

    /// <summary>Slurm's state decides first: a cancelled program may still print a number on its way out.</summary>
    private static async Task<ProgramExit?> ExitAsync(JobState state, Launch launch, CancellationToken cancellation)
    {
        if (state.IsLost) return null;
        if (state.Name is "TIMEOUT" or "OUT_OF_MEMORY")
        {
            JobScript.ReadOutput(launch);
            return new(
                false, state.Name == "TIMEOUT" ? "ran past the job's time limit" : "ran out of the job's memory");
        }

        // The script itself succeeds whatever the program does, so FAILED is a fault of the node or the disk.
        var waited = Stopwatch.StartNew();
        while (!JobScript.HasEnded(launch.Folder) && state.Name == "COMPLETED" && waited.Elapsed < DiskLag)
            await Task.Delay(TimeSpan.FromSeconds(0.5), cancellation).ConfigureAwait(false);
        return JobScript.HasEnded(launch.Folder) ? JobScript.Read(launch) : null;
    }

    private void Discard(Launch launch)
    {
        Ledger?.Remove(launch.Folder);
        JobScript.Revoke(launch.Folder);
        area.Release(launch, failed: false);

        // A collected job may have been the last in an earlier run's folder.
        area.RemoveIfEmpty(earlierRun: Path.GetDirectoryName(launch.Folder)!);
    }
}
