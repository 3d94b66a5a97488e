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

    private readonly string _path;
    private readonly FileStream _lock;
    private readonly byte[] _header;
    private readonly List<EvaluatedPoint> _points = [];
    private readonly Stopwatch _sinceSort = Stopwatch.StartNew();
    private HistoryNotes _notes;
    private bool _inOrder = true;

    private HistoryFile(string path, ProblemIdentity problem)
    {
        _path = path;
        _header = HistoryFormat.Header(problem.Names);
        _notes = HistoryNotes.Of(problem);
        _lock = Lock(path);
    }

    public IReadOnlyList<EvaluatedPoint> Recorded { get; private set; } = [];

    /// <summary>Resuming a history that does not exist starts it, so one command serves for a job and its restarts.</summary>
    /// <exception cref="ArgumentException">The file is in use, would be overwritten, or is of another problem.</exception>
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
            if (error is UnauthorizedAccessException) throw new ArgumentException($"The history {path} cannot be written: {error.Message}", error);
            throw;
        }
    }

    public void Append(EvaluatedPoint point)
    {
        Store(() => DurableFile.Append(_path, HistoryFormat.Rows([point])));
        _inOrder &= _points.Count == 0 || _points[^1].Number < point.Number;
        _points.Add(point);
    }

    public void EndBatch()
    {
        if (_sinceSort.Elapsed >= SortInterval) Sort();
    }

    public void MarkEscape(int number)
    {
        if (!_notes.Escapes.Contains(number)) Note(_notes with { Escapes = [.. _notes.Escapes, number] });
    }

    public void Finish(MinimizeResult result)
    {
        Sort();
        Note(_notes with { Escapes = [.. result.EscapedAt], Result = StoredResult.Of(result) });
    }

    public void Dispose() => _lock.Dispose();

    /// <summary>Follows a link, so that two names for one file share a lock and sorting keeps the link.</summary>
    private static string Resolve(string path)
    {
        if (string.IsNullOrWhiteSpace(path)) throw new ArgumentException("The history's name is empty.");
        var file = new FileInfo(path);
        if (file.LinkTarget is not null) file = new FileInfo(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
        if (Directory.Exists(file.FullName)) throw new ArgumentException($"The history {path} is a folder, not a file.");
        return file.Directory is { Exists: true }
            ? file.FullName
            : throw new ArgumentException($"There is no folder {file.DirectoryName} for the history.");
    }

    /// <summary>The system frees the lock when its process dies. It is a file of its own, so that readers need none.</summary>
    private static FileStream Lock(string path)
    {
        string name = path + ".dfo.lock";
        try
        {
            return new FileStream(name, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (File.Exists(name))
        {
            throw new ArgumentException($"The history {path} is in use by another run.", error);
        }
    }

    private void Begin(bool resume)
    {
        byte[] stored = new FileInfo(_path) is { Exists: true, Length: > 0 } ? TextFile.ReadBytes(_path) : [];
        if (_header.StartsWith(stored))
        {
            DurableFile.Append(_path, _header[stored.Length..], FileMode.OpenOrCreate);
            if (new FileInfo(_path).Length != _header.Length) throw new ArgumentException($"The history {_path} is not an ordinary file.");
        }
        else if (resume) Continue(stored);
        else throw new ArgumentException($"The history {_path} already exists. Resume it (--resume), or choose another name.");

        Note(_notes);
    }

    private void Continue(byte[] stored)
    {
        var history = HistoryReader.Parse(TextFile.Decode(stored, _path), _path, HistoryNotes.Read(_path), _notes.Names);
        if ((history.Notes is { } notes ? notes.DifferenceFrom(_notes) : DifferenceOfRows(history)) is { } difference)
        {
            throw new ArgumentException($"The history {_path} is of a different problem: {difference}. "
                + "If its values still hold, use it as a warm start (--warm-start) with a new history.");
        }

        _notes = _notes with { Objective = _notes.Objective ?? history.Notes?.Objective };
        Recorded = history.Points;
        _points.AddRange(history.Points);
        byte[] tidy = Contents();
        if (tidy.SequenceEqual(stored)) return;

        // Rows out of order or cut short are ours to mend. Anything else was a person's work, so a copy stays.
        var ourLines = Lines(tidy).ToHashSet();
        if (!Lines(stored).SkipLast(1).All(ourLines.Contains)) File.Copy(_path, UnusedName(_path + ".bak"));
        DurableFile.Replace(_path, tidy);

        static string[] Lines(byte[] bytes) => Encoding.Latin1.GetString(bytes).Split('\n');

        static string UnusedName(string name) => Enumerable.Range(1, int.MaxValue)
            .Select(count => count == 1 ? name : $"{name}{count}").First(candidate => !Path.Exists(candidate));
    }

    /// <summary>Without notes, the names and the start are all that tells one problem from another.</summary>
    private string? DifferenceOfRows(StoredHistory history)
    {
        if (!history.Names.Select(HistoryFormat.Title).SequenceEqual(_notes.Names.Select(HistoryFormat.Title)))
            return $"its variables are {Excerpt.Quote(string.Join(", ", history.Names), 300)}";

        // A spreadsheet keeps about ten digits.
        return history.Points is [{ Number: 1 } first, ..]
            && first.Point.Zip(_notes.Start).Any(pair => Math.Abs(pair.First - pair.Second) > 1e-8 * Math.Abs(pair.Second))
                ? $"it starts from {Excerpt.Quote(NumberText.Join(",", first.Point), 300)}"
                : null;
    }

    private byte[] Contents() => [.. _header, .. HistoryFormat.Rows(_points.OrderBy(point => point.Number))];

    private void Sort()
    {
        if (_inOrder) return;
        _sinceSort.Restart();
        try
        {
            DurableFile.Replace(_path, Contents());
            _points.Sort((a, b) => a.Number.CompareTo(b.Number));
            _inOrder = true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // No room for a second copy, or a viewer holds the file. Every row is safe, and readers sort them anyway.
        }
    }

    private void Note(HistoryNotes notes)
    {
        _notes = notes;
        Store(() => DurableFile.Replace(HistoryNotes.PathBeside(_path), notes.ToBytes()));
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
