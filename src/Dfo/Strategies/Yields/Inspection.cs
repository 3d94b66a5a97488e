using Dfo.Goals;
using Dfo.Spaces;

namespace Dfo.Strategies.Yields;

/// <summary>A part that was run.</summary>
/// <param name="Offsets">See <see cref="Scatter"/>.</param>
/// <param name="Values">Every node of the goal's tape; null if the run failed.</param>
internal sealed record Part(double[] Offsets, double[]? Values);

/// <summary>Judges a part by the values on the goal's tape, be they measured or predicted.</summary>
internal sealed class Inspection
{
    /// <summary>The excess of a part that is nowhere near a limit, on either side.</summary>
    private const double Far = 1e6;

    private readonly CompiledGoal goal;
    private readonly double[] spreads, allowances;
    private readonly bool[] isWhole;

    /// <summary>The values of some parts show how much each constraint varies.</summary>
    public Inspection(Problem problem, double[][] known)
    {
        goal = problem.Goal.Compiled;
        isWhole = [.. goal.Shown.Select((_, k) => known.All(part => double.IsInteger(Worst(part, k))))];
        spreads =
            [.. goal.Shown.Select((_, k) => known.Max(part => Worst(part, k)) - known.Min(part => Worst(part, k)))];

        // A search may end a rounding error beyond a limit. If no tolerance moves it, that must not fail every part.
        allowances = [.. goal.Shown.Select((members, k) => problem.Options.Feasibility ?? (spreads[k] > 0 ? 0
            : 10 * Tolerances.Share * goal.Tape.Behind(members.Select(member => member.Excess))
                .Zip(known[0], (isUsed, value) => isUsed ? Math.Abs(value) : 0).Max()))];
    }

    public int Count => spreads.Length;

    public bool Passes(double[]? values) => values is not null && Excess(values) <= 0;

    public bool Meets(double[]? values, int constraint) => values is not null && Excess(values, constraint) <= 0;

    /// <summary>How far the part is beyond its nearest limit, as a share of that constraint's range.</summary>
    public double Excess(double[] values)
    {
        double most = double.IsFinite(values[goal.Objective]) ? -Far : Far;
        for (int k = 0; k < Count; k++) most = Math.Max(most, Excess(values, k));
        return most;
    }

    /// <summary>The member of a constraint on a list that is nearest to its limit.</summary>
    public int WorstMember(double[] values, int constraint)
    {
        var members = goal.Shown[constraint];
        int worst = 0;
        for (int m = 1; m < members.Length; m++)
        {
            if (!(values[members[m].Excess] <= values[members[worst].Excess])
                && !double.IsNaN(values[members[worst].Excess])) worst = m;
        }

        return worst;
    }

    private double Worst(double[] values, int k) => values[goal.Shown[k][WorstMember(values, k)].Excess];

    /// <summary>An answer of yes or no lies exactly on its limit, which says nothing about nearness.</summary>
    private double Excess(double[] values, int k) => (Worst(values, k) - allowances[k]) switch
    {
        double.NaN => Far,
        0 when isWhole[k] || spreads[k] == 0 => -Far,
        var excess => Math.Clamp(excess / Math.Max(spreads[k], double.Epsilon), -Far, Far),
    };
}
