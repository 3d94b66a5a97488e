using Dfo.Blackboxes.Processes;

namespace Dfo.Blackboxes.Slurm;

/// <summary>The jobs that a run left behind when it died, for the run that resumes it to collect.</summary>
internal sealed class EarlierJobs
{
    private readonly JobLedger ledger;
    private readonly JobDesk desk;
    private readonly List<JobNote> notes;
    private readonly Dictionary<string, SlurmJob> jobs;

    private EarlierJobs(JobLedger ledger, JobDesk desk, List<JobNote> notes, Dictionary<string, SlurmJob> jobs) =>
        (this.ledger, this.desk, this.notes, this.jobs) = (ledger, desk, notes, jobs);

    public static async Task<EarlierJobs> FindAsync(JobLedger ledger, JobDesk desk, CancellationToken cancellationToken)
    {
        var notes = ledger.Read();
        var jobs = notes is []
            ? []
            : await desk.FindAsync([.. notes.Select(note => note.Folder)], cancellationToken).ConfigureAwait(false);
        var earlier = new EarlierJobs(ledger, desk, notes, jobs);
        await earlier.DropAsync(note => !note.IsOurs).ConfigureAwait(false);
        return earlier;
    }

    /// <summary>The folder of a job for this point, with the job unless Slurm has forgotten it; or null.</summary>
    public (string Folder, SlurmJob? Job)? Claim(Trial trial)
    {
        string point = JobNote.Of(trial);
        lock (notes)
        {
            int index = notes.FindIndex(note => note.Serves(trial, point) && Directory.Exists(note.Folder));
            if (index < 0) return null;
            string folder = notes[index].Folder;
            notes.RemoveAt(index);
            return (folder, jobs.GetValueOrDefault(folder));
        }
    }

    /// <summary>Ends the jobs that nobody asked for. A paid value that is unread stays for a later run.</summary>
    public Task DropRestAsync() =>
        DropAsync(note => note.State != NoteState.Submitted || !JobScript.HasEnded(note.Folder));

    private async Task DropAsync(Predicate<JobNote> isUnwanted)
    {
        var unwanted = notes.FindAll(isUnwanted);
        if (unwanted is []) return;
        notes.RemoveAll(unwanted.Contains);
        var running = unwanted.Where(note => !JobScript.HasEnded(note.Folder));
        await desk.CancelAsync(running.Select(note => jobs.GetValueOrDefault(note.Folder)).OfType<SlurmJob>())
            .ConfigureAwait(false);
        foreach (var note in unwanted)
        {
            ledger.Remove(note.Folder);
            if (note.State != NoteState.Kept) WorkArea.Tidy(() => Directory.Delete(note.Folder, recursive: true));
            WorkArea.Tidy(() => Directory.Delete(Path.GetDirectoryName(note.Folder)!));
        }
    }
}
