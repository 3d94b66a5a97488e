using System.Globalization;

namespace Dfo.Trials;

/// <summary>What ended a search.</summary>
internal enum Cause
{
    Budget,
    Target,
    Time,
    Cancelled,

    /// <summary>A fault that is not a point's, such as a full disk.</summary>
    Aborted,

    /// <summary>A resumed run left its history's path. This ends one pass of the algorithm, never a run.</summary>
    Diverged,
    Search,
}

/// <summary>Why a search ends, with the value and the threshold that decided it.</summary>
internal sealed record Stop(Cause Cause, double Value = double.NaN, double Threshold = double.NaN)
{
    public Stop(StopReason reason, string message)
        : this(Cause.Search) => (Reason, Detail) = (reason, message);

    public string Detail { get; init; } = "";

    public StopReason Reason { get; } = Cause switch
    {
        Cause.Budget => StopReason.Budget,
        Cause.Target => StopReason.Target,
        Cause.Time => StopReason.Time,
        Cause.Cancelled => StopReason.Cancelled,
        _ => StopReason.Failed,
    };

    public static Stop Because(StopReason reason, params FormattableString[] parts) =>
        new(reason, string.Concat(parts.Select(part => part.ToString(CultureInfo.InvariantCulture))));
}
