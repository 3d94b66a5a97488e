namespace Dfo.Curvature.Quadratic;

/// <summary>How the objective falls along a ray x + t·d.</summary>
public enum DescentKind
{
    /// <summary>Quadratically: dᵀHd &lt; 0.</summary>
    NegativeCurvature,

    /// <summary>Linearly: dᵀHd = 0 and (Hx + g)ᵀd &lt; 0.</summary>
    Linear,
}
