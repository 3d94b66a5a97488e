using System.Text;
using Dfo.Spaces;
using Dfo.Text;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dfo.Trials.History;

/// <summary>
/// A history being written. Each row goes to disk as soon as its trial ends, so a kill loses nothing that had finished.
/// Rows that finished out of order are sorted later, by replacing the file in one step, unless the run
/// depends on their order.
/// </summary>
internal sealed class HistoryFile : IHistory
{
    // Room for a few blocks of the disk, which is what a spare file and short rows need.
    private const int LeastReserve = 16 << 10;

    private readonly string path;
    private readonly HistoryLock held;
    private readonly ILogger logger;
    private readonly bool keepsOrder;
    private readonly List<EvaluatedPoint> points = [];

    /// <summary>The rows that only the spare file has.</summary>
    private readonly List<byte[]> waiting = [];

    private SourceFiles? unconfirmed;
    private HistoryColumns columns;
    private HistoryNotes notes;
    private bool inOrder = true, hasWarnedOfNotes;
    private int rowsAtSort;
    private long batchBytes;

    private HistoryFile(string path, ProblemIdentity problem, ILogger logger)
    {
        (this.path, this.logger, keepsOrder) = (path, logger, problem.KeepsOrder);
        columns = HistoryColumns.Of(problem);
        notes = HistoryNotes.Of(problem, columns);
        unconfirmed = problem.Files;
        held = new HistoryLock(path, logger);
    }

    public IReadOnlyList<EvaluatedPoint> Recorded { get; private set; } = [];

    public IReadOnlyList<int> Restarts => notes.Restarts ?? [];

    /// <summary>
    /// Resuming a history that does not exist starts it, so one command serves for a job and its restarts.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The file is in use, would be overwritten, or is of another problem.
    /// </exception>
    /// <exception cref="IOException">The disk is full.</exception>
    public static IHistory Open(string path, ProblemIdentity problem, bool resume, ILogger? logger = null)
    {
        HistoryFile? history = null;
        try
        {
            history = new HistoryFile(Resolve(path), problem, logger ?? NullLogger.Instance);
            history.Begin(problem, resume);
            return history;
        }
        catch (Exception error)
        {
            history?.Dispose();
            if (error is UnauthorizedAccessException || DurableFile.IsLocked(error))
                throw new ArgumentException($"The history {path} cannot be written: {error.Message}", error);
            throw;
        }
    }

    public static IEnumerable<byte[]> Contents(HistoryColumns columns, IEnumerable<EvaluatedPoint> rows) =>
        rows.Select(row => HistoryFormat.Row(row, columns)).Prepend(HistoryFormat.Header(columns));

    /// <summary>Files that outlived their history are of another run.</summary>
    public static void ForgetEarlierRun(string path)
    {
        File.Delete(Spare.PathBeside(path));
        File.Delete(Timings.PathBeside(path));
        File.Delete(AskedTrials.PathBeside(path));
    }

    public void Append(EvaluatedPoint point)
    {
        byte[] row = HistoryFormat.Row(point, columns);
        inOrder &= points.Count == 0 || points[^1].Number < point.Number;
        points.Add(point);
        waiting.Add(row);
        batchBytes += row.Length;
        try
        {
            WriteWaiting(waits: waiting.Count == 1);
        }
        catch (Exception error) when (DurableFile.IsFault(error))
        {
            KeepAside(point, row, error);
        }

        Timings.Append(path, point);
        if (unconfirmed is null) return;
        var untouched = ChangedFiles.Untouched(notes.Files, unconfirmed);
        if (point.Outcome.Failure is null) unconfirmed = null;
        if (untouched?.Count < notes.Files?.Count) Note(notes with { Files = untouched });
    }

    public void EndBatch()
    {
        held.Reserve((int)Math.Clamp(batchBytes, LeastReserve, TextFile.MaxBytes));
        batchBytes = 0;

        // Sorting writes the whole file. Waiting until that has doubled keeps the cost in proportion to the new rows.
        if (points.Count >= 2 * rowsAtSort) Sort();
    }

    public void MarkEscape(int number)
    {
        if (!notes.Escapes.Contains(number)) Note(notes with { Escapes = [.. notes.Escapes, number] });
    }

    public void MarkRestart(int number)
    {
        if (!Restarts.Contains(number)) Note(notes with { Restarts = [.. Restarts.Append(number).Order()] });
    }

