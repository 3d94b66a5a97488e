namespace Dfo.Curvature.Constrained;

/// <summary>The first- and second-order conditions at a point. Immutable. A missing number is NaN.</summary>
public sealed record OptimalityResult
{
    internal OptimalityResult()
    {
    }

    /// <summary>The answer.</summary>
    public OptimalityStatus Status { get; internal init; }

    /// <summary>
    /// The λ that fits ∇f = Σ λᵢ∇cᵢ best, so that the Lagrangian is f − λᵀc; null if it was not reached.
    /// </summary>
    public IReadOnlyList<double>? Multipliers { get; internal init; }

    /// <summary>The length of c(x).</summary>
    public double ConstraintNorm { get; internal init; } = double.NaN;

    /// <summary>The length of the Lagrangian's gradient, in the scaled variables.</summary>
    public double GradientNorm { get; internal init; } = double.NaN;

    /// <summary>
    /// At a saddle or a point that is not stationary, a unit direction downhill, in your variables. It is tangent to
    /// the constraints: after a step along it, return to them.
    /// </summary>
    public IReadOnlyList<double>? Direction { get; internal init; }

    /// <summary>
    /// The test of the Lagrangian's curvature, in the scaled variables; null if a first-order condition failed.
    /// </summary>
    public NullSpaceResult? Curvature { get; internal init; }

    /// <summary>The points at which the problem was evaluated: its gradients if it has them, else its values.</summary>
    public int Evaluations { get; internal init; }

    /// <summary>What the status rests on, in a sentence.</summary>
    public string Message { get; internal init; } = "";

    /// <summary>The status and its message.</summary>
    public override string ToString() => $"{Status}: {Message}";
}
