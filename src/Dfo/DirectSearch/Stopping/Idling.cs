using Dfo.Trials;

namespace Dfo.DirectSearch.Stopping;

/// <summary>The end of a search that goes round among known points. No budget would end that.</summary>
internal sealed class Idling(Evaluator evaluator)
{
    /// <summary>Far more than the halvings that take a radius down to rounding.</summary>
    private const int MostIterations = 1000;

    private int paid = -1;
    private int iterations;

    public Stop? Find()
    {
        (paid, iterations) = (evaluator.Paid, evaluator.Paid == paid ? iterations + 1 : 0);
        return iterations > MostIterations ? new(StopReason.Stalled, "The search finds no new point to try.") : null;
    }
}
