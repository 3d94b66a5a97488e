using System.Diagnostics;
using Dfo.Trials;

namespace Dfo.Running;

/// <summary>The time limit. A round or a trial is expected to take as long as the longest of the last few.</summary>
internal sealed class Deadline(TimeSpan? limit)
{
    private const int Remembered = 8;

    private readonly long begun = Stopwatch.GetTimestamp();
    private readonly TimeSpan[] durations = new TimeSpan[Remembered];
    private int rounds;

    /// <summary>The stop, if another round would not end in time. The first always runs.</summary>
    public Stop? Passed()
    {
        if (limit is not { } allowed || rounds == 0) return null;
        var end = Stopwatch.GetElapsedTime(begun) + durations.Max();
        return end <= allowed ? null : new(Cause.Time, end.TotalSeconds, allowed.TotalSeconds);
    }

    public void Took(TimeSpan duration) => durations[rounds++ % Remembered] = duration;
}
