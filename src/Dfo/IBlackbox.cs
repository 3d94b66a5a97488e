namespace Dfo;

/// <summary>
/// An objective that needs more than a delegate: the trial's number, its worker, or a reason for failing.
/// </summary>
public interface IBlackbox
{
    /// <summary>Evaluates one trial. With several workers it is called concurrently.</summary>
    Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken);
}
