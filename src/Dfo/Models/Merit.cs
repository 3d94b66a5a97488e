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

    public bool Prefers(Sample candidate, Sample held) => Of(candidate) < Of(held) && Admits(candidate, held);

    public bool Admits(Sample candidate, Sample held) =>
        Tolerances.Distance(candidate.Rows) <= Math.Max(Funnel, Tolerances.Distance(held.Rows));

    /// <summary>The merit whose penalty stays high enough to prefer a point that is closer to feasible.</summary>
    public Merit Preferring(Sample closer, Sample other)
    {
        double approach = Tolerances.Distance(other.Rows) - Tolerances.Distance(closer.Rows);
        double floor = approach > 0 ? Math.Max(Floor, 4 * (closer.Value - other.Value) / approach) : Floor;
        return new(Tolerances, Math.Max(Penalty, floor), floor);
    }
}
