using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>What is known about f before its curvature is checked. The caller has validated it.</summary>
internal sealed record PointCheckSettings
{
    /// <summary>The size of a large change in each variable.</summary>
    public required double[] Scale { get; init; }

    /// <summary>Whether a search has found that scale. Otherwise it may be a mere default.</summary>
    public bool IsScaleKnown { get; init; }

    public NesaOptions Nesa { get; init; } = new();

    /// <summary>The step in the scaled variables; by default it is chosen.</summary>
    public double? H { get; init; }

    /// <summary>The user's Lipschitz constant of the Hessian, in the user's variables.</summary>
    public double? Lipschitz { get; init; }

    /// <summary>The user's bound on the error of each value.</summary>
    public double? Noise { get; init; }

    public int Seed { get; init; }

    /// <summary>Whether to pay for a <see cref="EigenbasisCheck"/> if the margin leaves the sign open.</summary>
    public bool LooksAgain { get; init; }

    /// <summary>Whether a clear slope ends the check, since the caller would rather follow it first.</summary>
    public bool StopsAtSlope { get; init; }

    /// <summary>Whether the check must keep to this scale, and not try a more even one.</summary>
    public bool KeepsScale { get; init; }

    /// <summary>The caller's own estimate of the noise. It can only widen the margin.</summary>
    public double? NoiseEstimate { get; init; }

    /// <summary>
    /// A bound on the noise that the caller has measured at this point, which spares the table for it.
    /// </summary>
    public double? MeasuredNoise { get; init; }

    /// <summary>
    /// A model's Hessian at the point, in the variables as they are given, not divided by the scale. It only guides
    /// where to measure: no verdict rests on it.
    /// </summary>
    public DenseBlock? Hessian { get; init; }

    /// <summary>
    /// The rough size of the curvature in the scaled variables, if no table is read that would show it.
    /// </summary>
    public double? Curvature { get; init; }

    /// <summary>How far the slopes that count may be from those of the values.</summary>
    public double SlopeDoubt { get; init; }

    /// <summary>The same for a slope that is to hold the point against a wall.</summary>
    public double RiseDoubt { get; init; }

    /// <inheritdoc cref="Stationarity.GainDoubt"/>
    public double GainDoubt { get; init; }

    /// <inheritdoc cref="Stationarity.Tolerance"/>
    public double? Tolerance { get; init; }

    /// <summary>The model's Hessian, which must be given, in the scaled variables.</summary>
    public DenseBlock ScaledHessian()
    {
        var scaled = Hessian!.Value.Copy();
        for (int j = 0; j < Scale.Length; j++)
        {
            for (int i = 0; i < Scale.Length; i++) scaled[i, j] *= Scale[i] * Scale[j];
        }

        return scaled;
    }
}
