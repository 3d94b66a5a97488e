using System.Text;
using System.Threading.Channels;
using Dfo.Blackboxes.Processes;
using Dfo.Text;

namespace Dfo.Blackboxes;

/// <summary>A process that answers one line for each point. With a pattern, lines that do not match are its log.</summary>
internal sealed class LinesWorker : IAsyncDisposable
{
    private const int MaxLineLength = 1 << 16;
    private static readonly TimeSpan TimeToFinish = TimeSpan.FromSeconds(2);

    private readonly ProgramCommand _command;
    private readonly WorkArea _area;
    private readonly ValuePattern _pattern;
    private readonly Launch _launch;
    private readonly ChildProcess _process;
    private readonly StringBuilder _line = new();

    // Room for one answer and one line too many is all that it takes to see a worker out of step.
    private readonly Channel<string> _answers = Channel.CreateBounded<string>(2);
    private bool _failed;

    public LinesWorker(ProgramCommand command, WorkArea area, ValuePattern pattern, Trial first)
    {
        (_command, _area, _pattern) = (command, area, pattern);
        var launch = area.Prepare($"worker-{first.Worker}", first, command.Words);

        // Python would otherwise hold its answer back until its buffer is full.
        _launch = launch with
        {
            Environment = new Dictionary<string, string?>(launch.Environment) { ["DFO_EVALUATION"] = null, ["PYTHONUNBUFFERED"] = "1" },
        };
        _process = new ChildProcess(_launch, Receive);
    }

    public bool HasExited => _process.HasExited;

    /// <summary>Whether every point so far got exactly one answer, so that the next answer can be trusted.</summary>
    public bool IsInStep { get; private set; } = true;

    public async Task<Outcome> AskAsync(double[] x, TimeSpan? timeout, CancellationToken cancellationToken)
    {
        IsInStep = false;
        if (Surplus() is { } early) return early;
        _ = _process.SendAsync(NumberText.Join(" ", x) + "\n");
        var answered = _answers.Reader.WaitToReadAsync(CancellationToken.None).AsTask();
        if (await _process.WaitAsync(answered, timeout, cancellationToken).ConfigureAwait(false) is { } exit)
        {
            if (exit.Succeeded) EndLine(lastOfAll: true);
            if (!_answers.Reader.TryPeek(out _) || !_process.HasExited || _process.TimedOut)
                return Failure($"{exit.Words} before it answered with a flushed line", "");
        }

        string answer = await _answers.Reader.ReadAsync(CancellationToken.None).ConfigureAwait(false);
        if (Surplus(answer) is { } late) return late;
        IsInStep = NumberText.TryParse(answer, out _);
        return _pattern.Fault(answer.Length > 0 ? answer : null, out double value) is { } fault
            ? Failure($"answered but {fault}", answer)
            : Outcome.Of(value);
    }

    /// <summary>A healthy worker sees the end of its input and gets a moment to finish its files.</summary>
    public async ValueTask DisposeAsync()
    {
        if (IsInStep) await _process.CloseInputAndWaitAsync(TimeToFinish).ConfigureAwait(false);
        await _process.DisposeAsync().ConfigureAwait(false);
        _area.Release(_launch, _failed && !IsInStep);
    }

    private Outcome? Surplus(string answer = "")
    {
        while (_answers.Reader.TryRead(out string? line))
        {
            if (line.Length > 0)
                return Failure("printed more than one line for a point (send logs to standard error, or give a pattern)", $"{answer}\n{line}");
        }

        return null;
    }

    /// <summary>The log of a worker that lives on depends on timing, so only that of one that died is shown.</summary>
    private Outcome Failure(string what, string output)
    {
        _failed = true;
        return _command.Failure(what, output, output.Length == 0 ? _launch.Error.Text : "", _launch.Folder);
    }

    private void Receive(ReadOnlySpan<char> text)
    {
        _launch.Output.Add(text);
        lock (_line)
        {
            foreach (char character in text)
            {
                if (character == '\n') EndLine(lastOfAll: false);
                else if (_line.Length <= MaxLineLength) _line.Append(_line.Length < MaxLineLength ? character : '…');
            }
        }
    }

    private void EndLine(bool lastOfAll)
    {
        lock (_line)
        {
            string line = _line.ToString().TrimEnd();
            _line.Clear();
            if ((_pattern.Find(line) ?? (_pattern.IsGiven || lastOfAll ? null : "")) is { } answer) _answers.Writer.TryWrite(answer);
        }
    }
}
