using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// What the slopes along the axes say. At a stationary point the slope along an extreme ray is a combination of
/// multipliers, and the rays with no slope generate the critical cone, even where the multipliers are not unique.
/// </summary>
internal sealed class FirstOrder(Stencil stencil, ErrorBounds bounds)
{
    /// <summary>A point this close to a stationary one, in the scaled variables, counts as stationary.</summary>
    private const double StationaryWithin = 1e-4;

    /// <summary>A multiplier that moving the other variables by this much could cancel counts as zero.</summary>
    private const double MultiplierWithin = 1e-6;

    private const int ProjectionSweeps = 200;

    private readonly double stiffest = stencil.Diagonal.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();

    public bool IsMeasured => Array.TrueForAll(stencil.Slopes, double.IsFinite);

    public bool IsClearlyNotStationary => Enumerable.Range(0, stencil.Frame.Count).Any(k =>
        (stencil.Frame.Axes[k].IsRay ? -stencil.Slopes[k] : Math.Abs(stencil.Slopes[k])) > Tolerance(k, StationaryWithin));

    /// <summary>Whether f clearly rises along this ray, so that no curvature can make it a way down.</summary>
    public bool IsBlocked(int k) => stencil.Frame.Axes[k].IsRay && stencil.Slopes[k] > Tolerance(k, MultiplierWithin);

    /// <summary>
    /// The length of the projection of −∇f on the cone, by coordinate descent: one sweep if the axes are orthogonal.
    /// </summary>
    public double GradientNorm()
    {
        var frame = stencil.Frame;
        var gram = frame.Gram();
        double[] steps = new double[frame.Count], residuals = [.. stencil.Slopes];
        for (int sweep = 0; sweep < (gram is null ? 1 : ProjectionSweeps); sweep++)
        {
            for (int k = 0; k < frame.Count; k++)
            {
                double change = frame.Axes[k].IsRay ? Math.Max(-residuals[k], -steps[k]) : -residuals[k];
                steps[k] += change;
                if (gram != null) Vectors.AddScaled(residuals, change, gram.Value.Column(k));
            }
        }

        return Vectors.Norm(frame.Combine(steps));
    }

    /// <summary>The slope's error, plus its change over a distance: a coupling is about √(aₖₖ·aⱼⱼ) at most.</summary>
    private double Tolerance(int k, double distance) =>
        bounds.Slope(stencil.Frame.Axes[k]) + (distance * Math.Sqrt(Math.Abs(stencil.Diagonal[k])) * Math.Sqrt(stiffest));
}
