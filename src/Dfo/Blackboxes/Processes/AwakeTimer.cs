using System.Diagnostics;

namespace Dfo.Blackboxes.Processes;

/// <summary>
/// A timeout that leaves out the time for which the machine or the job was suspended. It counts in short ticks, and a
/// tick that took far longer than asked counts only a little.
/// </summary>
internal sealed class AwakeTimer(TimeSpan? limit)
{
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(0.1), LongestTick = TimeSpan.FromSeconds(0.4);

    private TimeSpan used;

    public TimeSpan? Limit => limit;

    /// <summary>Returns when the task ends, the time is used up or the token is cancelled, and never throws.</summary>
    public async Task WaitAsync(Task task, CancellationToken cancellationToken)
    {
        while (!task.IsCompleted && !cancellationToken.IsCancellationRequested && !(used >= limit))
        {
            long started = Stopwatch.GetTimestamp();
            await task.WaitAsync(limit is null ? Timeout.InfiniteTimeSpan : Tick, cancellationToken)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            var taken = Stopwatch.GetElapsedTime(started);
            used += taken < LongestTick ? taken : LongestTick;
        }
    }
}
