namespace Dfo.Curvature;

/// <summary>How a verdict was reached.</summary>
public enum VerdictMethod
{
    /// <summary>No curvature was judged.</summary>
    None,

    /// <summary>NESA read the Hessian's entries, until it met a negative block or had them all.</summary>
    Nesa,

    /// <summary>The diagonal was read along a model's directions, and random directions bounded the rest.</summary>
    SpotChecks,

    /// <summary>The objective rises along every feasible direction, so the slopes alone decide.</summary>
    Slopes,
}
