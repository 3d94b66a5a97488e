using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;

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

    /// <summary>
    /// False if f clearly falls along an axis; null if a value is missing. An estimated L can be far too small for one
    /// axis, so a slope that it does not explain must also hold at half the step.
    /// </summary>
    public async ValueTask<bool?> IsStationaryAsync(Sampler sampler, bool isCertified)
    {
        var axes = stencil.Frame.Axes;
        var falling = Enumerable.Range(0, axes.Length).Where(k => Fall(k) > Tolerance(k, StationaryWithin)).ToList();
        if (falling.Count == 0 || isCertified) return falling.Count == 0;

        int steepest = falling.MaxBy(Fall);
        var halved = new StencilFrame(stencil.Frame.Walls, [axes[steepest] with { Step = axes[steepest].Step / 2 }]);
        double slope = (await Stencil.ReadDiagonalAsync(sampler, halved).ConfigureAwait(false)).Slopes[0];
        return double.IsNaN(slope) ? null : 3 * Math.Abs(slope - stencil.Slopes[steepest]) > Fall(steepest);

        double Fall(int k) => axes[k].IsRay ? -stencil.Slopes[k] : Math.Abs(stencil.Slopes[k]);
    }

    /// <summary>Whether f clearly rises along this ray, so that no curvature can make it a way down.</summary>
    public bool IsBlocked(int k) => stencil.Frame.Axes[k].IsRay && stencil.Slopes[k] > Tolerance(k, MultiplierWithin);

    /// <summary>
    /// The projection of −∇f on the cone, by coordinate descent: one sweep if the axes are orthogonal.
    /// </summary>
    public double[] Downhill()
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

        return frame.Combine(steps);
    }

    /// <summary>The slope's error, plus its change over a distance: a coupling is about √(aₖₖ·aⱼⱼ) at most.</summary>
    private double Tolerance(int k, double distance)
    {
        // Where the curvature changes within far less than a unit, the variables are tiny and so is "close".
        if (bounds.Lipschitz > 10 * stiffest) distance *= 10 * stiffest / bounds.Lipschitz;
        double coupling = Math.Sqrt(Math.Abs(stencil.Diagonal[k])) * Math.Sqrt(stiffest);
        return bounds.Slope(stencil.Frame.Axes[k]) + (distance * coupling);
    }
}
