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
}
