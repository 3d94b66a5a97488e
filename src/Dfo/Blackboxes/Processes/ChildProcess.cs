using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Dfo.Text;

namespace Dfo.Blackboxes.Processes;

/// <summary>A running program whose output is always being read, so that it never blocks on a full pipe.</summary>
internal sealed class ChildProcess : IAsyncDisposable
{
    private readonly Process process;
    private readonly Stream input;
    private readonly OutputTail error;
    private readonly TaskCompletionSource exited = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Task drained;

    /// <exception cref="IOException">The program cannot be started.</exception>
    public ChildProcess(Launch launch, Action<ReadOnlySpan<char>> receiveOutput)
    {
        string[] command = ProcessTree.InOwnSession(launch.Command);
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = launch.Directory,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            CreateNoWindow = true,
        };
        start.Environment["PWD"] = launch.Directory;
        foreach (var (name, value) in launch.Environment)
        {
            if (value is null) start.Environment.Remove(name);
            else start.Environment[name] = value;
        }

        process = new Process { StartInfo = start, EnableRaisingEvents = true };
        process.Exited += (_, _) => exited.TrySetResult();
        try
        {
            process.Start();
        }
        catch (Win32Exception error)
        {
            process.Dispose();
            throw new IOException(error.Message, error);
        }

        error = launch.Error;
        input = process.StandardInput.BaseStream;
        drained = Task.WhenAll(
            Pump(process.StandardOutput.BaseStream, receiveOutput), Pump(process.StandardError.BaseStream, error.Add));
    }

    public bool HasExited => process.HasExited;

    public bool TimedOut { get; private set; }

    public async Task SendAsync(string text)
    {
        try
        {
            await input.WriteAsync(Encoding.ASCII.GetBytes(text)).ConfigureAwait(false);
            await input.FlushAsync().ConfigureAwait(false);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or OperationCanceledException)
        {
            // The program has died, which waiting for it will report.
        }
    }

    public void CloseInput() => input.Dispose();

    public async Task CloseInputAndWaitAsync(TimeSpan patience)
    {
        CloseInput();
        await exited.Task.WaitAsync(patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>
    /// Waits for the program's end, and ends it at the timeout. Returns null if the other task ends sooner.
    /// </summary>
    /// <exception cref="IOException">The system could not execute the program.</exception>
    public async Task<ProgramExit?> WaitAsync(Task? sooner, TimeSpan? timeout, CancellationToken cancellationToken)
    {
        Task first = Task.WhenAny(exited.Task, sooner ?? exited.Task);
        await first.WaitAsync(timeout ?? Timeout.InfiniteTimeSpan, cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (sooner is { IsCompleted: true }) return null;
        if (!HasExited)
        {
            cancellationToken.ThrowIfCancellationRequested();
            TimedOut = true;
            await EndAsync().ConfigureAwait(false);
            return ProgramExit.After(timeout.GetValueOrDefault());
        }

        await DrainAsync().ConfigureAwait(false);
        int code = process.ExitCode;
        if (ProcessTree.CouldNotExecute(code, error.Text))
        {
            throw new IOException(
                $"{Excerpt.Tail(error.Text)} (for a script, check its #! line and that its line ends are LF)");
        }

        // A shutdown signals the program and us alike. If the program went first, that is not the point's failure.
        if (code != 0) await Task.Delay(WasAskedToStop(code) ? 1000 : 10, cancellationToken).ConfigureAwait(false);
        return ProgramExit.With(code);
    }

    /// <summary>
    /// Ends the process tree if the program still runs. What a finished program left behind is its own affair.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        if (!HasExited) await EndAsync().ConfigureAwait(false);
        CloseInput();
        process.Dispose();
    }

    // 128 plus SIGHUP, SIGINT or SIGTERM.
    private static bool WasAskedToStop(int code) => code is 129 or 130 or 143;

    /// <summary>A thread of its own keeps reading however busy the pool is.</summary>
    private static Task Pump(Stream stream, Action<ReadOnlySpan<char>> receive) => Task.Factory.StartNew(
        () =>
        {
            using (stream) OutputTail.Pump(stream, receive);
        },
        CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private async Task EndAsync()
    {
        ProcessTree.Kill(process);

        // A process stuck in the kernel, say on a dead network disk, must not hang the run.
        await exited.Task.WaitAsync(TimeSpan.FromSeconds(10)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await DrainAsync().ConfigureAwait(false);
    }

    /// <summary>
    /// Lets the readers empty the pipes. A background process may hold those open for ever, so the wait is bounded: in
    /// many short steps, which a stall of the whole machine cannot use up.
    /// </summary>
    private async Task DrainAsync()
    {
        for (int step = 0; step < 12 && !drained.IsCompleted; step++)
        {
            await drained.WaitAsync(TimeSpan.FromMilliseconds(20))
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
