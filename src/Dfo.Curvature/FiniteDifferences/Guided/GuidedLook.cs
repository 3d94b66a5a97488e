using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.Curvature.Nesa;

namespace Dfo.Curvature.FiniteDifferences.Guided;

/// <summary>
/// Confirms a clear minimum cheaply, along the eigenvectors of a model's Hessian. Each gets a step that rises as much
/// as the others, so that the matrix should be the identity. A few fresh values then show all that is amiss at once:
/// noise, third derivatives and the entries that were not read. Only if that is too much are the entries paid for.
/// The model chooses where to measure and nothing else, and whatever is not a clear minimum is left to the full check.
/// </summary>
internal sealed class GuidedLook(Sampler sampler, NearbyConstraints walls, PointCheckSettings settings)
{
    /// <summary>The rise to aim at, in units of the noise for each axis, of the value, and of the stiffest curvature.</summary>
    private const double OverNoise = 150, OverValue = 1e-9, OverStiffness = 1e-13;

    /// <summary>A step is measured again if it rises more or less than it should by this factor.</summary>
    private const double Uneven = 100;

    private const double LongestStep = 0.1;

    private const int FewestTests = 3, MostTests = 8;

    private readonly double epsilon = settings.Nesa.Epsilon;
    private readonly Resolution resolution = new();
    private readonly List<(double[] Coefficients, double Rise)> tests = [];
    private double wanted;

    private double Noise => Math.Max(
        Math.Max(settings.Noise ?? 0, settings.MeasuredNoise ?? 0),
        Math.Max(Math.Max(settings.NoiseEstimate ?? 0, sampler.Rounding), resolution.At(0)))
        + (2 * Roundoff.Epsilon * sampler.Largest);

    /// <summary>Null unless the verdict is nonnegative.</summary>
    public async ValueTask<CurvatureResult?> RunAsync(DenseBlock hessian, CurvatureResult blank)
    {
        if (StencilFrame.OnTangentCone(walls, 0) is not { } cone) return null;
        var lines = Columns(cone.Axes.Where(axis => !axis.IsRay).Select(axis => axis.Direction));
        var scaled = hessian.Copy();
        for (int j = 0; j < walls.Size; j++)
        {
            for (int i = 0; i < walls.Size; i++) scaled[i, j] *= settings.Scale[i] * settings.Scale[j];
        }

        double stiffest = scaled.SymmetricNormBound();
        if (lines.Columns == 0 || !double.IsNormal(stiffest) || !await sampler.StartAsync().ConfigureAwait(false))
            return null;
        var spectrum = Spectrum.Of(scaled.Congruence(lines));
        wanted = Math.Max(
            Math.Max(OverNoise * (lines.Columns + 1) * Noise, OverValue * Math.Abs(sampler.Centre)),
            stiffest * Math.Max(OverStiffness, Math.Pow(1e5 * sampler.Granularity, 2)));
        if (await FindAxesAsync(lines.Times(spectrum.Eigenvectors), spectrum.Values).ConfigureAwait(false) is not { } frame)
            return null;

        // These are the points that chose the steps, so they are free now.
        var stencil = await Stencil.ReadDiagonalAsync(sampler, frame).ConfigureAwait(false);
        if (await MeasureAsync(stencil, blank).ConfigureAwait(false) is not { } verdict) return null;
        return await HoldAsync(cone, scaled, stencil, verdict).ConfigureAwait(false);
    }

    private DenseBlock Columns(IEnumerable<double[]> columns) => DenseBlock.FromColumns(walls.Size, [.. columns]);

    private double StepFor(double curvature) => Math.Min(Math.Sqrt(wanted / Math.Abs(curvature)), LongestStep);

    /// <summary>The softest goes first and alone, since it is the likeliest to end the look.</summary>
    private async ValueTask<StencilFrame?> FindAxesAsync(DenseBlock directions, double[] curvatures)
    {
        var axes = curvatures.Select((curvature, k) => AxisFor([.. directions.Column(k)], StepFor(curvature + epsilon))).ToArray();
        foreach (int[] batch in (int[][])[[0], [.. Enumerable.Range(1, axes.Length - 1)]])
        {
            int[] open = batch;
            for (int pass = 0; open.Length > 0; pass++)
            {
                if (pass == 3 || open.Any(k => axes[k].IsOneSided || !(axes[k].Step > 1e3 * sampler.Granularity))) return null;
                var stencil = await Stencil.ReadDiagonalAsync(sampler, new(walls, [.. open.Select(k => axes[k])]))
                    .ConfigureAwait(false);
                List<int> again = [];
                foreach (var (k, curvature) in open.Zip(stencil.Diagonal))
                {
                    double rise = (curvature + epsilon) * axes[k].Step * axes[k].Step;
                    if (!(rise > 4 * Noise)) return null;
                    if (rise < Uneven * wanted && rise > Math.Max(wanted / Uneven, Math.Min(wanted / 2, OverNoise * axes.Length * Noise / 4))) continue;
                    var better = AxisFor(axes[k].Direction, StepFor(curvature + epsilon));
                    if (better.Step == axes[k].Step) return null;
                    axes[k] = better;
                    again.Add(k);
                }

                open = [.. again];
            }
        }

        return new StencilFrame(walls, axes);

        // A test adds up steps along all axes, each up to 1.7 times as long.
        Axis AxisFor(double[] direction, double step) => new(
            direction, Math.Min(step, walls.RoomBothWays(direction, 2 * curvatures.Length * step) / 2 / curvatures.Length),
            IsOneSided: false, IsRay: false);
    }

