using System.Collections.Concurrent;
using Dfo.Spaces;

namespace Dfo.Problems.Comparison;

/// <summary>
/// Lets several optimizations, run one after another, pay only once for a point that they have in common.
/// </summary>
internal sealed class SharedBlackbox(IBlackbox inner) : IBlackbox
{
    private readonly ConcurrentDictionary<double[], Outcome> outcomes = new(PointComparer.Instance);
    private int paid;

    public int Paid => paid;

    public int Failures => outcomes.Values.Count(outcome => outcome.Failure is not null);

    public async Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken)
    {
        if (outcomes.TryGetValue(trial.Point, out var known)) return known;

        // Each run counts from 1, but a trial's number names its working directory.
        var renumbered = new Trial(Interlocked.Increment(ref paid), trial.Phase, trial.Point, trial.Worker);
        return outcomes[trial.Point] = await inner.EvaluateAsync(renumbered, cancellationToken);
    }
}
