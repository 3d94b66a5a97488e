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

    /// <summary>The order as the tool spells it.</summary>
    internal string OrderName => Permutation is null ? Order.ToString().ToLowerInvariant() : "given";

    /// <summary>Checks the options for a problem in n variables.</summary>
    /// <exception cref="ArgumentException">An option is invalid.</exception>
    internal void Validate(int n)
    {
        if (!Enum.IsDefined(Build)) throw new ArgumentException($"The build must be 1 or 2, not {(int)Build}.");
        if (!Enum.IsDefined(Order)) throw new ArgumentException($"There is no order number {(int)Order}.");
        if (!(double.IsFinite(Epsilon) && Epsilon >= 0))
        {
            throw new ArgumentException(
                FormattableString.Invariant($"Epsilon must be finite and at least 0, not {Epsilon}."));
        }

        if (Permutation is null) return;
        if (Permutation.Count != n)
            throw new ArgumentException($"The permutation has {Permutation.Count} entries for {n} variables.");
        if (!Permutation.Order().SequenceEqual(Enumerable.Range(0, n)))
            throw new ArgumentException($"The permutation must name each of the {n} variables once.");
    }
}
