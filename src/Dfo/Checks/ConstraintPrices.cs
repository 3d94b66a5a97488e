using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Lagrangian;
using Dfo.Goals;
using Dfo.Spaces;
using Dfo.Text;
using Dfo.Trials;

namespace Dfo.Checks;

/// <summary>
/// Restates the multipliers of rows, bounds and linear constraints as the prices of the user's constraints.
/// </summary>
internal sealed class ConstraintPrices
{
    /// <summary>Within this many scales a limit may hold a slope that the check cannot exclude.</summary>
    private const double Near = 0.3;

    private readonly Goal goal;
    private readonly Sample at;
    private readonly string[] names;
    private readonly int[] onBounds;

    public ConstraintPrices(Evaluator evaluator, Polyhedron region, Sample at, LagrangianResult found)
    {
        var problem = evaluator.Problem;
        (goal, this.at) = (problem.Goal, at);
        int n = at.Point.Length, slacks = found.RegionMultipliers.Length - n - region.Linear.Count;
        names = problem.Names;
        onBounds = [.. Enumerable.Range(0, n).Where(i => region.Lower[i] < region.Upper[i]
            && (at.Point[i] == region.Lower[i] || at.Point[i] == region.Upper[i]))];
        Prices = new double[goal.Statement.Constraints.Length];
        Active = Prices.Length == 0
            ? []
            : [.. goal.Standing(at.UserPoint, at.Outputs, evaluator.Tolerances).Select(standing => standing.Active)];
        foreach (var (k, row) in goal.Rows.Index())
        {
            Prices[row.Constraint] -= found.Multipliers[k];
            Active[row.Constraint] |= found.Active[k];
        }

        // Only at a stationary point does room to spare show that loosening a limit nearby gains nothing.
        bool isOpen = found.Curvature is { Stationary: not true, Method: not VerdictMethod.None };
        foreach (var rows in goal.Rows.Index().GroupBy(row => row.Item.Constraint).Where(rows => !Active[rows.Key]))
        {
            bool isNear = rows.Any(row => at.Rows[row.Index] > -Near * evaluator.Tolerances.Size(row.Index));
            Prices[rows.Key] = isOpen && isNear ? double.NaN : 0;
        }

        double[] bounds = [.. found.RegionMultipliers.Take(n)
            .Select((multiplier, i) => problem.Variables.Logarithmic[i] ? multiplier / at.UserPoint[i] : multiplier)];
        Bounds = Array.ConvertAll(bounds, Math.Abs);
        var stated = goal.LinearConstraints().Where(row => IsOn(row.Linear) || IsHeld(row.Linear)).ToList();
        double[]? exact = found.Curvature.Stationary is true ? FromFormulas(problem, stated, found) : null;
        HashSet<int> taken = [];
        foreach (var (k, (linear, constraint)) in stated.Index())
        {
            int[] involved = Involved(linear);
            int index = IndexOf(linear);
            double multiplier = involved.Length == 0 || !taken.Add(index) ? 0
                : involved.Length == 1 ? bounds[index] / linear.Row[index]
                : index < n + slacks ? double.NaN
                : found.RegionMultipliers[index];
            if (double.IsNaN(multiplier) && linear.IsEquality && exact is not null) multiplier = exact[k];
            Prices[constraint] -= multiplier;
            Active[constraint] = true;
        }

        int[] Involved(LinearConstraint linear) => [.. Enumerable.Range(0, n).Where(i => linear.Row[i] != 0)];

        int IndexOf(LinearConstraint linear) => Involved(linear) is [var only] ? only : n + slacks
            + region.Linear.ToList().FindIndex(
                other => other.Upper == linear.Upper && other.Row.AsSpan().SequenceEqual(linear.Row));

        // The check gives a price to a limit that the point stops short of, if the digits hide the gap.
        bool IsHeld(LinearConstraint linear) => Involved(linear) is [var only]
            ? bounds[only] * linear.Row[only] < 0 && IsBound(only, linear.Upper / linear.Row[only], linear.Row[only])
            : IndexOf(linear) >= n + slacks && found.RegionMultipliers[IndexOf(linear)] < 0;

        bool IsBound(int i, double limit, double side) => problem.Variables.UserRegion is var user
            && Math.Abs((side > 0 ? user.Upper : user.Lower)[i] - limit) <= 1e-12 * Math.Abs(limit);
    }

    public double[] Prices { get; }

    public bool[] Active { get; }

    public double[] Bounds { get; }

    /// <inheritdoc cref="GoalVerdict.PriceNote"/>
    public string Note(LagrangianResult found)
    {
        List<string> missing = [.. Prices.Index().Where(price => double.IsNaN(price.Item))
            .Select(price => goal.Quote(price.Index))];
        missing.AddRange(onBounds.Where(i => double.IsNaN(Bounds[i])).Select(i => $"the bound on {names[i]}"));
        string reason = found.Curvature switch
        {
            { Stationary: false } => "the point is not stationary",
            { GradientNorm: double.NaN } or { HasKink: true } => "the check ended without the slopes",
            { Stationary: null } => "noise leaves the slopes open",
            _ => "noise hides it, or the active constraints do not determine it",
        };
        return missing.Count == 0
            ? ""
            : $"No price is given for {(missing.Count > 3 ? $"{missing.Count} limits" : Listing.Of(missing))}, "
                + $"since {reason}.";
    }

    private bool IsOn(LinearConstraint linear) => linear.IsEquality
        || linear.Upper - Vectors.Dot(linear.Row, at.UserPoint) <= 1e5 * Polyhedron.Tolerance(linear.Row, at.UserPoint);

    /// <summary>
    /// No evaluation may leave a linear equality, so its multiplier is known only where formulas state the whole goal.
    /// Null if they do not, or if the linear constraints and bounds that x lies on are dependent.
    /// </summary>
    private double[]? FromFormulas(
        Problem problem, List<(LinearConstraint Linear, int Constraint)> stated, LagrangianResult found)
    {
        if (goal.Compiled.Modelled.Length > 0 || goal.HasKinks || !stated.Exists(row => row.Linear.IsEquality))
            return null;
        double[] x = at.UserPoint;
        var derivatives = new Derivatives(goal.Compiled.Tape, goal.Compiled.IsUsed, 0);
        goal.Evaluate(x, at.Outputs).CopyTo(derivatives.Values, 0);
        derivatives.Forward();
        derivatives.Adjoints[goal.Compiled.Objective] = goal.Sign;
        foreach (var (k, row) in goal.Rows.Index()) derivatives.Adjoints[row.Node] -= found.Multipliers[k];
        derivatives.Backward();

        var region = problem.Variables.UserRegion;
        var rows = stated.Select(row => row.Linear.Row).ToList();
        var bounds = Enumerable.Range(0, x.Length)
            .Where(i => x[i] == region.Lower[i] || x[i] == region.Upper[i] || problem.Variables.Lattice[i] is not null)
            .Where(i => !rows.Exists(row => row[i] != 0 && row.Count(entry => entry != 0) == 1));
        var given = (problem.Options.Linear ?? []).Where(linear => IsOn(linear)
            || IsOn(new LinearConstraint(Vectors.Scaled(linear.Row, -1), -linear.Upper, -linear.Lower)));
        double[][] others = [.. bounds.Select(i => Vectors.Unit(x.Length, i)), .. given.Select(linear => linear.Row)];
        var space = NullSpace.Of(x.Length, [.. rows, .. others]);
        return space.Rank == space.Count ? space.Multipliers(derivatives.Adjoints.AsSpan(0, x.Length)) : null;
    }
}
