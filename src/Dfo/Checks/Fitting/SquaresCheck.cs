using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.Checks.Fitting;

/// <summary>
/// The Jacobian of a sum of squares, and the verdict where it suffices. The Hessian is 2(JᵀJ + Σ rᵢ∇²rᵢ), and where a
/// few second differences show the second term to be small beside the first, no entry of it is paid for.
/// </summary>
internal sealed class SquaresCheck
{
    private const int MostTests = 5;
    private const double ShortStep = 3e-3;

    private readonly ResidualSource source;
    private readonly PointCheckSettings settings;
    private readonly Axis[] axes;
    private readonly Column[] columns;
    private readonly Jacobian? jacobian;
    private bool isSecondTermLarge;

    private SquaresCheck(
        ResidualSource source, PointCheckSettings settings, Axis[] axes, Column[] columns, Jacobian? jacobian) =>
        (this.source, this.settings, this.axes, this.columns, this.jacobian) =
            (source, settings, axes, columns, jacobian);

    /// <summary>A bound on the error of the sum.</summary>
    public double Noise =>
        (2 * Calibration.DeviationsInBound * source.ProductNoise) + (4 * source.Noise * source.Noise);

    /// <summary>Null if values are missing.</summary>
    public static async ValueTask<SquaresCheck?> MeasureAsync(ResidualSource source, PointCheckSettings settings)
    {
        if (StencilFrame.OnTangentCone(source.Walls, 0) is not { Axes: var axes }) return null;
        if (Array.TrueForAll(axes, axis => axis.IsRay)) return new(source, settings, [], [], null);
        if (!await source.MeasureNoiseAsync(settings.Seed) || await Column.FindAsync(source, axes) is not { } columns)
            return null;
        var jacobian = await Jacobian.RefineAsync(source, [.. columns.Where((_, k) => !axes[k].IsRay)]);
        return new(source, settings, axes, columns, jacobian);
    }

    public FitResult Statistics(Problem problem, Sample at) => Covariance.Of(
        problem, at, settings.Scale, [.. axes.Where(axis => !axis.IsRay).Select(axis => axis.Direction)], jacobian);

    /// <summary>
    /// Null unless the curvature is clearly positive, and every bound that the point lies on clearly holds it.
    /// </summary>
    public async ValueTask<CurvatureResult?> JudgeAsync()
    {
        if (jacobian is not { HasFullRank: true, Doubt: < 0.15 } || settings.Lipschitz is not null) return null;
        var blank = new CurvatureResult { Scale = [.. settings.Scale], Epsilon = settings.Nesa.Epsilon };
        return await BySpotChecksAsync(jacobian, blank) ?? await ByEntriesAsync(jacobian, blank);
    }

    private async ValueTask<CurvatureResult?> ByEntriesAsync(Jacobian jacobian, CurvatureResult blank)
    {
        var values = new LinearizedSquares(source, [.. jacobian.Units, .. columns.Where((_, k) => axes[k].IsRay)]);
        var sampler = new Sampler(values, source.Region, source.Point, source.Scale);
        var look = new GuidedCheck(
            sampler, source.Walls, settings with { MeasuredNoise = Noise, StopsAtSlope = false });

        // A search's model knows something of the second term, but less of the first one's weak directions.
        var guide = isSecondTermLarge && settings.Hessian is { } modelled ? modelled : values.Hessian();
        if (await look.RunAsync(guide, blank) is not { } verdict) return null;
        verdict = Verdicts.Judge(
            verdict with { Margin = verdict.Margin + (2 * jacobian.Doubt * Math.Abs(verdict.Lambda)) });
        return verdict.Verdict == Verdict.Nonnegative && verdict.Margin < 0.9 * verdict.Lambda ? verdict : null;
    }

