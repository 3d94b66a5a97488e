using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Constrained;

/// <summary>
/// Minimize f(x) subject to c(x) = 0, both smooth near the point to be checked, also where c(x) ≠ 0. Each function gets
/// its own copy of x, and may return NaN to say that it failed. Immutable.
/// </summary>
public sealed record EqualityProblem
{
    /// <summary>f. It is needed only without <see cref="Gradient"/>.</summary>
    public Func<double[], double>? Objective { get; init; }

    /// <summary>c, with one entry per constraint; null if there are none.</summary>
    public Func<double[], double[]>? Constraints { get; init; }

    /// <summary>∇f. Without it, the check uses values alone.</summary>
    public Func<double[], double[]>? Gradient { get; init; }

    /// <summary>
    /// The Jacobian of c, one row per constraint. With constraints, give both this and the gradient, or neither.
    /// </summary>
    public Func<double[], Matrix<double>>? Jacobian { get; init; }

    internal void Validate()
    {
        if (Objective is null && Gradient is null)
            throw new ArgumentException("The problem needs an objective or its gradient.");
        if (Constraints is null && Jacobian is not null)
            throw new ArgumentException("The problem has a Jacobian but no constraints.");
        if (Constraints is not null && (Gradient is null) != (Jacobian is null))
            throw new ArgumentException("Give both the gradient and the Jacobian, or neither.");
    }
}
