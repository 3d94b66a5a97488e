namespace Dfo.Trials;

/// <summary>Has trials evaluated and entered in the ledger, within the run's budget and time.</summary>
internal interface IScheduler
{
    Ledger Ledger { get; }

    /// <summary>How many trials run side by side.</summary>
    int Workers { get; }

    /// <summary>Set once nothing more will be evaluated.</summary>
    Stop? Stop { get; }

    /// <summary>Looks at the clock and the cancellation too, so that a long computation can end early.</summary>
    bool IsStopped();

    /// <summary>Whether a worker may be given a new point while others are still running.</summary>
    bool IsAsynchronous { get; }

    /// <summary>Pays for each of these points, in the user's variables, unless the run stops first.</summary>
    /// <param name="points">The points.</param>
    /// <param name="phase">What they are charged to.</param>
    /// <param name="meanwhile">What an asynchronous run does while it waits for them.</param>
    ValueTask EvaluateAsync(IReadOnlyList<double[]> points, Phase phase, Meanwhile? meanwhile = null);

    /// <summary>Notes that a step along negative curvature has just lowered the objective.</summary>
    void MarkEscape();
}

/// <summary>What a search wants of the time for which it waits.</summary>
/// <param name="Speculate">Gives a free worker a point that is neither known nor pending, or null.</param>
/// <param name="IsEnough">Whether to stop waiting, although some of the points are still running.</param>
internal sealed record Meanwhile(Func<double[]?> Speculate, Func<bool>? IsEnough);