    private async ValueTask<CurvatureResult?> BySpotChecksAsync(Jacobian jacobian, CurvatureResult blank)
    {
        var units = jacobian.Units.ToArray();
        double[] residuals = source.Centre;
        double[] along = Array.ConvertAll(units, unit => Vectors.Dot(unit.Change, residuals));
        double[] settled = [.. residuals];
        foreach (var (unit, share) in units.Zip(along)) Vectors.AddScaled(settled, -share, unit.Change);
        if (!columns.Where((_, k) => axes[k].IsRay).All(IsBlocked)) return null;

        var steps = DenseBlock.FromColumns(settings.Scale.Length, [.. units.Select(unit => unit.Step)]);

        // The change to aim at in the residuals: well above the noise, but with steps that stay short.
        double least = Math.Max(30 * source.Noise, 30 * Math.Sqrt(source.ProductNoise));
        double reach = Math.Clamp(ShortStep / units.Max(unit => Vectors.Norm(unit.Step)), least, 100 * least);
        var spots = new SpotChecks(units.Length, settings.Seed);
        double skew = 0, bend = 0;
        while (spots.Bound >= SpotChecks.Enough)
        {
            isSecondTermLarge = spots.Typical > 1;
            if (spots.Count == MostTests || !spots.WouldDo(MostTests)) return null;
            double[] coefficients = Vectors.Scaled(spots.Next(), reach), step = steps.Times(coefficients);
            double length = Vectors.Norm(step);
            if (length > 0.3 || length < source.ShortestStep || source.Walls.RoomBothWays(step, 1) < 1
                || await source.ChangesAsync(step, Vectors.Scaled(step, -1)) is not [var ahead, var behind])
            {
                return null;
            }

            // The even part gives the second term, and the odd part tests J itself.
            double[] odd = [.. ahead.Zip(behind, (a, b) => (a - b) / 2)];
            foreach (var (unit, share) in units.Zip(coefficients)) Vectors.AddScaled(odd, -share, unit.Change);
            double squared = Vectors.Dot(coefficients, coefficients);
            skew = Math.Max(skew, Vectors.Norm(odd) / reach);
            bend = Math.Max(bend, units.Length * Vectors.Norm([.. ahead.Zip(behind, (a, b) => a + b)]) / squared);
            spots.Add((Vectors.Dot(residuals, ahead) + Vectors.Dot(residuals, behind)) / squared);
        }

        double doubt = spots.Bound + (2 * Math.Max(jacobian.Doubt, ErrorBounds.Distrust * skew));
        if (!(doubt < 0.9)) return null;
        steps.Scale(Math.Sqrt(0.5));
        double sum = Vectors.Dot(residuals, residuals);
        blank = blank with
        {
            Slopes = new AxisSlopes(
                new StencilFrame(source.Walls, [.. axes.Zip(columns, (axis, column) =>
                    axis with { Direction = Vectors.Scaled(column.Step, 1 / Vectors.Norm(column.Step)) })]),
                [.. columns.Select(column => 2 * Vectors.Dot(settled, column.Change) / Vectors.Norm(column.Step))],
                [.. columns.Select(column => 2 * ErrorOf(column) / Vectors.Norm(column.Step))]),
        };
        var quadratic = new LocalQuadratic(steps, doubt, 2 * ErrorBounds.Distrust * bend, Shift: 0)
        {
            Slopes = Vectors.Scaled(along, Math.Sqrt(2)),
            Misfit = spots.Typical + skew,

            // What the Jacobian's error hides is a small part of a standard error, which no fit cares about.
            Test = Stationarity.For(settings, sum, Noise) with
            {
                GainDoubt = jacobian.Doubt * jacobian.Doubt * sum * units.Length / residuals.Length,
            },
        };
        blank = Verdicts.BySpotChecks(blank, "The Jacobian gave the Hessian's first term", spots.Count);
        return quadratic.Describe(blank, Math.Sqrt(2) * reach);

        bool IsBlocked(Column edge)
        {
            double size = Vectors.Norm(edge.Change);
            double settling = FirstOrder.MultiplierWithin * size * size / Vectors.Norm(edge.Step);
            return Math.Min(Vectors.Dot(settled, edge.Change), Vectors.Dot(residuals, edge.Change))
                > (ErrorBounds.Distrust * ErrorOf(edge)) + settling;
        }

        double ErrorOf(Column edge) => (Vectors.Norm(residuals) * edge.Error)
            + (((Vectors.Norm(residuals) * jacobian.Doubt) + source.Noise) * Vectors.Norm(edge.Change));
    }
}
