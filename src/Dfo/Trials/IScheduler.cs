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

    /// <summary>Pays for each of these points, in the user's variables, unless the run stops first.</summary>
    ValueTask EvaluateAsync(IReadOnlyList<double[]> points, Phase phase);

    /// <summary>Notes that a step along negative curvature has just lowered the objective.</summary>
    void MarkEscape();
}
