namespace Dfo.Curvature.Quadratic;

/// <summary>The solution of a quadratic program, or the reason why there is none. Immutable.</summary>
/// <remarks>
/// At a minimizer, Hx + g = Σ <see cref="Multipliers"/>ᵢ·aᵢ + <see cref="BoundMultipliers"/>. Each multiplier is the
/// rate at which the minimum changes with the constraint's active limit: ≥ 0 at a lower limit, ≤ 0 at an upper one, of
/// either sign for an equality, and 0 for a constraint that is inactive or redundant.
/// </remarks>
public sealed record QuadraticResult
{
    internal QuadraticResult()
    {
    }

    /// <summary>What was proven.</summary>
    public QuadraticStatus Status { get; internal init; }

    /// <summary>
    /// The minimizer, the start of the ray, or the last point reached; null if the problem is infeasible.
    /// </summary>
    public IReadOnlyList<double>? X { get; internal init; }

    /// <summary>½xᵀHx + gᵀx at <see cref="X"/>; NaN if the problem is infeasible.</summary>
    public double F { get; internal init; } = double.NaN;

    /// <summary>
    /// One multiplier per linear constraint, in their order; null unless <see cref="X"/> is stationary.
    /// </summary>
    public IReadOnlyList<double>? Multipliers { get; internal init; }

    /// <summary>One multiplier per variable, for its bounds; null unless <see cref="X"/> is stationary.</summary>
    public IReadOnlyList<double>? BoundMultipliers { get; internal init; }

    /// <summary>If the problem is unbounded, the unit direction of a feasible ray from <see cref="X"/>.</summary>
    public IReadOnlyList<double>? Direction { get; internal init; }

    /// <summary>If the problem is unbounded, how the objective falls along <see cref="Direction"/>.</summary>
    public DescentKind? Kind { get; internal init; }

    /// <summary>The method that gave the answer.</summary>
    public QuadraticMethod Method { get; internal init; }

    /// <summary>The iterations of the active-set method.</summary>
    public int Iterations { get; internal init; }

    /// <summary>The stationary points that were left along a direction of negative curvature.</summary>
    public int Escapes { get; internal init; }

    /// <summary>What the status rests on, in a sentence.</summary>
    public string Message { get; internal init; } = "";

    /// <summary>The status, the value and the message.</summary>
    public override string ToString() =>
        X is null ? $"{Status}: {Message}" : FormattableString.Invariant($"{Status}, f = {F:g10}: {Message}");
}
