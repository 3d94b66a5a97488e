using Dfo.Goals;
using Dfo.Trials;

namespace Dfo.Models;

/// <summary>
/// The one number that the search lowers: the objective, plus a penalty times the distance from meeting the
/// constraints. Above the multipliers' length the penalty is exact, so the merit's minima are the problem's.
/// </summary>
/// <param name="Tolerances">The sizes in which that distance is measured.</param>
/// <param name="Penalty">0 until the first model has shown what the constraints are worth.</param>
/// <param name="Floor">What the penalty never falls below again.</param>
internal sealed record Merit(Tolerances Tolerances, double Penalty = 0, double Floor = 0)
{
    /// <summary>
    /// No point is accepted further from the constraints than this, in their sizes, unless it is closer than the last.
    /// Out there a penalty that is too low would let the search run away.
    /// </summary>
    private const double Funnel = 0.3;

    public double Of(Sample? sample) => sample is null ? double.NaN : Of(sample.Value, sample.Rows);

    public double Of(double value, double[] rows) => value + (Penalty * Tolerances.Distance(rows));

    public bool Prefers(Sample candidate, Sample held) =>
        Tolerances.Tripped(candidate.Rows) < Tolerances.Tripped(held.Rows)
        || (Of(candidate) < Of(held) && Admits(candidate, held));

    /// <summary>The change of the merit without the steps of yes-or-no outputs, which no model should see.</summary>
    public double Rise(Sample from, Sample to)
    {
        double[] rows = to.Failed || Tolerances.YesNoRows is [] ? to.Rows : [.. to.Rows];
        foreach (int row in to.Failed ? [] : Tolerances.YesNoRows) rows[row] = from.Rows[row];
        return Of(to.Value, rows) - Of(from);
    }

    public bool Admits(Sample candidate, Sample held) =>
        Tolerances.Tripped(candidate.Rows) <= Tolerances.Tripped(held.Rows)
        && Tolerances.Distance(candidate.Rows) <= Math.Max(Funnel, Tolerances.Distance(held.Rows));

    /// <summary>The merit whose penalty stays high enough to prefer a point that is closer to feasible.</summary>
    public Merit Preferring(Sample closer, Sample other)
    {
        double approach = Tolerances.Distance(other.Rows) - Tolerances.Distance(closer.Rows);
        double floor =
            approach > Tolerances.Share ? Math.Max(Floor, 4 * (closer.Value - other.Value) / approach) : Floor;
        return new(Tolerances, Math.Max(Penalty, floor), floor);
    }
}
