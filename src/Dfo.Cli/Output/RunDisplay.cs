using System.Diagnostics;
using Dfo.Text;
using Microsoft.Extensions.Logging;

namespace Dfo.Cli.Output;

/// <summary>Standard error during a run: log lines, and on a terminal a line of progress that stays below them.</summary>
internal sealed class RunDisplay : ILogger, IDisposable
{
    // A simulation that fails over a whole region would otherwise bury the screen.
    private const int MaxWarnings = 10;
    private const string EraseLine = "\r\e[K";

    private readonly TextWriter _error;
    private readonly LogLevel _level;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Lock _screen = new();
    private readonly Timer? _ticker;
    private Func<string> _status = () => "waiting for the first value";
    private string? _lastCause;
    private int _warnings;
    private bool _drawn, _ended;

    public RunDisplay(TextWriter error, LogLevel level, bool live)
    {
        (_error, _level) = (error, level);

        // A timer keeps the clock running through an evaluation of minutes, and spares cheap ones the drawing.
        if (live) _ticker = new Timer(_ => Draw(), null, dueTime: 300, period: 200);
    }

    public void Show(Func<string> status) => Volatile.Write(ref _status, status);

    public bool IsEnabled(LogLevel logLevel) => logLevel >= _level;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        // The result says why the run stopped.
        if (!IsEnabled(logLevel) || eventId.Name == nameof(Evaluation.Log.Stopped)) return;
        string line = Excerpt.OneLine(formatter(state, exception));
        lock (_screen)
        {
            if (logLevel == LogLevel.Warning && line.Split(": ", 2) is [var subject, { Length: > 40 } cause])
            {
                if (cause == _lastCause) line = $"{subject}: as above";
                _lastCause = cause;
            }

            if (logLevel == LogLevel.Warning && _level > LogLevel.Debug && ++_warnings > MaxWarnings)
            {
                if (_warnings > MaxWarnings + 1) return;
                line = "further warnings are hidden; --verbose shows them all";
            }

            Erase();
            Write((logLevel >= LogLevel.Warning ? "warning: " : "") + line + Environment.NewLine);
        }
    }

    /// <summary>Takes the progress line away, so that the result starts on a clean line.</summary>
    public void Dispose()
    {
        _ticker?.Dispose();
        lock (_screen)
        {
            _ended = true;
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
        lock (_screen)
        {
            if (_ended) return;
            var time = _clock.Elapsed;
            string line = $"{(int)time.TotalHours}:{time:mm\\:ss}  {Volatile.Read(ref _status)()}";

            // A line that wraps could not be drawn over.
            Write(EraseLine + line[..Math.Min(line.Length, Columns() - 1)]);
            _drawn = true;
        }
    }

    private void Erase()
    {
        if (_drawn) Write(EraseLine);
        _drawn = false;
    }

    private void Write(string text)
    {
        try
        {
            _error.Write(text);
        }
        catch (IOException)
        {
            // A closed terminal or a full log file must not end a run that is otherwise sound.
        }
    }
}
