using Dfo.Curvature;
using Dfo.Curvature.Quadratic;
using Dfo.Goals;
using Dfo.Text;

namespace Dfo.Spaces;

/// <summary>
/// Where the blackbox may be called: the user's region, cut by the goal's linear constraints and the lattice.
/// </summary>
internal sealed class Domain
{
    private readonly Goal goal;
    private readonly Lattice lattice;
    private readonly Polyhedron given;
    private readonly (LinearConstraint Linear, int Constraint)[] stated;

    /// <exception cref="ArgumentException">
    /// A linear constraint ties a logarithmic variable, or a set is empty.
    /// </exception>
    public Domain(Polyhedron given, Goal goal, Lattice lattice, bool[] logarithmic)
    {
        (this.given, this.goal, this.lattice) = (given, goal, lattice);
        string[] names = goal.Statement.Variables;
        stated = [.. goal.LinearConstraints()];
        foreach (var (linear, constraint) in stated.Where(row => Involved(row.Linear).Length > 1))
        {
            if (Involved(linear).Where(i => logarithmic[i]).ToArray() is not [var i, ..]) continue;
            throw new ArgumentException(
                $"{names[i]} is logarithmic, so the linear constraint {goal.Quote(constraint)} cannot involve it.");
        }

        if (Cut(stated) is not { } region || (stated.Length > 0 && IsEmpty(region)))
            Conflict = FindConflict();
        else
            given = region;
        Region = lattice.Tighten(given, names, logarithmic);
    }

    public Polyhedron Region { get; }

    /// <summary>If no point meets the linear constraints, a sentence that names those in conflict.</summary>
    public string? Conflict { get; }

    /// <summary>An allowed point near x.</summary>
    /// <exception cref="ArgumentException">None was found.</exception>
    public double[] Admit(double[] x) => Region.Contains(x) && lattice.Contains(x) ? x
        : lattice.Near(Region, x) ?? throw new ArgumentException(
            "No point was found that has allowed values and meets the linear constraints; give one as the start.");

    private static int[] Involved(LinearConstraint linear) =>
        [.. Enumerable.Range(0, linear.Row.Length).Where(i => linear.Row[i] != 0)];

    private static bool IsEmpty(Polyhedron? region) =>
        region is null || FeasiblePoint.Nearest(region, new double[region.Size]) is null;

    /// <summary>
    /// A constraint on one variable becomes a bound, which holds exactly. Null if that leaves nothing.
    /// </summary>
    private Polyhedron? Cut(IEnumerable<(LinearConstraint Linear, int Constraint)> rows)
    {
        double[] lower = [.. given.Lower], upper = [.. given.Upper];
        List<LinearConstraint> general = [.. given.Linear];
        foreach (var (linear, _) in rows)
        {
            switch (Involved(linear))
            {
                case []:
                    if (linear.Lower > 0 || linear.Upper < 0) return null;
                    break;
                case [var i]:
                    double first = (linear.Lower / linear.Row[i]) + 0.0, second = (linear.Upper / linear.Row[i]) + 0.0;
                    lower[i] = Math.Max(lower[i], Math.Min(first, second));
                    upper[i] = Math.Min(upper[i], Math.Max(first, second));
                    if (lower[i] > upper[i]) return null;
                    break;
                default:
                    general.Add(linear);
                    break;
            }
        }

        return new Polyhedron(lower, upper, general);
    }

    /// <summary>Drops each constraint in turn that the conflict does not need.</summary>
    private string FindConflict()
    {
        const int MostTried = 200;
        var needed = stated.Select(row => row.Constraint).Distinct().ToList();
        foreach (int constraint in needed.Take(MostTried).ToArray())
        {
            if (IsEmpty(Cut(stated.Where(row => row.Constraint != constraint && needed.Contains(row.Constraint)))))
                needed.Remove(constraint);
        }

        return $"No point within the bounds meets {Listing.Of(needed.Select(goal.Quote))}"
            + $"{(needed.Count > 1 ? " together" : "")}.";
    }
}
