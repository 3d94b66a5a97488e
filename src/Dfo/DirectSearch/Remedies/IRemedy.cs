using Dfo.Curvature;
using Dfo.DirectSearch.Iteration;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch.Remedies;

/// <summary>A search that is held up: where it stands, why, and what it tried last.</summary>
internal sealed record Stall(Position At, Stop Stop, Proposal Step, Evidence Evidence)
{
    /// <summary>Whether the check has had its say. It then has a verdict, unless the user has declined one.</summary>
    public bool IsChecked { get; init; }

    public CurvatureResult? Verdict { get; init; }

    /// <summary>Whether the search would now go to the check.</summary>
    public bool IsEnding => Stop.IsEnd && !IsChecked;
}

/// <summary>What a remedy found.</summary>
/// <param name="At">The position that it led to.</param>
/// <param name="Stop">What holds the search up there; null if the search can go on.</param>
internal sealed record Finding(Position At, Stop? Stop = null)
{
    /// <summary>Whether the models should do without the cluster of points at which the search had stalled.</summary>
    public bool IsRestart { get; init; }

    /// <summary>The models should do without this many of the first known points.</summary>
    public int Obsolete { get; init; }
}

/// <summary>Treats some stalls. It may pay for evaluations, but it moves nothing: it returns what it found.</summary>
internal interface IRemedy
{
    /// <summary>The switch that leaves it out.</summary>
    Part Part { get; }

    /// <summary>Null if this stall is not its kind, or if it found nothing.</summary>
    ValueTask<Finding?> TreatAsync(Stall stall);
}
