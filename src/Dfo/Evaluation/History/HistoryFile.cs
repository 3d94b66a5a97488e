using System.Diagnostics;
using System.Text;
using Dfo.Text;

namespace Dfo.Evaluation.History;

/// <summary>
/// A history being written. Each row goes to disk as soon as its trial ends, so a kill loses nothing that had finished.
/// Rows that finished out of order are sorted later, by replacing the file in one step.
/// </summary>
internal sealed class HistoryFile : IHistory
{
    // Sorting writes the whole file, which must not dominate a run of cheap evaluations.
    private static readonly TimeSpan SortInterval = TimeSpan.FromSeconds(2);

    private readonly string path;
    private readonly FileStream lockFile;
    private readonly byte[] header;
    private readonly List<EvaluatedPoint> points = [];
    private readonly Stopwatch sinceSort = Stopwatch.StartNew();
    private HistoryNotes notes;
    private bool inOrder = true;

    private HistoryFile(string path, ProblemIdentity problem)
    {
        this.path = path;
        header = HistoryFormat.Header(problem.Names);
        notes = HistoryNotes.Of(problem);
        lockFile = Lock(path);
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
    public static IHistory Open(string path, ProblemIdentity problem, bool resume)
    {
        HistoryFile? history = null;
        try
        {
            history = new HistoryFile(Resolve(path), problem);
            history.Begin(resume);
            return history;
        }
        catch (Exception error)
        {
            history?.Dispose();
            if (error is UnauthorizedAccessException)
                throw new ArgumentException($"The history {path} cannot be written: {error.Message}", error);
            throw;
        }
    }

    public void Append(EvaluatedPoint point)
    {
        Store(() => DurableFile.Append(path, HistoryFormat.Rows([point])));
        inOrder &= points.Count == 0 || points[^1].Number < point.Number;
        points.Add(point);
    }

    public void EndBatch()
    {
        if (sinceSort.Elapsed >= SortInterval) Sort();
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

    public void Dispose() => lockFile.Dispose();

    /// <summary>Follows a link, so that two names for one file share a lock and sorting keeps the link.</summary>
    private static string Resolve(string path)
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

    /// <summary>
    /// The system frees the lock when its process dies. It is a file of its own, so that readers need none.
    /// </summary>
    private static FileStream Lock(string path)
    {
        string name = path + ".dfo.lock";
        try
        {
            return new FileStream(
                name, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (File.Exists(name))
        {
            throw new ArgumentException($"The history {path} is in use by another run.", error);
        }
    }

    private void Begin(bool resume)
    {
        byte[] stored = new FileInfo(path) is { Exists: true, Length: > 0 } ? TextFile.ReadBytes(path) : [];
        if (header.StartsWith(stored))
        {
            DurableFile.Append(path, header[stored.Length..], FileMode.OpenOrCreate);
            if (new FileInfo(path).Length != header.Length)
                throw new ArgumentException($"The history {path} is not an ordinary file.");
        }
        else if (resume)
        {
            Continue(stored);
        }
        else
        {
            throw new ArgumentException(
                $"The history {path} already exists. Resume it (--resume), or use another name.");
        }

        Note(notes);
    }

    private void Continue(byte[] stored)
    {
        var history = HistoryReader.Parse(
            TextFile.Decode(stored, path), path, HistoryNotes.Read(path), this.notes.Names);
        string? difference = history.Notes is { } notes ? notes.DifferenceFrom(this.notes) : DifferenceOfRows(history);
        if (difference is not null)
        {
            throw new ArgumentException($"The history {path} is of a different problem: {difference}. "
                + "If its values still hold, use it as a warm start (--warm-start) with a new history.");
        }

        this.notes = this.notes with
        {
            Objective = this.notes.Objective ?? history.Notes?.Objective,
            Restarts = history.Notes?.Restarts,
        };
        Recorded = history.Points;
        points.AddRange(history.Points);
        byte[] tidy = Contents();
        if (tidy.SequenceEqual(stored)) return;

        // Rows out of order or cut short are ours to mend. Anything else was a person's work, so a copy stays.
        var ourLines = Lines(tidy).ToHashSet();
        if (!Lines(stored).SkipLast(1).All(ourLines.Contains)) File.Copy(path, UnusedName(path + ".bak"));
        DurableFile.Replace(path, tidy);

        static string[] Lines(byte[] bytes) => Encoding.Latin1.GetString(bytes).Split('\n');

        static string UnusedName(string name) => Enumerable.Range(1, int.MaxValue)
            .Select(count => count == 1 ? name : $"{name}{count}").First(candidate => !Path.Exists(candidate));
    }

    /// <summary>Without notes, the names and the start are all that tells one problem from another.</summary>
    private string? DifferenceOfRows(StoredHistory history)
    {
        if (!history.Names.Select(HistoryFormat.Title).SequenceEqual(notes.Names.Select(HistoryFormat.Title)))
            return $"its variables are {Excerpt.Quote(string.Join(", ", history.Names), 300)}";

        // A spreadsheet keeps about ten digits.
        return history.Points is [{ Number: 1 } first, ..]
            && first.Point.Zip(notes.Start).Any(pair =>
                Math.Abs(pair.First - pair.Second) > 1e-8 * Math.Abs(pair.Second))
                ? $"it starts from {Excerpt.Quote(NumberText.Join(",", first.Point), 300)}"
                : null;
    }

    private byte[] Contents() => [.. header, .. HistoryFormat.Rows(points.OrderBy(point => point.Number))];

    private void Sort()
    {
        if (inOrder) return;
        sinceSort.Restart();
        try
        {
            DurableFile.Replace(path, Contents());
            points.Sort((a, b) => a.Number.CompareTo(b.Number));
            inOrder = true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // No room for a second copy, or a viewer holds the file. Every row is safe, and readers sort them anyway.
        }
    }

    private void Note(HistoryNotes notes)
    {
        this.notes = notes;
        Store(() => DurableFile.Replace(HistoryNotes.PathBeside(path), notes.ToBytes()));
    }

    private static void Store(Action write)
    {
        try
        {
            write();
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException(error.Message, error);
        }
    }
}
