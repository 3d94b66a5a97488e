namespace Dfo.Trials;

/// <summary>What ended a search, or holds it up.</summary>
internal enum Cause
{
    Budget,
    Target,
    Time,
    Cancelled,
    Unbounded,

    // The run failed: through a fault such as a full disk, with no value at all, or as the blackbox stopped working.
    Aborted,
    NoValue,
    Outage,

    /// <summary>A resumed run left its history's path. This ends one pass of the algorithm, never a run.</summary>
    Diverged,

    /// <summary>A warm start's value did not hold. The search then starts over without any of them.</summary>
    Refuted,

    // No point is feasible: under the linear constraints, at the only point there is, or nearby.
    Conflict,
    PinnedInfeasible,
    LowYield,
    Infeasible,

    // These never end a search: a step and its polls gained nothing, and values along that step turn a corner.
    NoProgress,
    Corner,

    // The search has converged.
    SmallGain,
    Tolerance,
    LastDigit,
    SmallStep,
    Resolution,
    Vanished,
    Noise,
    Constant,
    Pinned,
    KinkMinimum,
    NoisyKinkMinimum,
    Averaged,
    Yield,
    Front,
    NoConflict,

    // It has converged if the check agrees.
    Predicted,
    LostInNoise,

    // It has stalled.
    Kink,
    Edge,
    Slope,
    MeasuredKink,
    Missed,
    Idle,
    NoModel,
}

/// <summary>Why a search ends, with the value and the threshold that decided it. Its words are made later.</summary>
internal sealed record Stop(Cause Cause, double Value = double.NaN, double Threshold = double.NaN)
{
    /// <summary>Text from outside the search, such as a failure's reason.</summary>
    public string Detail { get; init; } = "";

    /// <summary>The constraints that are missed.</summary>
    public int[] Constraints { get; init; } = [];

    /// <summary>The kinds of edge that the point lies on: −1 for failures, −2 for a jump, or a yes-or-no row.</summary>
    public int[] Edges { get; init; } = [];

    /// <summary>In a stochastic run, how many draws the result is the mean of; otherwise 0.</summary>
    public int Draws { get; init; }

    /// <summary>The constraints that those draws do not show to be met.</summary>
    public int[] Doubtful { get; init; } = [];

    /// <summary>Two different values that one point gave, in a run that did not expect that.</summary>
    public (double First, double Second)? Repeat { get; init; }

    /// <summary>The variables that were found to have no effect.</summary>
    public int[] Idle { get; init; } = [];

    /// <summary>Whether some variable has no effect nearby, though it has one elsewhere.</summary>
    public bool IsLevel { get; init; }

    /// <summary>An output that is printed with too few digits, and their number.</summary>
    public (int Output, int Digits)? Coarse { get; init; }

    /// <summary>The evaluations that tried other allowed values; null without discrete variables.</summary>
    public int? NeighboursTried { get; init; }

    /// <summary>Whether no poll has confirmed it, so that the check must.</summary>
    public bool IsProvisional { get; init; }

    public bool IsEnd => Cause is not (Cause.NoProgress or Cause.Corner);

    public StopReason Reason => Cause switch
    {
        Cause.Budget => StopReason.Budget,
        Cause.Target => StopReason.Target,
        Cause.Time => StopReason.Time,
        Cause.Cancelled => StopReason.Cancelled,
        Cause.Unbounded => StopReason.Unbounded,
        >= Cause.Aborted and <= Cause.Diverged => StopReason.Failed,
        >= Cause.Conflict and <= Cause.Infeasible => StopReason.Infeasible,
        >= Cause.SmallGain and <= Cause.LostInNoise => StopReason.Converged,
        _ => StopReason.Stalled,
    };
}
