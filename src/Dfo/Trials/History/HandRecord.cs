using System.Diagnostics;
using Dfo.Spaces;

namespace Dfo.Trials.History;

/// <summary>
/// The files of a run that is evaluated by hand, locked for one command. Each change replaces a file in one step, so a
/// crash leaves all of it or none.
/// </summary>
internal sealed class HandRecord : IDisposable
{
    /// <summary>Another command holds the lock for seconds, and a run of the optimizer for much longer.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30), Pause = TimeSpan.FromMilliseconds(20);

    private readonly string path;
    private readonly HistoryLock held;
    private readonly HistoryColumns columns;
    private HistoryNotes notes;

    /// <param name="history">The history's path.</param>
    /// <param name="state">Gives the problem. It is called under the lock, since it may read the notes.</param>
    /// <exception cref="ArgumentException">The history is in use, damaged, or of another problem.</exception>
    public HandRecord(string history, Func<string, Problem> state)
    {
        path = HistoryFile.Resolve(history);
        held = Lock(path);
        try
        {
            Problem = state(path);
            Problem.RefuseCases("trials by hand");
            bool isNew = new FileInfo(path) is not { Exists: true, Length: > 0 };
            var stored = isNew ? Begin(Problem.Identity) : Resumption.Continue(path, Problem.Identity);
            (columns, notes) = (stored.Columns, stored.Notes!);
            Rows = new(stored.Points.ToDictionary(row => row.Number));
            Asked = AskedTrials.Read(path, Problem.Names.Length);
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    public Problem Problem { get; }

    /// <summary>What has been told, by evaluation.</summary>
    public SortedDictionary<int, EvaluatedPoint> Rows { get; }

    public AskedTrials Asked { get; private set; }

    /// <summary>The trials that still wait for their outcomes.</summary>
    public IEnumerable<StoredTrial> Open => Asked.Asks.SelectMany(ask => ask.Trials)
        .ExceptBy(
            [.. Rows.Keys, .. Asked.Abandoned, .. Asked.Asks.SelectMany(ask => ask.Closed)], trial => trial.Evaluation);

    public void Write(AskedTrials asked) => (Asked = asked).Write(path);

    /// <summary>Stores the rows as they now stand, and the times of those that are new.</summary>
    public void WriteRows(IEnumerable<EvaluatedPoint> added)
    {
        DurableFile.Replace(path, HistoryFile.Contents(columns, Rows.Values));
        foreach (var row in added) Timings.Append(path, row);
        Note(null);
    }

    /// <summary>Stores the problem, and the result if the run has ended.</summary>
    public void Note(MinimizeResult? result)
    {
        var stored = result is null ? null : StoredResult.Of(result);
        notes = notes with { Escapes = [.. result?.EscapedAt ?? []], Result = stored };
        DurableFile.Replace(HistoryNotes.PathBeside(path), [notes.ToBytes()]);
    }

    public void Dispose() => held.Dispose();

    private static HistoryLock Lock(string path)
    {
        for (var clock = Stopwatch.StartNew(); ; Thread.Sleep(Pause))
        {
            try
            {
                return new HistoryLock(path);
            }
            catch (Exception error)
                when (DurableFile.IsLocked(error.InnerException ?? error) && clock.Elapsed < Patience)
            {
            }
        }
    }

    private StoredHistory Begin(ProblemIdentity problem)
    {
        HistoryFile.ForgetEarlierRun(path);
        var fresh = HistoryColumns.Of(problem);
        var noted = HistoryNotes.Of(problem, fresh);
        DurableFile.Replace(HistoryNotes.PathBeside(path), [noted.ToBytes()]);
        DurableFile.Append(path, HistoryFormat.Header(fresh), FileMode.OpenOrCreate);
        return new(fresh, [], noted);
    }
}
