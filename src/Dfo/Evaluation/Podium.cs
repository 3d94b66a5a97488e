using Dfo.Goals;

namespace Dfo.Evaluation;

/// <summary>The best of some samples: the lowest feasible one, or while there is none, the least infeasible.</summary>
internal sealed class Podium(Goal goal)
{
    private Sample? feasible;
    private Sample? inside;
    private Sample? closest;
    private double leastDistance = double.PositiveInfinity;

    /// <summary>
    /// A point that meets the inequalities as evaluated wins over one that needs the tolerance for a trifle.
    /// </summary>
    public Sample? Best =>
        inside is not null && inside.Value - feasible!.Value <= goal.Tolerances.Trifle ? inside : feasible ?? closest;

    public static Sample? Of(Goal goal, IEnumerable<Sample> samples)
    {
        var podium = new Podium(goal);
        foreach (var sample in samples) podium.Enter(sample);
        return podium.Best;
    }

    public void Enter(Sample sample)
    {
        if (sample.Failed) return;
        var tolerances = goal.Tolerances;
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
