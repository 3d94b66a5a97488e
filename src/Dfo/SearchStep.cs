namespace Dfo;

/// <summary>What the optimizer tries before it polls.</summary>
public enum SearchStep
{
    /// <summary>The trust-region step of a quadratic model of the known values.</summary>
    Model,

    /// <summary>Nothing: the textbook coordinate search, the clean setting for comparing builds and orders.</summary>
    None,
}
