namespace Dfo.Curvature;

/// <summary>What the evidence says about the curvature at a point.</summary>
public enum Verdict
{
    /// <summary>The margin or the budget allows neither of the other answers.</summary>
    Inconclusive,

    /// <summary>Some feasible direction has curvature below −ε.</summary>
    Negative,

    /// <summary>No feasible direction has curvature below −ε.</summary>
    Nonnegative,
}
