using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch.Remedies;

/// <summary>
/// A warm start's value may be rounded, or come from a slightly different program. So a point that is only known from
/// there is evaluated before it becomes the answer, or once the search has stalled at it three times.
/// </summary>
internal sealed class Confirmation : IRemedy
{
    private int stalls;

    public Part Part => Part.None;

    public async ValueTask<Finding?> TreatAsync(Stall stall)
    {
        var (at, evaluator) = (stall.At, stall.At.Evaluator);
        var point = stall.Stop.IsEnd ? at.Result : at.Centre;
        stalls = evaluator.Find(point.Point) is { IsGiven: true } ? stalls + 1 : 0;
        if (stalls < (stall.Stop.IsEnd ? 1 : 3)) return null;
        await evaluator.In(Phase.Poll).DrawAsync([point.Point]);
        return evaluator.Refuted is null ? null : new(at, new(Cause.Refuted));
    }
}
