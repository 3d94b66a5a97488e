namespace Dfo.Goals;

/// <summary>
/// Each row's size, and how far it may be missed. A size is what a large move of the variables changes the row by near
/// the point in question, so it follows the row's units and is not spoilt by a wild start.
/// </summary>
internal sealed class Tolerances(Goal goal, double? given)
{
    /// <summary>The default tolerance, as a share of the size.</summary>
    public const double Share = 1e-9;

    /// <summary>
    /// A size is revised only once it is off by this factor, so that the least violation is no moving target.
    /// </summary>
    private const double Stale = 3;

    // Where a list's length is open, the first evaluation adds rows.
    private double[] sizes = [], errors = [];

    /// <summary>Rises whenever a tolerance changes, so that points can be ranked again.</summary>
    public int Revision { get; private set; }

    /// <summary>What it may cost in the objective to meet the inequalities as evaluated, with no tolerance.</summary>
    public double ObjectiveSlack { get; set; }

    /// <summary>The rows that a yes-or-no output decides. They have no slope, and hold or trip.</summary>
    public int[] YesNoRows { get; set; } = [];

    public double this[int row] => given ?? (row < sizes.Length ? Math.Max(Share * sizes[row], errors[row]) : 0);

    /// <summary>The user's own tolerance, if any.</summary>
    public double? Given => given;

    /// <summary>1 until it is known.</summary>
    public double Size(int row) => row < sizes.Length && sizes[row] > 0 ? sizes[row] : 1;

    /// <summary>
    /// Takes in a row's size, and the error that no point can get below, such as its last printed digit.
    /// </summary>
    public void Follow(int row, double size, double error = 0)
    {
        Array.Resize(ref sizes, goal.Rows.Length);
        Array.Resize(ref errors, goal.Rows.Length);
        if (double.IsNormal(size) && IsStale(sizes[row], size)) (sizes[row], Revision) = (size, Revision + 1);
        if (error > errors[row] || IsStale(errors[row], error)) (errors[row], Revision) = (error, Revision + 1);

        static bool IsStale(double old, double fresh) => fresh > Stale * old || Stale * fresh < old;
    }

    /// <summary>Takes over what a search has learned of the same rows under another goal.</summary>
    public void Adopt(Tolerances other)
    {
        Array.Resize(ref sizes, goal.Rows.Length);
        Array.Resize(ref errors, goal.Rows.Length);
        foreach (var (row, size) in other.sizes.Index().Where(pair => pair.Item > 0))
            (sizes[row], errors[row]) = (size, other.errors[row]);
        (ObjectiveSlack, Revision) = (other.ObjectiveSlack, Revision + 1);
    }

    /// <summary>Widens each tolerance to that of another goal, whose first rows are the same.</summary>
    public void Widen(Tolerances other)
    {
        Array.Resize(ref sizes, goal.Rows.Length);
        Array.Resize(ref errors, goal.Rows.Length);
        for (int i = 0; i < Math.Min(sizes.Length, other.sizes.Length); i++)
        {
            if (other.sizes[i] > sizes[i] || other.errors[i] > errors[i]) Revision++;
            (sizes[i], errors[i]) = (Math.Max(sizes[i], other.sizes[i]), Math.Max(errors[i], other.errors[i]));
        }
    }

    public bool Trips(double[] values, int row) => goal.Rows[row].Gap(values[row]) != 0;

    /// <summary>How many yes-or-no rows trip.</summary>
    public int Tripped(double[] values) => YesNoRows.Length == 0 ? 0 : YesNoRows.Count(row => Trips(values, row));

    public bool AreMet(double[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (Math.Abs(goal.Rows[i].Gap(values[i])) > this[i]) return false;
        }

        return true;
    }

    /// <summary>Whether every inequality holds as evaluated, with no tolerance.</summary>
    public bool AreInside(double[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!goal.Rows[i].IsEquality && values[i] > 0) return false;
        }

        return true;
    }

    /// <summary>The length of the vector of gaps, each in units of its row's size.</summary>
    public double Distance(double[] values)
    {
        double distance = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (goal.Rows[i].Gap(values[i]) is not 0 and var gap) distance = double.Hypot(distance, gap / Size(i));
        }

        return distance;
    }
}
