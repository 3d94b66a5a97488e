namespace Dfo.Tests.Blackboxes;

/// <summary>A blackbox as users write one around a program, to log its calls or to change its outcome.</summary>
internal sealed class Wrapper(IBlackbox inner, Func<Outcome, Outcome> change = null) : IBlackbox
{
    public async Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken) =>
        (change ?? (outcome => outcome))(await inner.EvaluateAsync(trial, cancellationToken));
}
