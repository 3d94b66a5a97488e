using Dfo.Goals;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>
/// The one number that the search lowers: the objective, plus a penalty times the distance from meeting the
/// constraints. Above the multipliers' length the penalty is exact, so the merit's minima are the problem's.
/// </summary>
internal sealed class Merit(Goal goal, Tolerances tolerances)
{
    /// <summary>
    /// No point is accepted further from the constraints than this, in their sizes, unless it is closer than the last.
    /// Out there a penalty that is too low would let the search run away.
    /// </summary>
    private const double Funnel = 0.3;

    private double least;

    /// <summary>0 until the first model has shown what the constraints are worth.</summary>
    public double Penalty { get => Math.Max(field, least); set; }

    /// <summary>Whether two points can be compared yet.</summary>
    public bool IsReady => !goal.IsConstrained || Penalty > 0;

    /// <summary>Keeps the penalty at least this high from now on.</summary>
    public void Raise(double penalty) => least = Math.Max(least, penalty);

    public bool Prefers(Sample candidate, Sample held) => Of(candidate) < Of(held) && Admits(candidate, held);

    public bool Admits(Sample candidate, Sample held) => !goal.IsConstrained
        || tolerances.Distance(candidate.Rows) <= Math.Max(Funnel, tolerances.Distance(held.Rows));

    public double Of(Sample? sample) => sample is null ? double.NaN : Of(sample.Value, sample.Rows);

    public double Of(double value, double[] rows) =>
        rows.Length == 0 ? value : value + (Penalty * tolerances.Distance(rows));
}
