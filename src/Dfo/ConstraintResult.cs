namespace Dfo;

/// <summary>
/// How one constraint stands at a point. For a list, it is the member nearest to its limit. Immutable.
/// </summary>
public sealed record ConstraintResult
{
    internal ConstraintResult()
    {
    }

    /// <summary>The constraint as it was given.</summary>
    public string Text { get; internal init; } = "";

    /// <summary>The left side less the right, or the middle one of three.</summary>
    public double Value { get; internal init; } = double.NaN;

    /// <summary>In a stochastic run, the standard error of <see cref="Value"/>; otherwise NaN.</summary>
    public double Error { get; internal init; } = double.NaN;

    /// <summary>How far it is missed, in its own units; 0 if it is met exactly.</summary>
    public double Violation { get; internal init; } = double.NaN;

    /// <summary>The label of the case that comes closest to the limit; null if no one case decides it.</summary>
    public string? Case { get; internal init; }

    /// <summary>What is limited, in each case in turn; null unless the constraint holds for each.</summary>
    public IReadOnlyList<double>? ByCase { get; internal init; }

    /// <summary>Whether the point lies on its limit, or beyond.</summary>
    public bool Active { get; internal init; }

    /// <summary>
    /// Its price: the gain in the objective for each unit that it is loosened, or for an equality, that its right side
    /// rises. NaN where the evaluations do not show it.
    /// </summary>
    public double Multiplier { get; internal init; } = double.NaN;
}
