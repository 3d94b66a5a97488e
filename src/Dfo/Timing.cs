namespace Dfo;

/// <summary>Where and when an evaluation ran.</summary>
internal sealed record Timing(int Worker, DateTimeOffset Started, TimeSpan Duration);
