using System.Text;
using System.Threading.Channels;
using Dfo.Blackboxes.Outputs;
using Dfo.Blackboxes.Processes;

namespace Dfo.Blackboxes.Protocols;

/// <summary>
/// A process that answers one line for each point. With patterns, lines that match none are its log.
/// </summary>
internal sealed class LinesWorker : IAsyncDisposable
{
    private static readonly TimeSpan TimeToFinish = TimeSpan.FromSeconds(2);

    private readonly ProgramSetup setup;
    private readonly Launch launch;
    private readonly ChildProcess process;
    private readonly StringBuilder line = new();

    // Room for one answer and one line too many is all that it takes to see a worker out of step.
    private readonly Channel<string> answers = Channel.CreateBounded<string>(2);
    private bool failed;

    public LinesWorker(ProgramSetup setup, Trial first)
    {
        this.setup = setup;
        string folder = setup.Area.NewFolder($"worker-{first.Worker}");
        var launch = setup.Area.Launch(folder, first, setup.Command.With(input: "", appended: null));

        // Python would otherwise hold its answer back until its buffer is full.
        this.launch = launch with
        {
            Environment = new Dictionary<string, string?>(launch.Environment)
            {
                ["DFO_EVALUATION"] = null,
                ["DFO_CASE"] = null,
                ["PYTHONUNBUFFERED"] = "1",
            },
        };
        process = new ChildProcess(this.launch, step: 0, Receive);
    }

    public bool HasExited => process.HasExited;

    /// <summary>Whether every point so far got exactly one answer, so that the next answer can be trusted.</summary>
    public bool IsInStep { get; private set; } = true;

    public async Task<Outcome> AskAsync(Trial trial, CancellationToken cancellationToken)
    {
        IsInStep = false;
        if (Surplus() is { } early) return early;
        _ = process.SendAsync(setup.Inputs.Line(trial.Point));
        var answered = answers.Reader.WaitToReadAsync(CancellationToken.None).AsTask();
        var timer = new AwakeTimer(setup.Timeout);
        if (await process.WaitAsync(answered, timer, cancellationToken).ConfigureAwait(false) is { } exit)
        {
            if (exit.Succeeded) EndLine(lastOfAll: true);
            if (!answers.Reader.TryPeek(out _) || !process.HasExited || process.TimedOut)
                return Failure($"{exit.Words} before it answered with a flushed line", "");
        }

        string answer = await answers.Reader.ReadAsync(CancellationToken.None).ConfigureAwait(false);
        if (Surplus(answer) is { } late) return late;
        var reader = new OutputReader(setup.OutputsOf(trial), explains: setup.Observer is not null);
        reader.Add(answer);
        reader.Finish(launch.Folder, _ => false);
        setup.Observer?.Invoke(new Inspection(launch.Folder, null, reader.Readings));
        IsInStep = Array.TrueForAll(reader.Readings, reading => reading.IsComplete);
        return reader.Fault is { } fault ? Failure($"answered but {fault}", answer) : reader.Outcome;
    }

    /// <summary>A healthy worker sees the end of its input and gets a moment to finish its files.</summary>
    public async ValueTask DisposeAsync()
    {
        if (IsInStep) await process.CloseInputAndWaitAsync(TimeToFinish).ConfigureAwait(false);
        await process.DisposeAsync().ConfigureAwait(false);
        setup.Area.Release(launch, failed && !IsInStep);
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
        return setup.Command.Failure(what, output, output.Length == 0 ? launch.Error.Text : "", launch.Folder);
    }

    private void Receive(ReadOnlySpan<char> text)
    {
        const int longest = LineSplitter.MaxLength;
        launch.Output.Add(text);
        lock (line)
        {
            foreach (char character in text)
            {
                if (character == '\n') EndLine(lastOfAll: false);
                else if (line.Length <= longest) line.Append(line.Length < longest ? character : '…');
            }
        }
    }

    private void EndLine(bool lastOfAll)
    {
        lock (line)
        {
            string line = this.line.ToString().TrimEnd();
            this.line.Clear();
            if ((line.Length > 0 || !lastOfAll) && setup.Outputs.IsAnswer(line)) answers.Writer.TryWrite(line);
        }
    }
}
