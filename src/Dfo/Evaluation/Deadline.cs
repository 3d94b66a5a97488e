using System.Diagnostics;

namespace Dfo.Evaluation;

/// <summary>The time limit. A round is expected to take as long as the longest of the last few.</summary>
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
        TimeSpan used = Stopwatch.GetElapsedTime(begun), expected = durations.Max();
        return used + expected <= allowed ? null : Stop.Because(
            StopReason.Time,
            $"After {used.TotalSeconds:0.###} s, another evaluation of {expected.TotalSeconds:0.###} s ",
            $"would pass the time limit of {allowed.TotalSeconds:0.###} s.");
    }

    public void RoundEnded(long began) => durations[rounds++ % Remembered] = Stopwatch.GetElapsedTime(began);
}
