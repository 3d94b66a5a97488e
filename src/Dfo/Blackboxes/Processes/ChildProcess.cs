using System.ComponentModel;
using System.Diagnostics;
using Dfo.Blackboxes.Outputs;
using Dfo.Text;

namespace Dfo.Blackboxes.Processes;

/// <summary>A running program whose output is always being read, so that it never blocks on a full pipe.</summary>
internal sealed class ChildProcess : IAsyncDisposable
{
    private readonly Process process;
    private readonly IProcessTree tree;
    private readonly Stream input;
    private readonly OutputTail error;
    private readonly TaskCompletionSource exited = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly PipeReader[] readers;

    /// <exception cref="IOException">The program cannot be started.</exception>
    public ChildProcess(Launch launch, int step, Action<ReadOnlySpan<char>> receiveOutput)
    {
        process = new Process { StartInfo = StartInfo(launch, step), EnableRaisingEvents = true };
        process.Exited += (_, _) => exited.TrySetResult();
        var job = OperatingSystem.IsWindows() ? new JobObject(process) : null;
        try
        {
            process.Start();
            job?.Join();
        }
        catch (Win32Exception error)
        {
            job?.Dispose();
            process.Dispose();
            throw new IOException(error.Message, error);
        }

        tree = (IProcessTree?)job ?? new UnixTree(process.Id);
        error = launch.Error;
        input = process.StandardInput.BaseStream;
        readers =
            [new(process.StandardOutput.BaseStream, receiveOutput), new(process.StandardError.BaseStream, error.Add)];
    }

    public bool HasExited => process.HasExited;

    public bool TimedOut { get; private set; }

    public async Task SendAsync(byte[] bytes, bool isLast = false)
    {
        try
        {
            await input.WriteAsync(bytes).ConfigureAwait(false);
            await input.FlushAsync().ConfigureAwait(false);
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or OperationCanceledException)
        {
            // The program has died, which waiting for it will report, or has read all that it wants.
        }

        if (isLast) CloseInput();
    }

    public void CloseInput()
    {
        try
        {
            input.Dispose();
        }
        catch (IOException)
        {
            // What was left to flush has no reader.
        }
    }

    public async Task CloseInputAndWaitAsync(TimeSpan patience)
    {
        CloseInput();
        await exited.Task.WaitAsync(patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>
    /// Waits for the program's end, and ends it at the timeout. Returns null if the other task ends sooner.
    /// </summary>
    /// <exception cref="IOException">The system could not execute the program.</exception>
    public async Task<ProgramExit?> WaitAsync(Task? sooner, AwakeTimer timer, CancellationToken cancellationToken)
    {
        await timer.WaitAsync(Task.WhenAny(exited.Task, sooner ?? exited.Task), cancellationToken)
            .ConfigureAwait(false);
        if (sooner is { IsCompleted: true }) return null;
        if (!HasExited)
        {
            cancellationToken.ThrowIfCancellationRequested();
            TimedOut = true;
            await EndAsync().ConfigureAwait(false);
            return ProgramExit.After(timer.Limit.GetValueOrDefault());
        }

        await DrainAsync().ConfigureAwait(false);
        int code = process.ExitCode;
        if (UnixTree.CouldNotExecute(code, error.Text))
        {
            throw new IOException(
                $"{Excerpt.Tail(error.Text)} (for a script, check its #! line and that its line ends are LF)");
        }

        // A shutdown signals the program and us alike. If the program went first, that is not the point's failure.
        if (code != 0) await Task.Delay(WasAskedToStop(code) ? 1000 : 10, cancellationToken).ConfigureAwait(false);
        return ProgramExit.With(code);
    }

    /// <summary>
    /// Ends the process tree if the program still runs. What a finished program left behind, such as a licence server
    /// for the next evaluation, may run until our own process ends.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        if (!HasExited) await EndAsync().ConfigureAwait(false);
        CloseInput();
        tree.Dispose();
        process.Dispose();
    }

    private static ProcessStartInfo StartInfo(Launch launch, int step)
    {
        string[] command = [.. launch.Steps[step].Select(word => word.In(launch.Directory))];
        command[0] = Path.GetFullPath(command[0], launch.Directory);
        var start = BatchFile.Is(command[0]) ? BatchFile.Start(command) : UnixTree.InOwnSession(command);
        start.WorkingDirectory = launch.Directory;
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.CreateNoWindow = true;
        start.Environment["PWD"] = launch.Directory;
        if (!OperatingSystem.IsWindows())
        {
            Posix.RestoreDefaultsForChildren();
            Guard.Cover(start);
        }

        foreach (var (name, value) in launch.Environment)
        {
            if (value is null) start.Environment.Remove(name);
            else start.Environment[name] = value;
        }

        return start;
    }

    // 128 plus SIGHUP, SIGINT or SIGTERM; and Windows' code for Ctrl-C or a closed console.
    private static bool WasAskedToStop(int code) => code is 129 or 130 or 143 or unchecked((int)0xC000013A);

    private async Task EndAsync()
    {
        await tree.EndAsync().ConfigureAwait(false);

        // A process stuck in the kernel, say on a dead network disk, must not hang the run.
        await exited.Task.WaitAsync(TimeSpan.FromSeconds(10)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await DrainAsync().ConfigureAwait(false);
    }

    private Task DrainAsync() => Task.WhenAll(readers.Select(reader => reader.DrainAsync()));
}
