using Dfo.Blackboxes.Processes;
using Dfo.Text;
using Microsoft.Extensions.Logging;

namespace Dfo.Blackboxes.Slurm;

/// <summary>
/// A folder beside the history with a note for each job whose value may not be in the history yet. A note is written
/// before its job is submitted, and has five lines: the program, the evaluation, the point, the state and the folder.
/// </summary>
/// <param name="history">The history's path.</param>
/// <param name="program">What tells this program from others.</param>
/// <param name="resumes">Whether the notes that are there belong to the run that now goes on.</param>
/// <param name="logger">Hears if a note cannot be written.</param>
internal sealed class JobLedger(string history, string program, bool resumes, ILogger logger)
{
    private readonly string place = Path.GetFullPath(history + ".jobs");
    private readonly string program = Digest.Of(program);
    private int warnings;

    public void Write(Trial trial, string folder, NoteState state)
    {
        try
        {
            Directory.CreateDirectory(place);
            string path = PathOf(folder);
            File.WriteAllText(path + ".tmp", $"{program}\n{trial.Number}\n{JobNote.Of(trial)}\n{state}\n{folder}");
            File.Move(path + ".tmp", path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            if (Interlocked.Increment(ref warnings) == 1) logger.JobNotNoted(error.Message);
        }
    }

    public void Remove(string folder) => WorkArea.Tidy(() => File.Delete(PathOf(folder)));

    public void RemoveIfEmpty() => WorkArea.Tidy(() => Directory.Delete(place));

    /// <summary>The notes of earlier runs. Call this only while the run holds its history.</summary>
    public List<JobNote> Read()
    {
        List<JobNote> notes = [];
        foreach (string path in Directory.Exists(place) ? Directory.GetFiles(place, "dfo-*") : [])
        {
            // Whoever acts on a note may remove its folder, which must therefore be the one that the note is named for.
            if (File.ReadAllText(path).Split('\n', 5) is [var owner, var number, var point, var word, var folder]
                && Enum.TryParse(word, out NoteState state) && Path.IsPathRooted(folder) && PathOf(folder) == path)
                notes.Add(new JobNote(number, point, state, folder, IsOurs: resumes && owner == program));
            else File.Delete(path);
        }

        return notes;
    }

    private string PathOf(string folder) =>
        Path.Combine(place, $"{Path.GetFileName(Path.GetDirectoryName(folder))}-{Path.GetFileName(folder)}");
}

/// <summary>How far a job's value had come.</summary>
internal enum NoteState
{
    Submitted,

    /// <summary>The value was handed to the run, which has probably recorded it.</summary>
    Read,

    /// <summary>The same, and the folder stays for the user.</summary>
    Kept,
}

/// <summary>A job of an earlier run.</summary>
internal sealed record JobNote(string Number, string Point, NoteState State, string Folder, bool IsOurs)
{
    public static string Of(Trial trial) =>
        NumberText.Join(" ", trial.Point) + (trial.Case is { } label ? $" {Digest.Of(label)}" : "");

    /// <summary>A value that was read is due only to that same evaluation; another at its point is a repeat.</summary>
    public bool Serves(Trial trial, string point) =>
        IsOurs && Point == point && (State == NoteState.Submitted || Number == $"{trial.Number}");
}
