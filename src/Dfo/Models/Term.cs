namespace Dfo.Models;

/// <summary>The kinds of behaviour, beyond a gradient, that may explain the values at steps u and v.</summary>
internal enum Term
{
    /// <summary>(u·v)²: any Hessian.</summary>
    Quadratic,

    /// <summary>(u·v)³.</summary>
    Cubic,

    /// <summary>(u·v)⁴.</summary>
    Quartic,

    /// <summary>A Hessian that is diagonal in the user's variables.</summary>
    Diagonal,

    /// <summary>Couplings between each variable and the next.</summary>
    Band,

    /// <summary>‖u‖² times a linear function: a Hessian whose size changes, but not its shape.</summary>
    RoundCubic,

    /// <summary>‖u‖⁴.</summary>
    RoundQuartic,

    /// <summary>Independent errors, in the centre's value too.</summary>
    Noise,

    /// <summary>Among random draws, all that a quartic misses, as errors that grow with ‖u‖⁴.</summary>
    LackOfFit,
}
