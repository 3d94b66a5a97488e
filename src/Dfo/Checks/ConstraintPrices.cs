using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Lagrangian;
using Dfo.Goals;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.Checks;

/// <summary>
/// Restates the multipliers of rows, bounds and linear constraints as the prices of the user's constraints.
/// </summary>
internal sealed class ConstraintPrices
{
    private readonly Goal goal;
    private readonly Sample at;

    public ConstraintPrices(Evaluator evaluator, Polyhedron region, Sample at, LagrangianResult found)
    {
        var problem = evaluator.Problem;
        (goal, this.at) = (problem.Goal, at);
        int n = at.Point.Length, slacks = found.RegionMultipliers.Length - n - region.Linear.Count;
        Prices = new double[goal.Statement.Constraints.Length];
        Active = Prices.Length == 0
            ? []
            : [.. goal.Standing(at.UserPoint, at.Outputs, evaluator.Tolerances).Select(standing => standing.Active)];
        foreach (var (k, row) in goal.Rows.Index())
        {
            Prices[row.Constraint] -= found.Multipliers[k];
            Active[row.Constraint] |= found.Active[k];
        }

        double[] bounds = [.. found.RegionMultipliers.Take(n)
            .Select((multiplier, i) => problem.Variables.Logarithmic[i] ? multiplier / at.UserPoint[i] : multiplier)];
        Bounds = Array.ConvertAll(bounds, Math.Abs);
        var stated = goal.LinearConstraints().Where(row => IsOn(row.Linear)).ToList();
        double[]? exact = found.Curvature.Stationary is true ? FromFormulas(problem, stated, found) : null;
        HashSet<int> taken = [];
        foreach (var (k, (linear, constraint)) in stated.Index())
        {
            int[] involved = [.. Enumerable.Range(0, n).Where(i => linear.Row[i] != 0)];
            int index = involved is [var only] ? only : n + slacks + region.Linear.ToList().FindIndex(
                other => other.Upper == linear.Upper && other.Row.AsSpan().SequenceEqual(linear.Row));
            double multiplier = involved.Length == 0 || !taken.Add(index) ? 0
                : involved.Length == 1 ? bounds[index] / linear.Row[index]
                : index < n + slacks ? double.NaN
                : found.RegionMultipliers[index];
            if (double.IsNaN(multiplier) && linear.IsEquality && exact is not null) multiplier = exact[k];
            Prices[constraint] -= multiplier;
        }
    }

    public double[] Prices { get; }

    public bool[] Active { get; }

    public double[] Bounds { get; }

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
