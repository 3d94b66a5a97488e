namespace Dfo.Curvature.Constrained;

/// <summary>What a point is to a problem with equality constraints.</summary>
public enum OptimalityStatus
{
    /// <summary>The margin, the budget or failed evaluations allow none of the other answers.</summary>
    Inconclusive,

    /// <summary>
    /// A strict local minimizer: feasible, stationary, and with positive curvature in every feasible direction.
    /// </summary>
    Minimizer,

    /// <summary>
    /// Feasible and stationary, but with negative curvature in a feasible direction. A maximizer is one too.
    /// </summary>
    Saddle,

    /// <summary>Feasible, but the objective has a slope along the constraints.</summary>
    NotStationary,

    /// <summary>The constraints do not hold.</summary>
    Infeasible,

    /// <summary>
    /// The constraints' gradients are dependent, so that neither multipliers nor curvature can be relied on.
    /// </summary>
    DependentConstraints,
}
