using System.Diagnostics;
using Dfo.Text;
using Microsoft.Extensions.Logging;

namespace Dfo.Cli.Output;

/// <summary>
/// Standard error during a run: log lines, and on a terminal a line of progress that stays below them.
/// </summary>
internal sealed class RunDisplay : ILogger, IDisposable
{
    // A simulation that fails over a whole region would otherwise bury the screen.
    private const int MaxWarnings = 10;
    private const string EraseLine = "\r\e[K";

    private readonly TextWriter error;
    private readonly LogLevel level;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock screen = new();
    private readonly Timer? ticker;
    private Func<string> status = () => "waiting for the first value";
    private string? lastCause;
    private int warnings;
    private bool drawn, ended;

    public RunDisplay(TextWriter error, LogLevel level, bool live)
    {
        (this.error, this.level) = (error, level);

        // A timer keeps the clock running through an evaluation of minutes, and spares cheap ones the drawing.
        if (live) ticker = new Timer(_ => Draw(), null, dueTime: 300, period: 200);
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
        if (!IsEnabled(logLevel) || eventId.Name == nameof(Evaluation.Log.Stopped)) return;
        string line = Excerpt.OneLine(formatter(state, exception));
        lock (screen)
        {
            if (logLevel == LogLevel.Warning && line.Split(": ", 2) is [var subject, { Length: > 40 } cause])
            {
                if (cause == lastCause) line = $"{subject}: as above";
                lastCause = cause;
            }

            if (logLevel == LogLevel.Warning && level > LogLevel.Debug && ++warnings > MaxWarnings)
            {
                if (warnings > MaxWarnings + 1) return;
                line = "further warnings are hidden; --verbose shows them all";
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

    private static int Columns()
    {
        try
        {
            return Console.WindowWidth is > 1 and int width ? width : 80;
        }
        catch (IOException)
        {
            return 80; // Windows has no width to tell when standard output is a file
        }
    }

    private void Draw()
    {
        lock (screen)
        {
            if (ended) return;
            var time = clock.Elapsed;
            string line = $"{(int)time.TotalHours}:{time:mm\\:ss}  {Volatile.Read(ref status)()}";

            // A line that wraps could not be drawn over.
            Write(EraseLine + line[..Math.Min(line.Length, Columns() - 1)]);
            drawn = true;
        }
    }

    private void Erase()
    {
        if (drawn) Write(EraseLine);
        drawn = false;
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
