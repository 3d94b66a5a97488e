using System.Diagnostics;
using Dfo.Text;
using Microsoft.Extensions.Logging;

namespace Dfo.Cli.Output;

/// <summary>
/// Standard error during a run: log lines, and progress. On a terminal that stays below them and is redrawn; in a
/// log it is a plain line now and then.
/// </summary>
internal sealed class RunDisplay : ILogger, IDisposable
{
    // A simulation that fails over a whole region would otherwise bury the screen. Each kind has a count of its own, so
    // that those failures do not hide a locked history or the reason why a cluster takes no jobs.
    private const int MaxWarnings = 10;
    private const int MaxLines = 6;
    private const string EraseLine = "\r\e[K", EraseLineAbove = "\e[A\e[K";

    private readonly TextWriter error;
    private readonly LogLevel level;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock screen = new();
    private readonly Dictionary<int, int> warnings = [];
    private readonly Timer? ticker;
    private Func<string> status = () => "waiting for the first value";
    private Func<string>? logged;
    private string? lastCause;
    private int drawnLines;
    private bool ended;

    /// <summary>Progress is redrawn if it is live, and otherwise logged at the given pace, if any.</summary>
    public RunDisplay(TextWriter error, LogLevel level, bool live, TimeSpan? pace = null)
    {
        (this.error, this.level) = (error, level);

        // A timer keeps the clock running through an evaluation of minutes, and spares cheap ones the drawing.
        if (live) ticker = new Timer(_ => Draw(), null, dueTime: 300, period: 200);
        else if (pace is { } period) ticker = new Timer(_ => LogStatus(), null, period / 2, period);
    }

    public void Show(Func<string> status) => Volatile.Write(ref this.status, status);

    public bool IsEnabled(LogLevel logLevel) => logLevel >= level;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        // The result says why the run stopped.
        if (!IsEnabled(logLevel) || eventId.Name == nameof(Running.Log.Stopped)) return;
        string line = Excerpt.OneLine(formatter(state, exception));
        lock (screen)
        {
            if (logLevel == LogLevel.Warning && line.Split(": ", 2) is [var subject, { Length: > 40 } cause])
            {
                if (cause == lastCause) line = $"{subject}: as above";
                lastCause = cause;
            }

            if (logLevel == LogLevel.Warning && level > LogLevel.Debug)
            {
                int count = warnings[eventId.Id] = warnings.GetValueOrDefault(eventId.Id) + 1;
                if (count > MaxWarnings + 1) return;
                if (count > MaxWarnings) line = "further warnings of this kind are hidden; --verbose shows them all";
            }

            Erase();
            Write((logLevel >= LogLevel.Warning ? "warning: " : "") + line + Environment.NewLine);
        }
    }

    /// <summary>Takes the progress line away, so that the result starts on a clean line.</summary>
    public void Dispose()
    {
        ticker?.Dispose();
        lock (screen)
        {
            ended = true;
            Erase();
        }
    }

    private void Draw()
    {
        lock (screen)
        {
            if (ended) return;

            // A line that the terminal wraps could not be drawn over.
            int width = Terminal.Width;
            string[] lines = [.. Stamped(Volatile.Read(ref status)).Split('\n')
                .SelectMany(line => Words.Wrap(Excerpt.OneLine(line), width)).Take(MaxLines)
                .Select(line => line[..Math.Min(line.Length, width)])];
            Erase();
            Write(string.Join('\n', lines));
            drawnLines = lines.Length;
        }
    }

    private void LogStatus()
    {
        lock (screen)
        {
            var latest = Volatile.Read(ref status);
            if (ended || ReferenceEquals(latest, logged)) return;
            logged = latest;
            Write(Excerpt.OneLine(Stamped(latest).Replace("\n", "; ")) + Environment.NewLine);
        }
    }

    private string Stamped(Func<string> text) => $"{(int)clock.Elapsed.TotalHours}:{clock.Elapsed:mm\\:ss} {text()}";

    private void Erase()
    {
        if (drawnLines > 0) Write(EraseLine + string.Concat(Enumerable.Repeat(EraseLineAbove, drawnLines - 1)));
        drawnLines = 0;
    }

    private void Write(string text)
    {
        try
        {
            error.Write(text);
        }
        catch (IOException)
        {
            // A closed terminal or a full log file must not end a run that is otherwise sound.
        }
    }
}
