namespace Dfo.Curvature.Quadratic;

/// <summary>
/// How a quadratic program is solved. The first three are Conn and Gould's, for equalities Ax = d alone.
/// </summary>
public enum QuadraticMethod
{
    /// <summary>Factorizes ZᵀHZ, where Z spans the null space of A. Cheapest when there are many equalities.</summary>
    NullSpace,

    /// <summary>Factorizes the KKT matrix [H Aᵀ; A 0]. Cheapest when there are few.</summary>
    Lagrangian,

    /// <summary>Factorizes H, which must be nonsingular, and AH⁻¹Aᵀ.</summary>
    RangeSpace,

    /// <summary>
    /// The inertia-controlling active-set method, which serves every problem with a bound or an inequality.
    /// </summary>
    ActiveSet,
}
