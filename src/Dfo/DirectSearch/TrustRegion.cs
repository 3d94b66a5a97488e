using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>Where the search stands, and how far from there it steps.</summary>
internal sealed class TrustRegion(Sample start)
{
    public const double FirstRadius = 0.5;

    /// <summary>The best point as of this iteration's beginning; the start until there is one.</summary>
    public Sample Centre { get; set; } = start;

    /// <summary>The longest step, and the measure of polls, in the frame's coordinates.</summary>
    public double Radius { get; set; } = FirstRadius;
}
