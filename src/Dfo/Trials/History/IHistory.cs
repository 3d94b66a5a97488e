namespace Dfo.Trials.History;

/// <summary>
/// Where the evaluator keeps evaluations safe. Calls never overlap. An <see cref="IOException"/> from any member ends the
/// run with the best point so far.
/// </summary>
internal interface IHistory : IDisposable
{
    /// <summary>What earlier runs stored, by rising number. A number is missing if its trial was in flight.</summary>
    IReadOnlyList<EvaluatedPoint> Recorded { get; }

    /// <summary>The evaluations after which a resumed run left the recorded path and started over, in order.</summary>
    IReadOnlyList<int> Restarts { get; }

    /// <summary>Stores a new evaluation durably. Those of one batch arrive in the order in which they finish.</summary>
    void Append(EvaluatedPoint point);

    /// <summary>No trial is in flight, so the rows can be put in order.</summary>
    void EndBatch();

    /// <summary>Notes that an escape ended at this evaluation. A resumed run reports it again.</summary>
    void MarkEscape(int number);

    void MarkRestart(int number);

    /// <summary>Stores how the run ended, for reports.</summary>
    void Finish(MinimizeResult result);
}
