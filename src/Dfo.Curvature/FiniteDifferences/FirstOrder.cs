using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// What the slopes along the axes say. At a stationary point the slope along an extreme ray is a combination of
/// multipliers, and the rays with no slope generate the critical cone, even where the multipliers are not unique.
/// </summary>
internal sealed class FirstOrder(Sampler sampler, Stencil stencil, ErrorBounds bounds, PointCheckSettings settings)
{
    /// <summary>A point this close to a stationary one, in the scaled variables, counts as stationary.</summary>
    public const double StationaryWithin = 1e-4;

    /// <summary>A multiplier that its own curvature cancels within this distance counts as zero.</summary>
    public const double MultiplierWithin = 1e-6;

    private const int ProjectionSweeps = 200;

    private readonly bool isCertified = settings.Lipschitz is not null;
    private readonly double stiffest = stencil.Diagonal.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();

    public bool IsMeasured => Array.TrueForAll(stencil.Slopes, double.IsFinite);

    /// <summary>
    /// False if f clearly falls along an axis; null if a value is missing. A slope along a valley shows only in the
    /// <see cref="NewtonStep"/>.
    /// </summary>
    public async ValueTask<bool?> IsStationaryAsync(double gradientNorm)
    {
        var falling = Enumerable.Range(0, stencil.Frame.Count)
            .Where(k => Fall(k) > FallTolerance(k, gradientNorm)).ToList();
        if (falling.Count == 0 || isCertified) return falling.Count == 0;

        int steepest = falling.MaxBy(Fall);
        double doubt = await DoubtAsync(steepest).ConfigureAwait(false);
        return double.IsNaN(doubt) ? null : doubt > Fall(steepest);
    }

    /// <summary>Which axes are rays along which f clearly rises, so that no curvature leads down them.</summary>
    /// <param name="multiplierWithin">A slope that its own curvature cancels within this distance is none.</param>
    public async ValueTask<bool[]> FindBlockedAsync(double multiplierWithin)
    {
        bool[] blocked = new bool[stencil.Frame.Count];
        double unsettled =
            Enumerable.Range(0, blocked.Length).Select(Fall).Where(fall => fall > 0).DefaultIfEmpty().Max();
        foreach (var (k, axis) in stencil.Frame.Axes.Index().Where(pair => pair.Item.IsRay))
        {
            double slope = stencil.Slopes[k];
            double tolerance = RiseTolerance(k, unsettled) + (Close(multiplierWithin) * Curvature(k));
            if (!(slope > tolerance)) continue;
            bool isBeyondDoubt = isCertified || slope > 1e3 * (bounds.Slope(axis) + (Curvature(k) * axis.Step));
            blocked[k] = isBeyondDoubt || slope - tolerance > await DoubtAsync(k).ConfigureAwait(false);
        }

        return blocked;
    }

    /// <summary>Which axes are rays whose error could hide a slope that matters.</summary>
    public bool[] MayBeBlocked() => [.. stencil.Frame.Axes.Select((axis, k) => axis.IsRay
        && stencil.Slopes[k] > -SlopeError(k) && !new Slope(stencil.Slopes[k], SlopeError(k)).IsZero(Typical))];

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

    /// <summary>The slopes as read. No coupling is known, so a gain as large as noise may be left.</summary>
    public AxisSlopes AlongAxes()
    {
        var free = Enumerable.Range(0, stencil.Frame.Count).Where(k => !stencil.Frame.Axes[k].IsRay).ToList();
        double gain = free.Sum(k => (4 * bounds.Noise) + ImpliedStep.Along(Fall(k), Curvature(k)).Gain);
        return new(stencil.Frame, stencil.Slopes, [.. stencil.Slopes.Select((_, k) =>
            SlopeError(k) + Math.Sqrt(2 * gain * Curvature(k)))]);
    }

    /// <summary>The slopes at a minimum, with those of the blocked rays measured again where they are rough.</summary>
    public async ValueTask<AxisSlopes> SettledAsync(LocalQuadratic? quadratic, bool[] blocked, double noise)
    {
        if (quadratic is null && blocked.Contains(false)) return AlongAxes();
        var settled = new SettledSlope(sampler, stencil.Frame.Walls, quadratic, noise);
        double[] values = [.. stencil.Slopes], errors = new double[values.Length];
        foreach (var (k, axis) in stencil.Frame.Axes.Index().Where(pair => blocked[pair.Index]))
        {
            var slope = new Slope(values[k], SlopeError(k) + (quadratic?.Settling(Curvature(k)) ?? 0));
            (values[k], errors[k]) =
                await settled.MeasureAsync(axis.Direction, slope, 0, Curvature(k), Typical).ConfigureAwait(false);
        }

        return new(stencil.Frame, values, errors);
    }

    /// <summary>An estimated L can be far too small for one axis, so a slope must hold at half the step.</summary>
    private async ValueTask<double> DoubtAsync(int k)
    {
        var axis = stencil.Frame.Axes[k];
        var halved = new StencilFrame(stencil.Frame.Walls, [axis with { Step = axis.Step / 2 }]);
        double slope = (await Stencil.ReadDiagonalAsync(sampler, halved).ConfigureAwait(false)).Slopes[0];
        return ErrorBounds.Distrust * Math.Abs(slope - stencil.Slopes[k]);
    }

    private double Typical => Slope.Typical(sampler.Centre, stiffest);

    private double Fall(int k) => stencil.Frame.Axes[k].IsRay ? -stencil.Slopes[k] : Math.Abs(stencil.Slopes[k]);

    private double SlopeError(int k) => bounds.Slope(stencil.Frame.Axes[k]) + settings.SlopeDoubt;

    private double Curvature(int k) => Math.Abs(stencil.Diagonal[k]);

    /// <summary>Where the curvature changes within far less than a unit, the variables are tiny.</summary>
    private double Close(double distance) =>
        bounds.Lipschitz > 10 * stiffest ? distance * 10 * stiffest / bounds.Lipschitz : distance;

    /// <summary>
    /// The slope's error, plus the most that a stationary point close by explains: gₖ²/aₖₖ is at most twice the gain
    /// on the way there, which is at most the gradient times the distance, and should be small beside f. A gain that
    /// noise would hide does not count.
    /// </summary>
    private double FallTolerance(int k, double gradient)
    {
        double distance = Close(StationaryWithin), size = Math.Max(1, Math.Abs(sampler.Centre));
        double gain = Math.Min(distance * Math.Min(gradient, distance * stiffest), StationaryWithin * size);
        return SlopeError(k) + (Math.Sqrt(Curvature(k)) * Math.Sqrt(gain + (8 * bounds.Noise) + settings.GainDoubt));
    }

    /// <summary>
    /// The slope's error, plus its change as the variables settle. The couplings are not known yet, so it may be many
    /// times the largest slope that no constraint holds.
    /// </summary>
    private double RiseTolerance(int k, double unsettled)
    {
        double coupled = Math.Min(Close(StationaryWithin) * stiffest, 30 * unsettled);
        return SlopeError(k) + settings.RiseDoubt + coupled;
    }
}
