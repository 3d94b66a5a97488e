using System.Text;
using System.Threading.Channels;
using Dfo.Blackboxes.Processes;
using Dfo.Text;

namespace Dfo.Blackboxes;

/// <summary>
/// A process that answers one line for each point. With a pattern, lines that do not match are its log.
/// </summary>
internal sealed class LinesWorker : IAsyncDisposable
{
    private const int MaxLineLength = 1 << 16;
    private static readonly TimeSpan TimeToFinish = TimeSpan.FromSeconds(2);

    private readonly ProgramCommand command;
    private readonly WorkArea area;
    private readonly ValuePattern pattern;
    private readonly Launch launch;
    private readonly ChildProcess process;
    private readonly StringBuilder line = new();

    // Room for one answer and one line too many is all that it takes to see a worker out of step.
    private readonly Channel<string> answers = Channel.CreateBounded<string>(2);
    private bool failed;

    public LinesWorker(ProgramCommand command, WorkArea area, ValuePattern pattern, Trial first)
    {
        (this.command, this.area, this.pattern) = (command, area, pattern);
        var launch = area.Prepare($"worker-{first.Worker}", first, command.Words);

        // Python would otherwise hold its answer back until its buffer is full.
        this.launch = launch with
        {
            Environment = new Dictionary<string, string?>(launch.Environment)
            {
                ["DFO_EVALUATION"] = null,
                ["PYTHONUNBUFFERED"] = "1",
            },
        };
        process = new ChildProcess(this.launch, Receive);
    }

    public bool HasExited => process.HasExited;

    /// <summary>Whether every point so far got exactly one answer, so that the next answer can be trusted.</summary>
    public bool IsInStep { get; private set; } = true;

    public async Task<Outcome> AskAsync(double[] x, TimeSpan? timeout, CancellationToken cancellationToken)
    {
        IsInStep = false;
        if (Surplus() is { } early) return early;
        _ = process.SendAsync(NumberText.Join(" ", x) + "\n");
        var answered = answers.Reader.WaitToReadAsync(CancellationToken.None).AsTask();
        if (await process.WaitAsync(answered, timeout, cancellationToken).ConfigureAwait(false) is { } exit)
        {
            if (exit.Succeeded) EndLine(lastOfAll: true);
            if (!answers.Reader.TryPeek(out _) || !process.HasExited || process.TimedOut)
                return Failure($"{exit.Words} before it answered with a flushed line", "");
        }

        string answer = await answers.Reader.ReadAsync(CancellationToken.None).ConfigureAwait(false);
        if (Surplus(answer) is { } late) return late;
        IsInStep = NumberText.TryParse(answer, out _);
        return pattern.Fault(answer.Length > 0 ? answer : null, out double value) is { } fault
            ? Failure($"answered but {fault}", answer)
            : Outcome.Of(value);
    }

    /// <summary>A healthy worker sees the end of its input and gets a moment to finish its files.</summary>
    public async ValueTask DisposeAsync()
    {
        if (IsInStep) await process.CloseInputAndWaitAsync(TimeToFinish).ConfigureAwait(false);
        await process.DisposeAsync().ConfigureAwait(false);
        area.Release(launch, failed && !IsInStep);
    }

    private Outcome? Surplus(string answer = "")
    {
        // Under the lock, lines that arrived together are seen together.
        lock (line)
        {
            while (answers.Reader.TryRead(out string? extra))
            {
                if (extra.Length == 0) continue;
                return Failure(
                    "printed more than one line for a point (send logs to standard error, or give a pattern)",
                    $"{answer}\n{extra}");
            }
        }

        return null;
    }

    /// <summary>The log of a worker that lives on depends on timing, so only that of one that died is shown.</summary>
    private Outcome Failure(string what, string output)
    {
        failed = true;
        return command.Failure(what, output, output.Length == 0 ? launch.Error.Text : "", launch.Folder);
    }

    private void Receive(ReadOnlySpan<char> text)
    {
        launch.Output.Add(text);
        lock (line)
        {
            foreach (char character in text)
            {
                if (character == '\n') EndLine(lastOfAll: false);
                else if (line.Length <= MaxLineLength) line.Append(line.Length < MaxLineLength ? character : '…');
            }
        }
    }

    private void EndLine(bool lastOfAll)
    {
        lock (line)
        {
            string line = this.line.ToString().TrimEnd();
            this.line.Clear();
            if ((pattern.Find(line) ?? (pattern.IsGiven || lastOfAll ? null : "")) is { } answer)
                answers.Writer.TryWrite(answer);
        }
    }
}
