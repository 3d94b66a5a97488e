using Dfo.Text;

namespace Dfo.Blackboxes.Processes;

/// <summary>Reads one of a program's pipes on a thread of its own, which goes on however busy the pool is.</summary>
internal sealed class PipeReader
{
    // Linux lets a pipe hold 1 MB at most, so anything past that was not written by the program that has ended.
    private const int MostInPipe = 1 << 20;

    private readonly Task reading;
    private volatile bool isBusy, isClosed;
    private long received;

    public PipeReader(Stream pipe, Action<ReadOnlySpan<char>> receive) => reading = Task.Factory.StartNew(
        () =>
        {
            using (pipe) TextStream.Pump(pipe, text =>
            {
                isBusy = true;
                if (!isClosed) receive(text);
                Interlocked.Add(ref received, text.Length);
                isBusy = false;
            });
        },
        CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>
    /// Passes on what the program left in the pipe, and nothing after that. A background process may hold the pipe open
    /// for ever, so the wait is bounded: in many short steps, which a stall of the whole machine cannot use up. A step
    /// in which the text was being searched does not count, or the last lines would be lost to a slow pattern.
    /// </summary>
    public async Task DrainAsync()
    {
        long limit = Interlocked.Read(ref received) + MostInPipe;
        for (int step = 0; step < 12 && !reading.IsCompleted && Interlocked.Read(ref received) <= limit;)
        {
            await reading.WaitAsync(TimeSpan.FromMilliseconds(20))
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!isBusy) step++;
        }

        isClosed = true;

        // Output that was read only in part must not pass for the whole.
        if (reading.Exception?.InnerException is { } error)
            throw new IOException($"The program's output could not be read: {error.Message}", error);
    }
}
