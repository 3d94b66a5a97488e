namespace Dfo.Curvature.Quadratic;

/// <summary>The constraints of a quadratic program, and how to solve it. Immutable.</summary>
public sealed record QuadraticOptions
{
    /// <summary>A lower bound for each variable, possibly −∞.</summary>
    public IEnumerable<double>? Lower { get; init; }

    /// <summary>An upper bound for each variable, possibly +∞.</summary>
    public IEnumerable<double>? Upper { get; init; }

    /// <summary>Linear equalities and inequalities. They may be dependent.</summary>
    public IEnumerable<LinearConstraint>? Linear { get; init; }

    /// <summary>
    /// Where to start; by default the origin. An infeasible start is moved to a feasible point near it.
    /// </summary>
    public IEnumerable<double>? Start { get; init; }

    /// <summary>
    /// The method for a problem with equalities alone; by default the cheaper of null-space and Lagrangian.
    /// A problem with a bound or an inequality always takes the active-set method.
    /// </summary>
    public QuadraticMethod? Method { get; init; }

    /// <summary>
    /// The most iterations of the active-set method; by default 1000 plus 50 per variable and constraint.
    /// </summary>
    public int? MaxIterations { get; init; }
}
