using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.Lagrangian;

/// <summary>What one stencil says of the objective or of a row, in the scaled variables.</summary>
/// <param name="Value">The value at x.</param>
/// <param name="Gradient">The gradient, within the space that the region leaves.</param>
/// <param name="Error">A bound on the length of the gradient's error.</param>
/// <param name="Bends">The second derivative along each axis.</param>
/// <param name="BendError">A bound on the error of each of those.</param>
/// <param name="HessianNorm">An estimate from above.</param>
/// <param name="Bounds">The noise, and the Lipschitz constant as far as the stencil could see it.</param>
internal sealed record EntrySlopes(
    double Value, double[] Gradient, double Error, double[] Bends, double BendError, double HessianNorm,
    ErrorBounds Bounds)
{
    public double Noise => Bounds.Noise;

    /// <summary>The noise apart from the last digit, which grows with the values that a stencil meets.</summary>
    public double Scatter { get; init; }

    /// <summary>From the two vectors that were read along each axis.</summary>
    public static EntrySlopes Of(
        int entry, double[] centre, double[][] vectors, StencilFrame frame, AxisSpan span, SlopeCalibration calibration)
    {
        var differences = frame.Axes.Select((axis, k) => Stencil.Differences(
            axis, vectors[2 * k][entry] - centre[entry], vectors[(2 * k) + 1][entry] - centre[entry])).ToArray();
        double[] bends = Array.ConvertAll(differences, difference => difference.Bend);
        var bounds = calibration.Bounds(entry);
        double bendError = frame.Axes.Max(
            axis => bounds.Difference(axis.IsOneSided ? ErrorBounds.OneSided : ErrorBounds.Central, axis.Step));
        return new EntrySlopes(
            centre[entry],
            span.Gradient(Array.ConvertAll(differences, difference => difference.Slope)),
            span.Amplification * Vectors.Norm(Array.ConvertAll(frame.Axes, bounds.Slope)),
            bends,
            bendError,
            2 * Math.Max(Vectors.MaxMagnitude(bends), calibration.Bend(entry)),
            bounds)
        { Scatter = calibration.Scatter(entry) };
    }
}
