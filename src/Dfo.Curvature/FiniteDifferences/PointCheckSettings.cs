namespace Dfo.Curvature.FiniteDifferences;

/// <summary>What is known about f before its curvature is checked. The caller has validated it.</summary>
internal sealed record PointCheckSettings
{
    /// <summary>The size of a large change in each variable.</summary>
    public required double[] Scale { get; init; }

    public NesaOptions Nesa { get; init; } = new();

    /// <summary>The step in the scaled variables; by default it is chosen.</summary>
    public double? H { get; init; }

    /// <summary>The user's Lipschitz constant of the Hessian, in the user's variables.</summary>
    public double? Lipschitz { get; init; }

    /// <summary>The user's bound on the error of each value.</summary>
    public double? Noise { get; init; }

    public int Seed { get; init; }

    /// <summary>Whether to pay for a <see cref="SecondLook"/> if the margin leaves the sign open.</summary>
    public bool LooksAgain { get; init; }

    /// <summary>The caller's own estimate of the noise. It can only widen the margin.</summary>
    public double? NoiseEstimate { get; init; }
}
