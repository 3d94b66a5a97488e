namespace Dfo.Curvature.Constrained;

/// <summary>A verdict on the curvature in the directions d with Ad = 0. Immutable. A missing number is NaN.</summary>
public sealed record NullSpaceResult
{
    internal NullSpaceResult()
    {
    }

    /// <summary>The answer.</summary>
    public Verdict Verdict { get; internal init; }

    /// <summary>Whether the curvature is positive beyond the margin: the second-order sufficient condition.</summary>
    public bool StrictlyPositive { get; internal init; }

    /// <summary>Whether the margin rests on a matrix that was given, not on an estimate from products.</summary>
    public bool Certified { get; internal init; }

    /// <summary>
    /// The lowest curvature found: along <see cref="Direction"/>, or else the reduced Hessian's least eigenvalue.
    /// </summary>
    public double Lambda { get; internal init; } = double.NaN;

    /// <summary>If the verdict is negative, a feasible unit direction with curvature <see cref="Lambda"/>.</summary>
    public IReadOnlyList<double>? Direction { get; internal init; }

    /// <summary>
    /// The error in <see cref="Lambda"/> that the verdict allowed for. It grows with A's condition number.
    /// </summary>
    public double Margin { get; internal init; } = double.NaN;

    /// <summary>The number of independent rows of A.</summary>
    public int Rank { get; internal init; }

    /// <summary>
    /// The reduced Hessian's eigenvalues that are negative beyond the margin; null if they were not counted.
    /// </summary>
    public int? NegativeEigenvalues { get; internal init; }

    /// <summary>The Hessian-vector products used.</summary>
    public int Products { get; internal init; }

    /// <summary>One sentence; if inconclusive, why, and what would settle it.</summary>
    public string Message { get; internal init; } = "";

    /// <summary>
    /// Whether the test's own factors left a call so close that the reduced Hessian's eigenvalues decided it.
    /// </summary>
    internal bool CloseCall { get; init; }

    /// <summary>The verdict and its message.</summary>
    public override string ToString() => $"{Verdict.ToString().ToLowerInvariant()}: {Message}";
}
