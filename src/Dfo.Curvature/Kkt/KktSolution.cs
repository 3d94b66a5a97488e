namespace Dfo.Curvature.Kkt;

/// <summary>A modified Newton step. Immutable.</summary>
public sealed record KktSolution
{
    internal KktSolution()
    {
    }

    /// <summary>The step, one entry per variable. If A·step = 0 and it is not zero, it leads downhill.</summary>
    public IReadOnlyList<double> Step { get; internal init; } = [];

    /// <summary>One per row of A, such that (H + E)·step + Aᵀ·multipliers = −g.</summary>
    public IReadOnlyList<double> Multipliers { get; internal init; } = [];

    /// <summary>The length of the whole system's residual over that of its right side.</summary>
    public double Residual { get; internal init; }

    /// <summary>How many steps of iterative refinement lowered the residual.</summary>
    public int Refinements { get; internal init; }
}
