namespace Dfo.Blackboxes.Protocols;

/// <summary>One way to get a value from a program.</summary>
internal interface IProtocol : IAsyncDisposable
{
    /// <summary>Tries the trial once.</summary>
    /// <exception cref="IOException">A fault that is not the point's.</exception>
    Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken);
}
