namespace Dfo.Curvature;

/// <summary>How NESA looks for negative curvature. Immutable.</summary>
public sealed record NesaOptions
{
    /// <summary>The sequence of entries. The default is Build 2.</summary>
    public Build Build { get; init; } = Build.Two;

    /// <summary>The order of the variables. The default is the order in which they are given.</summary>
    public Order Order { get; init; }

    /// <summary>Your own order, as a permutation of 0 to n − 1. It replaces <see cref="Order"/>.</summary>
    public IReadOnlyList<int>? Permutation { get; init; }

    /// <summary>ε ≥ 0: only curvature strictly below −ε counts as negative. The default is 0.</summary>
    public double Epsilon { get; init; }
}
