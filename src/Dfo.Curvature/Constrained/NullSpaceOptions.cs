namespace Dfo.Curvature.Constrained;

/// <summary>How the curvature on a null space is tested. Immutable.</summary>
public sealed record NullSpaceOptions
{
    /// <summary>The test. The default is implicit Cholesky.</summary>
    public SecondOrderMethod Method { get; init; }

    /// <summary>ε ≥ 0: only curvature strictly below −ε counts as negative. The default is 0.</summary>
    public double Epsilon { get; init; }

    internal void Validate()
    {
        if (!Enum.IsDefined(Method)) throw new ArgumentException($"There is no method number {(int)Method}.");
        new NesaOptions { Epsilon = Epsilon }.Validate(0);
    }
}
