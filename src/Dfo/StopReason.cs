namespace Dfo;

/// <summary>Why a run ended.</summary>
public enum StopReason
{
    /// <summary>Nothing is left to gain nearby, down to the objective's noise.</summary>
    Converged,

    /// <summary>The budget is spent.</summary>
    Budget,

    /// <summary>The target value was reached.</summary>
    Target,

    /// <summary>The run was cancelled.</summary>
    Cancelled,

    /// <summary>The objective kept improving over steps that grew without limit.</summary>
    Unbounded,

    /// <summary>No evaluation succeeded, or the run could not go on; the message names the cause.</summary>
    Failed,

    /// <summary>The constraints are not met, and no point nearby comes closer to meeting them.</summary>
    Infeasible,

    /// <summary>Another evaluation would not end within the time limit.</summary>
    Time,

    /// <summary>There is no more progress, but the point was not shown to be stationary.</summary>
    Stalled,
}
