namespace Dfo.Curvature;

/// <summary>The order in which NESA visits the variables. Ties in the diagonal are broken by index.</summary>
public enum Order
{
    /// <summary>As the variables are given.</summary>
    Ordered,

    /// <summary>Smallest to largest diagonal element.</summary>
    S2Lde,

    /// <summary>Largest to smallest diagonal element.</summary>
    L2Sde,

    /// <summary>Interlaced diagonal elements: both ends of <see cref="S2Lde"/> in turn.</summary>
    Ide,

    /// <summary>Probes along the best direction so far, then falls back to Build 2 so that nothing is missed.</summary>
    Adaptive,
}
