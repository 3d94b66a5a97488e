namespace Dfo.Trials.History;

/// <summary>
/// Where a run keeps evaluations safe. Calls never overlap. An <see cref="IOException"/> from any member ends the
/// run with the best point so far.
/// </summary>
internal interface IHistory : IDisposable
{
    /// <summary>What earlier runs stored, in the order of use. A number is missing if it was in flight.</summary>
    IReadOnlyList<EvaluatedPoint> Recorded { get; }

    /// <summary>The evaluations after which a resumed run left the recorded path and started over, in order.</summary>
    IReadOnlyList<int> Restarts { get; }

    /// <summary>Stores a new evaluation durably. Those of one batch arrive in the order in which they finish.</summary>
    void Append(EvaluatedPoint point);

    /// <summary>Some trials have ended, so it may be time to put the rows in order.</summary>
    void EndBatch();

    /// <summary>Puts the rows in order now.</summary>
    void Sort();

    /// <summary>Notes that an escape ended at this evaluation. A resumed run reports it again.</summary>
    void MarkEscape(int number);

    void MarkRestart(int number);

    /// <summary>Stores how the run ended, for reports.</summary>
    void Finish(MinimizeResult result);
}
