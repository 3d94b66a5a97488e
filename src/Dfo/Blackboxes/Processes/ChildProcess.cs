using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Dfo.Text;

namespace Dfo.Blackboxes.Processes;

/// <summary>A running program whose output is always being read, so that it never blocks on a full pipe.</summary>
internal sealed class ChildProcess : IAsyncDisposable
{
    private readonly Process _process;
    private readonly Stream _input;
    private readonly OutputTail _error;
    private readonly TaskCompletionSource _exited = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Task _drained;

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

        _process = new Process { StartInfo = start, EnableRaisingEvents = true };
        _process.Exited += (_, _) => _exited.TrySetResult();
        try
        {
            _process.Start();
        }
        catch (Win32Exception error)
        {
            _process.Dispose();
            throw new IOException(error.Message, error);
        }

        _error = launch.Error;
        _input = _process.StandardInput.BaseStream;
        _drained = Task.WhenAll(Pump(_process.StandardOutput.BaseStream, receiveOutput), Pump(_process.StandardError.BaseStream, _error.Add));
    }

    public bool HasExited => _process.HasExited;

    public bool TimedOut { get; private set; }

    public async Task SendAsync(string text)
    {
        try
        {
            await _input.WriteAsync(Encoding.ASCII.GetBytes(text)).ConfigureAwait(false);
            await _input.FlushAsync().ConfigureAwait(false);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or OperationCanceledException)
        {
            // The program has died, which waiting for it will report.
        }
    }

    public void CloseInput() => _input.Dispose();

    public async Task CloseInputAndWaitAsync(TimeSpan patience)
    {
        CloseInput();
        await _exited.Task.WaitAsync(patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Waits for the program's end, and ends it at the timeout. Returns null if the other task ends sooner.</summary>
    /// <exception cref="IOException">The system could not execute the program.</exception>
    public async Task<ProgramExit?> WaitAsync(Task? sooner, TimeSpan? timeout, CancellationToken cancellationToken)
    {
        Task first = Task.WhenAny(_exited.Task, sooner ?? _exited.Task);
        await first.WaitAsync(timeout ?? Timeout.InfiniteTimeSpan, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (sooner is { IsCompleted: true }) return null;
        if (!HasExited)
        {
            cancellationToken.ThrowIfCancellationRequested();
            TimedOut = true;
            await EndAsync().ConfigureAwait(false);
            return ProgramExit.After(timeout.GetValueOrDefault());
        }

        await DrainAsync().ConfigureAwait(false);
        int code = _process.ExitCode;
        if (ProcessTree.CouldNotExecute(code, _error.Text))
            throw new IOException($"{Excerpt.Tail(_error.Text)} (for a script, check its #! line and that its line ends are LF)");

        // A shutdown signals the program and us alike. If the program went first, that is not the point's failure.
        if (code != 0) await Task.Delay(WasAskedToStop(code) ? 1000 : 10, cancellationToken).ConfigureAwait(false);
        return ProgramExit.With(code);
    }

    /// <summary>Ends the process tree if the program still runs. What a finished program left behind is its own affair.</summary>
    public async ValueTask DisposeAsync()
    {
        if (!HasExited) await EndAsync().ConfigureAwait(false);
        CloseInput();
        _process.Dispose();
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
        ProcessTree.Kill(_process);

        // A process stuck in the kernel, say on a dead network disk, must not hang the run.
        await _exited.Task.WaitAsync(TimeSpan.FromSeconds(10)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await DrainAsync().ConfigureAwait(false);
    }

    /// <summary>
    /// Lets the readers empty the pipes. A background process may hold those open for ever, so the wait is bounded: in
    /// many short steps, which a stall of the whole machine cannot use up.
    /// </summary>
    private async Task DrainAsync()
    {
        for (int step = 0; step < 12 && !_drained.IsCompleted; step++)
            await _drained.WaitAsync(TimeSpan.FromMilliseconds(20)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
