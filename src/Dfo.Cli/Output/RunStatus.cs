using System.Diagnostics;

namespace Dfo.Cli.Output;

/// <summary>Words for how a run stands: its cost so far, the time that remains, and the best design.</summary>
internal sealed class RunStatus(MinimizeOptions options, string label)
{
    private const int MostVariables = 24;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly int replayed = RowsToReplay(options);
    private TimeSpan replayEnded;

    /// <summary>The text is made only if it is shown, which spares cheap evaluations the work.</summary>
    public Func<string> After(MinimizeProgress progress)
    {
        var now = clock.Elapsed;
        if (progress.Latest.Number <= replayed) replayEnded = now;
        var busy = now - replayEnded;
        return () => $"{Cost(progress, busy)}\n{Best(progress)}";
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
        int done = progress.Latest.Number;
        string count = $"{done}/{progress.Budget} evaluations{Words.Failures(progress.Failures)}";
        if (done <= replayed) return count + ", from the history";
        double rounds = Math.Ceiling((double)(done - replayed) / options.Workers), each = busy.TotalSeconds / rounds;
        double left = busy.TotalSeconds / (done - replayed) * (progress.Budget - done);
        if (options.TimeLimit is { } limit) left = Math.Clamp((limit - clock.Elapsed).TotalSeconds, 0, left);
        return $"{count}, {Words.Duration(each)} each, at most {Words.Duration(left)} more";
    }

    private string Best(MinimizeProgress progress)
    {
        if (double.IsNaN(progress.F)) return "no value yet";
        string standing = options.Constraints is null ? "" : progress.Feasible ? ", feasible," : ", not yet feasible,";
        var design = (options.Names ?? []).Zip(progress.X, (name, x) => $"{name}={Words.Rounded(x, 5)}");
        return $"best {label} = {Words.Rounded(progress.F, 7)}{standing} at "
            + string.Join(' ', design.Take(MostVariables)) + (progress.X.Count > MostVariables ? " …" : "");
    }
}
