namespace Dfo.Curvature.Constrained;

/// <summary>
/// Morrow's five tests of whether H is positive definite on the null space of A. For N variables and M independent
/// rows, the first three need at most N − M products with H; the last two need H itself, or N products.
/// </summary>
public enum SecondOrderMethod
{
    /// <summary>Implicit Cholesky factorization of the reduced Hessian. The default.</summary>
    Cholesky,

    /// <summary>Oblique Gram–Schmidt, which makes a basis of the null space conjugate.</summary>
    Diagonalization,

    /// <summary>Projected conjugate gradients, continued each time they converge until no direction is left.</summary>
    Pcg,

    /// <summary>The signs of the bordered Hessian's leading minors, from an updated LU factorization.</summary>
    Bordered,

    /// <summary>The inertia of the KKT matrix, which also counts the negative eigenvalues.</summary>
    Inertia,
}
