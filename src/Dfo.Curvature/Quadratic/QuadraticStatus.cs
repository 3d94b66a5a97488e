namespace Dfo.Curvature.Quadratic;

/// <summary>What was proven about a quadratic program.</summary>
public enum QuadraticStatus
{
    /// <summary>
    /// Nothing: rounding, the iteration limit, a cancellation or too many zero multipliers prevented it.
    /// </summary>
    Undecided,

    /// <summary>
    /// The point is a strict local minimizer. Under equalities alone, or a convex objective, it is global.
    /// </summary>
    Minimizer,

    /// <summary>The point is a local minimizer, but points arbitrarily near it may be as low.</summary>
    WeakMinimizer,

    /// <summary>The objective falls without limit along a feasible ray.</summary>
    Unbounded,

    /// <summary>No point satisfies the constraints.</summary>
    Infeasible,
}