    public void Finish(MinimizeResult result)
    {
        Sort();
        Note(notes with { Escapes = [.. result.EscapedAt], Result = StoredResult.Of(result) });
    }

    public void Dispose() => held.Dispose();

    /// <summary>Follows a link, so that two names for one file share a lock and sorting keeps the link.</summary>
    public static string Resolve(string path)
    {
        if (string.IsNullOrWhiteSpace(path)) throw new ArgumentException("The history's name is empty.");
        var file = new FileInfo(path);
        if (file.LinkTarget is not null) file = new FileInfo(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
        if (Directory.Exists(file.FullName))
            throw new ArgumentException($"The history {path} is a folder, not a file.");
        return file.Directory is { Exists: true }
            ? file.FullName
            : throw new ArgumentException($"There is no folder {file.DirectoryName} for the history.");
    }

    private void Begin(ProblemIdentity problem, bool resume)
    {
        byte[] header = HistoryFormat.Header(columns);
        byte[] opening = new FileInfo(path) is { Exists: true, Length: > 0 } ? HistoryText.Blocks(path).First() : [];
        bool hasRows = opening.Length > 0
            && (new FileInfo(path).Length > header.Length || File.Exists(Spare.PathBeside(path)));
        if (!hasRows && header.StartsWith(opening))
        {
            ForgetEarlierRun(path);
            DurableFile.Append(path, header[opening.Length..], FileMode.OpenOrCreate);
            if (new FileInfo(path).Length != header.Length)
                throw new ArgumentException($"The history {path} is not an ordinary file.");
        }
        else if (resume)
        {
            var resumed = Resumption.Continue(path, problem);
            (columns, Recorded, notes) = (resumed.Columns, resumed.Points, resumed.Notes!);
            points.AddRange(Recorded);
            rowsAtSort = points.Count;
        }
        else
        {
            throw new ArgumentException(
                $"The history {path} already exists. Resume it (--resume), or use another name.");
        }

        if (!held.KeepsOthersOut()) logger.NoLocks(path);
        Note(notes);
        held.Reserve(LeastReserve);
    }

    private void WriteWaiting(bool waits)
    {
        if (waiting.Count == 0) return;
        byte[] rows = waiting is [var only] ? only : [.. waiting.SelectMany(row => row)];
        DurableFile.Append(path, rows, waits: waits);
        waiting.Clear();
        if (File.Exists(Spare.PathBeside(path))) File.Delete(Spare.PathBeside(path));
    }

    /// <summary>The run can go on under a lock, which will pass. Any other fault ends it.</summary>
    private void KeepAside(EvaluatedPoint point, byte[] row, Exception cause)
    {
        string spare = Spare.PathBeside(path);
        bool isLocked = DurableFile.IsLocked(cause);
        try
        {
            if (!isLocked) held.ReleaseReserve();
            Spare.Keep(path, HistoryFormat.Header(columns), row);
        }
        catch (Exception error) when (DurableFile.IsFault(error))
        {
            string text = Excerpt.Quote(Encoding.UTF8.GetString(row), 2000);
            throw new IOException($"{cause.Message} Evaluation {point.Number} may not be on the disk: {text}", error);
        }

        if (!isLocked) throw new IOException($"{cause.Message} The value in hand is kept for --resume.", cause);
        if (waiting.Count == 1) logger.HistoryLocked(spare);
    }

    public void Sort()
    {
        try
        {
            WriteWaiting(waits: false);
            if (inOrder || keepsOrder) return;
            rowsAtSort = points.Count;
            DurableFile.Replace(path, Contents(columns, points.OrderBy(point => point.Number)));
            points.Sort((a, b) => a.Number.CompareTo(b.Number));
            inOrder = true;
        }
        catch (Exception error) when (DurableFile.IsFault(error))
        {
            // No room for a second copy, or a viewer holds the file. Every row is safe, and readers sort them anyway.
        }
    }

    private void Note(HistoryNotes notes)
    {
        this.notes = notes;
        string file = HistoryNotes.PathBeside(path);
        try
        {
            DurableFile.Replace(file, [notes.ToBytes()]);
        }
        catch (Exception error) when (DurableFile.IsFault(error))
        {
            if (!hasWarnedOfNotes) logger.NotesUnwritten(file, error.Message);
            hasWarnedOfNotes = true;
        }
    }
}
