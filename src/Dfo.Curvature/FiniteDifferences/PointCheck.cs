using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// The verdict on a blackbox at a point: calibrate, read the diagonal, drop the blocked rays, scan. It never looks at
/// the remaining budget, so a run with a larger one asks for the same points first.
/// </summary>
internal static class PointCheck
{
    /// <summary>
    /// Costs n(n + 3)/2 + 15 evaluations when the first guesses hold and no negative block ends it sooner.
    /// </summary>
    public static async ValueTask<CurvatureResult> RunAsync(
        IValueSource source, Polyhedron region, double[] x, PointCheckSettings settings)
    {
        int paid = source.Paid;
        var blank = new CurvatureResult
        {
            Certified = settings.Lipschitz is not null,
            Scale = [.. settings.Scale],
            H = settings.H ?? double.NaN,
            Epsilon = settings.Nesa.Epsilon,
        };
        var walls = new NearbyConstraints(region, x, settings.Scale);
        var result = settings is { Hessian: { } hessian, Lipschitz: null, H: null }
            ? await new GuidedCheck(new Sampler(source, region, x, settings.Scale), walls, settings)
                .RunAsync(hessian, blank).ConfigureAwait(false)
            : null;
        result ??= await CheckAsync(new Sampler(source, region, x, settings.Scale), walls, settings, blank)
            .ConfigureAwait(false);
        if (result.BetterScale is { } scale)
        {
            var rescaled = settings with { Scale = scale, Hessian = null, KeepsScale = true };
            var second = await RunAsync(source, region, x, rescaled).ConfigureAwait(false);
            if (second.Verdict != Verdict.Inconclusive || source.Exhausted)
                return second with { Evaluations = source.Paid - paid };
        }

        return Verdicts.NoteGradient(result) with { Evaluations = source.Paid - paid };
    }

    /// <summary>
    /// The verdict at a point this far from the checked one, in the scaled variables: the Hessian there differs by at
    /// most L·distance, which widens the margin. The gradient stays that of the checked point, and an open
    /// verdict stays as it was worded.
    /// </summary>
    public static CurvatureResult CarryOver(CurvatureResult result, double distance)
    {
        if (distance == 0 || double.IsNaN(result.Margin) || result.Verdict == Verdict.Inconclusive) return result;
        return Verdicts.NoteGradient(
            Verdicts.Judge(result with { Margin = result.Margin + (result.Lipschitz * distance) }));
    }

    private static async ValueTask<CurvatureResult> CheckAsync(
        Sampler sampler, NearbyConstraints walls, PointCheckSettings settings, CurvatureResult result)
    {
        if (StencilFrame.OnTangentCone(walls, 1) is not { Count: var axes }) return Verdicts.TooManyRays(result);
        if (axes == 0) return Verdicts.NoDirection(result);

        var calibration = new Calibration(sampler, walls, settings, axes);
        int scanCost = (axes * (axes + 3) / 2) + PointScan.ClosingCost(settings);
        if (!await sampler.StartAsync().ConfigureAwait(false) || !await calibration.RunAsync().ConfigureAwait(false))
        {
            int calibrationLeft =
                Math.Max(1 + calibration.UsualCost - sampler.Answered, Math.Min(calibration.UsualCost, 4));
            return Verdicts.Unfinished(result, sampler, calibrationLeft + scanCost);
        }

        double h = calibration.H;
        result = result with
        {
            H = h,
            Lipschitz = calibration.Lipschitz,
            PaperBound = new ErrorBounds(calibration.Lipschitz, 0).Paper(walls.Size, h),
        };
        sampler.Forget();
        var test = Stationarity.For(settings, sampler.Centre, Bounds().Noise);
        var frame = StencilFrame.OnTangentCone(walls, h)!;
        var all = await Stencil.ReadDiagonalAsync(sampler, frame).ConfigureAwait(false);
        if (frame.Axes.Any(axis => axis.Step <= 16 * sampler.Drift || !double.IsNormal(axis.Step * axis.Step)))
            return Verdicts.StepLostInRounding(result);

        var slopes = new FirstOrder(sampler, all, Bounds(), settings);
        if (slopes.IsMeasured)
        {
            double[] downhill = slopes.Downhill();
            double gradientNorm = Vectors.Norm(downhill);
            bool? isStationary = await slopes.IsStationaryAsync(gradientNorm).ConfigureAwait(false);
            result = result with
            {
                GradientNorm = gradientNorm,
                Downhill = downhill,
                Slopes = slopes.AlongAxes(),
                Stationary = isStationary,
                TypicalSlope = Slope.Typical(sampler.Centre, Vectors.MaxMagnitude(all.Diagonal)),
            };
        }

        if (settings.StopsAtSlope && result.Stationary is false) return Verdicts.CutShort(result);
        if (IsHopeless()) return Verdicts.Undecidable(result, hasStarted: true);
        var measured = result;
        var cone = new ConeScan(sampler, all, slopes, measured, scanCost, (stencil, options) => new PointScan(
            sampler, stencil, settings with { Nesa = options }, Bounds, test, calibration.LongestStep, measured));
        result = await cone.RunAsync(settings.Nesa, test.Noise).ConfigureAwait(false);
        if (result.Certified || result.Stationary is false || !slopes.IsMeasured || sampler.IsOutOfBudget)
            return result;

        // Fresh values have borne a decided verdict out, except across a far stiffer axis, or between blocked edges.
        bool isUntested = result.Verdict == Verdict.Inconclusive
            || (result.Verdict == Verdict.Negative && Vectors.MaxMagnitude(all.Diagonal) > -1e3 * result.Lambda);
        bool hasKink = (cone.Blocked.Contains(true) && KinkSigns.Contradicts(calibration.Closest!, all, Bounds()))
            || (isUntested && await KinkSigns.FadesAsync(sampler, all, Bounds()).ConfigureAwait(false));
        return hasKink ? Verdicts.AtKink(result) : result;

        // The error of one entry is about as large as any curvature that the axes or the calibration's line show.
        bool IsHopeless() => test.IsRough && settings is { Nesa.Epsilon: 0, Lipschitz: null } && slopes.IsMeasured
            && !frame.Axes.Any(axis => axis.IsRay) && Bounds().Difference(ErrorBounds.Central, h)
                > Math.Max(Vectors.MaxMagnitude(all.Diagonal), calibration.Bend / Math.Sqrt(axes)) / 1.5;

        ErrorBounds Bounds() =>
            new(calibration.Lipschitz, calibration.Noise(sampler.Largest) + sampler.RoundingError(axes, h));
    }
}
