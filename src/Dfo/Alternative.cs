namespace Dfo;

/// <summary>The best design that a run found with a label that it did not choose. Immutable.</summary>
public sealed record Alternative
{
    internal Alternative()
    {
    }

    /// <summary>The choice's name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The label.</summary>
    public string Label { get; internal init; } = "";

    /// <summary>The design; empty if no evaluation with this label succeeded.</summary>
    public IReadOnlyList<double> X { get; internal init; } = [];

    /// <summary>The objective there; NaN without a design.</summary>
    public double F { get; internal init; } = double.NaN;

    /// <summary>Whether the design meets every constraint.</summary>
    public bool Feasible { get; internal init; }

    /// <summary>How many evaluations had this label.</summary>
    public int Evaluations { get; internal init; }

    /// <summary>How far the design was refined. Unless that is fully, the label can do better than this.</summary>
    public Refinement Refined { get; internal init; }
}
