using System.Collections.Concurrent;
using System.Diagnostics;
using Dfo.Text;

namespace Dfo.Cli.Output;

/// <summary>Words for how a run stands: its cost so far, the time that remains, and the best design.</summary>
internal sealed class RunStatus(MinimizeOptions options, string label)
{
    private const int MostVariables = 24;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly int replayed = RowsToReplay(options);
    private readonly ConcurrentDictionary<int, TimeSpan> running = [];
    private TimeSpan replayEnded;
    private bool hasValues;

    /// <summary>The run's options, with which it keeps a display up to date.</summary>
    public MinimizeOptions ShownOn(RunDisplay display) => options with
    {
        Starting = trial =>
        {
            if (options.Workers == 1) return;
            running[trial.Number] = clock.Elapsed;
            if (!hasValues) display.Show(() => $"waiting for the first value{Running()}");
        },
        Progress = progress =>
        {
            display.Show(After(progress));
            options.Progress?.Invoke(progress);
        },
    };

    /// <summary>The text is made only if it is shown, which spares cheap evaluations the work.</summary>
    public Func<string> After(MinimizeProgress progress)
    {
        var now = clock.Elapsed;
        running.TryRemove(progress.Latest.Number, out _);
        hasValues = true;
        if (progress.Evaluations <= replayed) replayEnded = now;
        var busy = now - replayEnded;
        return () => $"{Cost(progress, busy)}{Running()}\n{Best(progress)}";
    }

    /// <summary>Rows that a history already holds take no time, and must not count toward the pace.</summary>
    private static int RowsToReplay(MinimizeOptions options)
    {
        try
        {
            return options.Resume && File.Exists(options.History) ? File.ReadLines(options.History).Count() - 1 : 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return 0; // opening the history says what is wrong with it
        }
    }

    private string Cost(MinimizeProgress progress, TimeSpan busy)
    {
        int done = progress.Evaluations;
        string count = $"{done}/{progress.Budget} evaluations{Words.Failures(progress.Failures)}";
        if (done <= replayed) return count + ", from the history";
        double rounds = Math.Ceiling((double)(done - replayed) / options.Workers), each = busy.TotalSeconds / rounds;
        double left = busy.TotalSeconds / (done - replayed) * (progress.Budget - done);
        if (options.TimeLimit is { } limit) left = Math.Clamp((limit - clock.Elapsed).TotalSeconds, 0, left);
        return $"{count}, {Words.Duration(each)} each, at most {Words.Duration(left)} more";
    }

    /// <summary>The trials in flight, the oldest first, each with its time so far.</summary>
    private string Running() => running.IsEmpty ? "" : "\nrunning: " + Listing.Of(running.ToArray()
        .OrderBy(pair => pair.Key)
        .Select(pair => $"{pair.Key} ({Words.Duration((clock.Elapsed - pair.Value).TotalSeconds)})"));

    private string Best(MinimizeProgress progress)
    {
        if (double.IsNaN(progress.F)) return "no value yet";
        string standing = options.Constraints is null ? "" : progress.Feasible ? ", feasible," : ", not yet feasible,";
        var labels = PointLabels.Of(options.Allowed);
        var design = (options.Names ?? []).Select(
            (name, i) => $"{name}={labels.Show(i, progress.X[i], x => Words.Rounded(x, 5))}");
        string end = options.Objectives is null ? "" : "the front's end with the ";
        return $"{end}best {label} = {Words.Rounded(progress.F, 7)}{standing} at "
            + string.Join(' ', design.Take(MostVariables)) + (progress.X.Count > MostVariables ? " …" : "");
    }
}
