using Dfo.Goals;

namespace Dfo.Trials;

/// <summary>The best of some samples: the lowest feasible one, or while there is none, the least infeasible.</summary>
internal sealed class Incumbent(Tolerances tolerances)
{
    private Sample? feasible;
    private Sample? inside;
    private Sample? closest;
    private double leastDistance = double.PositiveInfinity;

    /// <summary>
    /// A point that meets the inequalities as evaluated wins over a slightly lower one that needs the tolerance.
    /// </summary>
    public Sample? Best =>
        inside is not null && inside.Value - feasible!.Value <= tolerances.ObjectiveSlack ? inside : feasible ?? closest;

    public static Sample? Of(Tolerances tolerances, IEnumerable<Sample> samples)
    {
        var incumbent = new Incumbent(tolerances);
        foreach (var sample in samples) incumbent.Enter(sample);
        return incumbent.Best;
    }

    public void Enter(Sample sample)
    {
        if (sample.Failed) return;
        if (tolerances.AreMet(sample.Rows))
        {
            if (feasible is null || sample.Value < feasible.Value) feasible = sample;
            if (tolerances.AreInside(sample.Rows) && (inside is null || sample.Value < inside.Value)) inside = sample;
        }
        else if (feasible is null && tolerances.Distance(sample.Rows) is var distance
            && (closest is null || distance < leastDistance))
        {
            (closest, leastDistance) = (sample, distance);
        }
    }
}
