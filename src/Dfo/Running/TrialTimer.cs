using System.Diagnostics;

namespace Dfo.Running;

/// <summary>Runs from the moment at which some trials start.</summary>
internal sealed class TrialTimer
{
    private readonly long began = Stopwatch.GetTimestamp();

    public DateTimeOffset Started { get; } = DateTimeOffset.UtcNow;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(began);
}
