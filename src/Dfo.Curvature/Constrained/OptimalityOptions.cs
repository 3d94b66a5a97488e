using static System.FormattableString;

namespace Dfo.Curvature.Constrained;

/// <summary>How a point is checked under nonlinear equality constraints. Immutable.</summary>
public sealed record OptimalityOptions
{
    /// <summary>The test to use with gradients. The default is implicit Cholesky.</summary>
    public SecondOrderMethod Method { get; init; }

    /// <summary>ε, for every test, and the sequence in which NESA reads entries when there are values alone.</summary>
    public NesaOptions Nesa { get; init; } = new();

    /// <summary>
    /// How far, in the scaled variables, the point may be from a feasible and stationary one. The default is 1e-6.
    /// The distance that is found widens the margin on the curvature.
    /// </summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>
    /// The size of a large change in each variable; by default 1. Curvatures refer to the variables divided by it.
    /// </summary>
    public IEnumerable<double>? Scale { get; init; }

    /// <summary>With values alone, a bound on the error in each value of f and c. By default it is estimated.</summary>
    public double? Noise { get; init; }

    /// <summary>
    /// The most points at which the problem is evaluated; for an equilibrium, per player. By default, no limit.
    /// </summary>
    public int? Budget { get; init; }

    internal void Validate()
    {
        if (Nesa is null) throw new ArgumentException("The NESA options are null.");
        new NullSpaceOptions { Method = Method, Epsilon = Nesa.Epsilon }.Validate();
        if (Nesa.Permutation is not null)
            throw new ArgumentException("A permutation of the variables does not apply to a null space.");
        Nesa.Validate(0);
        if (!(Tolerance > 0 && double.IsFinite(Tolerance)))
            throw new ArgumentException(Invariant($"The tolerance must be finite and positive, not {Tolerance}."));
        if (Noise is { } noise && !(noise >= 0 && double.IsFinite(noise)))
            throw new ArgumentException(Invariant($"The noise must be finite and at least 0, not {noise}."));
        if (Budget < 1) throw new ArgumentException(Invariant($"The budget must be at least 1, not {Budget}."));
    }
}