    private async ValueTask<CurvatureResult?> MeasureAsync(Stencil stencil, CurvatureResult blank)
    {
        int size = stencil.Frame.Count, entries = size * (size - 1) / 2;
        double[] roots = Array.ConvertAll(stencil.Diagonal, entry => Math.Sqrt(entry + epsilon));
        double reach = stencil.Frame.Axes.Zip(roots, (axis, root) => axis.Step * root).Min();
        double[] slopes = [.. stencil.Slopes.Zip(roots, (slope, root) => slope / root)];
        var units = Columns(stencil.Frame.Axes.Zip(roots, (axis, root) => Vectors.Scaled(axis.Direction, 1 / root)));
        var matrix = DenseBlock.Identity(size);
        var spots = new SpotChecks(size, settings.Seed);
        while (spots.Count < FewestTests
            || (spots.Bound >= SpotChecks.Enough && spots.WouldDo(Math.Min(MostTests, spots.Count + entries - 1))))
        {
            double[] coefficients = Vectors.Scaled(spots.Next(), reach), step = units.Times(coefficients);
            double value = (await sampler.ValuesAsync([step]).ConfigureAwait(false))[0];
            if (double.IsNaN(value)) return null;
            resolution.Observe([value]);
            tests.Add((coefficients, (2 * (value - sampler.Centre - Vectors.Dot(slopes, coefficients))) + (epsilon * Vectors.Dot(step, step))));
            spots.Add(Miss(tests[^1], matrix));
        }

        double rounding = 4 * size * Noise / reach / reach, doubt = spots.Bound + rounding;
        int iterations = 0;
        if (doubt >= SpotChecks.Enough)
        {
            if (await ReadEntriesAsync(stencil, roots).ConfigureAwait(false) is not { } whole) return null;
            (matrix, iterations) = (whole, entries);
            doubt = rounding + (ErrorBounds.Distrust * size * tests.Max(test => Math.Abs(Miss(test, whole))));
        }

        var spectrum = Spectrum.Of(matrix);
        if (!(doubt < SpotChecks.Enough * spectrum.Values[0] + (iterations == 0 ? rounding : 0) && doubt < spectrum.Values[0])) return null;
        var turn = spectrum.Eigenvectors;
        for (int k = 0; k < size; k++) Vectors.Scale(turn.Column(k), 1 / Math.Sqrt(spectrum.Values[k]));
        double slopeError = Math.Min(doubt, ErrorBounds.Distrust * size * tests.Max(test => Math.Abs(Miss(test, matrix)))) * reach;
        return new UnitBowl(units.Times(turn), turn.TransposeTimes(slopes), doubt / spectrum.Values[0]) { Shift = epsilon }
            .Describe(blank with { Iterations = iterations }, sampler.Centre, (8 * Noise) + (slopeError * slopeError / spectrum.Values[0]), reach);

        static double Miss((double[] Coefficients, double Rise) test, DenseBlock matrix) =>
            (test.Rise - matrix.QuadraticForm(test.Coefficients)) / Vectors.Dot(test.Coefficients, test.Coefficients);
    }

    /// <summary>The whole matrix, scaled to a unit diagonal. Null as soon as NESA finds a negative block.</summary>
    private async ValueTask<DenseBlock?> ReadEntriesAsync(Stencil stencil, double[] roots)
    {
        var seeker = new Seeker(stencil, new NesaOptions { Build = settings.Nesa.Build });
        if (await seeker.NextAsync(epsilon).ConfigureAwait(false) is not null || seeker.EntriesLeft > 0 || sampler.Failures > 0)
            return null;
        var matrix = seeker.Whole().Block!.Value;
        matrix.AddToDiagonal(epsilon);
        for (int j = 0; j < roots.Length; j++)
        {
            for (int i = 0; i < roots.Length; i++) matrix[i, j] /= roots[i] * roots[j];
        }

        return matrix;
    }

    /// <summary>The verdict, if f clearly rises along every edge that leaves a wall, even once the slopes have settled.</summary>
    private async ValueTask<CurvatureResult?> HoldAsync(
        StencilFrame cone, DenseBlock hessian, Stencil lines, CurvatureResult verdict)
    {
        var edges = new StencilFrame(walls, [.. cone.Axes.Where(axis => axis.IsRay).Select(ray =>
            ray with { Step = walls.Room(ray.Direction, 2 * Math.Min(1e-4, StepFor(hessian.QuadraticForm(ray.Direction)))) / 2 })]);
        var stencil = await Stencil.ReadDiagonalAsync(sampler, edges).ConfigureAwait(false);
        foreach (var (k, edge) in edges.Axes.Index())
        {
            double bend = Math.Abs(stencil.Diagonal[k]), step = edge.Step;
            double settling = (FirstOrder.MultiplierWithin * bend) + (30 * Math.Sqrt(2 * verdict.Newton!.Value.Gain * Math.Max(bend, verdict.Lambda + epsilon)));
            if (!(stencil.Slopes[k] > (wanted / step) + (ErrorBounds.Distrust * bend * step) + settling)) return null;
        }

        return verdict with
        {
            Slopes = new AxisSlopes(new(walls, [.. lines.Frame.Axes, .. edges.Axes]), [.. lines.Slopes, .. stencil.Slopes]),
        };
    }
}
