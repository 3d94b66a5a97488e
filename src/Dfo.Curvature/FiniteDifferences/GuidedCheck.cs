using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;
using Dfo.Curvature.Nesa;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// Confirms a clear minimum cheaply, along the eigenvectors of a model's Hessian. Each gets a step that rises as much
/// as the others, so that the matrix should be the identity. A few fresh values then show all that is amiss at once:
/// noise, third derivatives and the entries that were not read. Only if that is too much are the entries paid for.
/// The model chooses where to measure and nothing else, and whatever is not a clear minimum is left to the full check.
/// </summary>
internal sealed class GuidedCheck(Sampler sampler, NearbyConstraints walls, PointCheckSettings settings)
{
    /// <summary>Noise can feign a rough agreement with the first number of tests, but hardly with the second.</summary>
    private const int FewestTests = 3, FewestIfRough = 6;

    private const double Rough = 0.02;

    /// <summary>A bottom this far away, in the scaled variables, is not worth judging the curvature here for.</summary>
    private const double Far = 3e-3;

    private readonly double epsilon = settings.Nesa.Epsilon;
    private readonly Resolution resolution = new();
    private List<Test> tests = [];

    /// <summary>The Hessian on the latest axes, if all of it was read.</summary>
    private DenseBlock? measured;

    private double Noise => (2 * Roundoff.Epsilon * sampler.Largest) + Math.Max(
        Math.Max(settings.Noise ?? 0, settings.MeasuredNoise ?? 0),
        Math.Max(Math.Max(settings.NoiseEstimate ?? 0, sampler.Rounding), resolution.At(0)));

    /// <summary>The eigenvectors are no variables, so they keep their own order, the softest first.</summary>
    private NesaOptions ScanOptions => new() { Build = settings.Nesa.Build };

    private Stationarity Stationarity => Stationarity.For(settings, sampler.Centre, Noise);

    /// <summary>Null unless the verdict is nonnegative.</summary>
    /// <param name="hessian">The model's, in the variables as they are given.</param>
    /// <param name="blank">The result to fill in.</param>
    public async ValueTask<CurvatureResult?> RunAsync(DenseBlock hessian, CurvatureResult blank)
    {
        if (StencilFrame.OnTangentCone(walls, 0) is not { } cone) return null;
        var lines = Columns(cone.Axes.Where(axis => !axis.IsRay).Select(axis => axis.Direction));
        var scaled = (settings with { Hessian = hessian }).ScaledHessian();
        if (cone.Count == 0 || !await sampler.StartAsync().ConfigureAwait(false)) return null;
        if (lines.Columns == 0)
            return await VertexCheck.RunAsync(sampler, cone, Noise, settings, blank).ConfigureAwait(false);
        if (!double.IsNormal(scaled.SymmetricNormBound())) return null;
        blank = blank with { TypicalSlope = Slope.Typical(sampler.Centre, scaled.SymmetricNormBound()) };
        var steps = new EvenSteps(sampler, walls, epsilon, () => Noise);
        if (await LookAsync(lines, scaled.Congruence(lines), steps, blank).ConfigureAwait(false)
            is not var (stencil, verdict))
        {
            return null;
        }

        if (verdict.IsCutShort) return verdict;
        if (verdict.Verdict != Verdict.Nonnegative) return null;

        var edges = new StencilFrame(walls, [.. cone.Axes.Where(axis => axis.IsRay).Select(WithStep)]);
        return await HoldAsync(edges, stencil, steps.Wanted, verdict).ConfigureAwait(false);

        Axis WithStep(Axis ray)
        {
            double step = Math.Min(EvenSteps.ShortStep, steps.StepFor(scaled.QuadraticForm(ray.Direction)));
            return ray with { Step = walls.Room(ray.Direction, 2 * step) / 2 };
        }
    }

    private DenseBlock Columns(IEnumerable<double[]> columns) => DenseBlock.FromColumns(walls.Size, [.. columns]);

    /// <summary>A matrix that was read and still left the sign open is a better model for one more try.</summary>
    private async ValueTask<(Stencil, CurvatureResult)?> LookAsync(
        DenseBlock lines, DenseBlock model, EvenSteps steps, CurvatureResult blank)
    {
        for (int tries = 0; tries < 2; tries++)
        {
            var spectrum = Spectrum.Of(model);
            lines = lines.Times(spectrum.Eigenvectors);
            if (await steps.FindAsync(lines, spectrum.Values).ConfigureAwait(false) is not { } frame) return null;

            // These are the points that chose the steps, so they are free now.
            var stencil = await Stencil.ReadDiagonalAsync(sampler, frame).ConfigureAwait(false);
            (measured, tests) = (null, []);
            if (await MeasureAsync(stencil, blank).ConfigureAwait(false) is { } verdict) return (stencil, verdict);
            if (measured is null) return null;
            model = measured.Value;
        }

        return null;
    }

    private async ValueTask<CurvatureResult?> MeasureAsync(Stencil stencil, CurvatureResult blank)
    {
        int size = stencil.Frame.Count, entries = size * (size - 1) / 2;
        double[] roots = Array.ConvertAll(stencil.Diagonal, entry => Math.Sqrt(entry + epsilon));
        double reach = stencil.Frame.Axes.Zip(roots, (axis, root) => axis.Step * root).Min();
        double[] slopes = [.. stencil.Slopes.Zip(roots, (slope, root) => slope / root)];
        var units = Columns(stencil.Frame.Axes.Zip(roots, (axis, root) => Vectors.Scaled(axis.Direction, 1 / root)));
        var sketch = new LocalQuadratic(units, Doubt: 1, Drift: 0, epsilon) { Slopes = slopes, Test = Stationarity };
        if (settings.StopsAtSlope && Vectors.Norm(sketch.Newton) > Far && sketch.Gain > 1e3 * Noise)
            return Verdicts.CutShort(sketch.WithSlopes(blank) with { Quadratic = sketch, H = Far / 100 });

        var (matrix, least) = (DenseBlock.Identity(size), 1.0);
        var spots = new SpotChecks(size, settings.Seed);
        while (spots.Count < FewestTests)
        {
            if (!await AddTestAsync().ConfigureAwait(false)) return null;
        }

        // The tests are independent of the search's points, so they can judge entries that were fitted to those.
        if (spots.Bound >= SpotChecks.Enough && size > 2 && KnownEntries.Estimate(sampler.Known, sketch) is { } fitted
            && Spectrum.Of(fitted).Values[0] is var floor && Misses(fitted) < floor * Misses(matrix))
        {
            (matrix, least) = (fitted, floor);
            spots.Replace(tests.Select(test => test.Miss(fitted) / floor));
        }

        while (spots.Bound >= SpotChecks.Enough && spots.WouldDo(spots.Count + (2 * entries / 3)))
        {
            if (!await AddTestAsync().ConfigureAwait(false)) return null;
        }

        bool isRead = spots.Bound >= SpotChecks.Enough;
        if (isRead)
        {
            if (await ReadEntriesAsync(stencil, roots).ConfigureAwait(false) is not { } whole) return null;
            matrix = whole;
        }

        while (tests.Count < FewestIfRough && Misfit() is > Rough and < 1.0 / ErrorBounds.Distrust)
        {
            if (!await AddTestAsync().ConfigureAwait(false)) return null;
        }

        double doubt = isRead ? ErrorBounds.Distrust * Misfit() : spots.Bound * least;
        double rounding = 4 * size * Noise / reach / reach;
        var spectrum = Spectrum.Of(matrix);
        double lowest = spectrum.Values[0];
        if (!(lowest > doubt + rounding)) return null;
        for (int k = 0; k < size; k++)
            Vectors.Scale(spectrum.Eigenvectors.Column(k), 1 / Math.Sqrt(spectrum.Values[k]));
        var quadratic = WithOddPart(Misfit());
        if (!isRead && quadratic.DriftToBottom > 0.1)
        {
            // The entries that were not read are even, so the opposite point shows the third derivative alone.
            if (await TestAsync(Vectors.Scaled(tests[0].Coefficients, -1)).ConfigureAwait(false) is not { } opposite)
                return null;
            quadratic = WithOddPart(
                ErrorBounds.Distrust * size * Math.Abs(opposite.Miss(matrix) - tests[0].Miss(matrix)) / 2);
        }

        var read = isRead
            ? blank.ByNesa(ScanOptions, entries, " along the model's eigenvectors") with { Iterations = entries }
            : Verdicts.BySpotChecks(blank, "The diagonal was read along the model's eigenvectors", tests.Count);
        return quadratic.Describe(read, reach);

        async ValueTask<bool> AddTestAsync()
        {
            double[] coefficients = Vectors.Scaled(spots.Next(), reach);
            if (await TestAsync(coefficients).ConfigureAwait(false) is not { } test) return false;
            tests.Add(test);
            spots.Add(test.Miss(matrix) / least);
            return true;
        }

        double Misses(DenseBlock guess) => Vectors.Norm([.. tests.Select(test => test.Miss(guess))]);

        double Misfit() => size * tests.Max(test => Math.Abs(test.Miss(matrix)));

        // A third derivative T adds T·reach/3 to a miss, and T·reach²/6 to a slope.
        LocalQuadratic WithOddPart(double odd) => new(
            units.Times(spectrum.Eigenvectors),
            (doubt + rounding) / lowest,
            3 * odd / reach / Math.Pow(lowest, 1.5),
            epsilon)
        {
            Slopes = spectrum.Eigenvectors.TransposeTimes(slopes),
            Test = Stationarity,
            Misfit = Misfit() / lowest,
            SlopeError = ((odd * reach / 2) + (Math.Sqrt(size) * Noise / reach) + (settings.SlopeDoubt / roots.Min()))
                / Math.Sqrt(lowest),
        };

        async ValueTask<Test?> TestAsync(double[] coefficients)
        {
            double[] step = units.Times(coefficients);
            double value = (await sampler.ValuesAsync([step]).ConfigureAwait(false))[0];
            if (double.IsNaN(value)) return null;
            resolution.Observe([value]);
            double rise = 2 * (value - sampler.Centre - Vectors.Dot(slopes, coefficients));
            return new Test(coefficients, rise + (epsilon * Vectors.Dot(step, step)));
        }
    }

    /// <summary>The whole matrix, scaled to a unit diagonal. Null as soon as NESA finds a negative block.</summary>
    private async ValueTask<DenseBlock?> ReadEntriesAsync(Stencil stencil, double[] roots)
    {
        var seeker = new Seeker(stencil, ScanOptions);
        if (await seeker.NextAsync(epsilon).ConfigureAwait(false) is not null) return null;
        if (seeker.EntriesLeft > 0 || sampler.Failures > 0) return null;
        measured = seeker.Whole().Block!.Value;
        var matrix = measured.Value.Copy();
        matrix.AddToDiagonal(epsilon);
        for (int j = 0; j < roots.Length; j++)
        {
            for (int i = 0; i < roots.Length; i++) matrix[i, j] /= roots[i] * roots[j];
        }

        return matrix;
    }

    /// <summary>
    /// The verdict, if f clearly rises along every edge that leaves a wall, even once the slopes have settled.
    /// </summary>
    private async ValueTask<CurvatureResult?> HoldAsync(
        StencilFrame edges, Stencil lines, double clearRise, CurvatureResult verdict)
    {
        var stencil = await Stencil.ReadDiagonalAsync(sampler, edges).ConfigureAwait(false);
        var (quadratic, slopes) = (verdict.Quadratic!, new Slope[edges.Count]);

        // Where no noise is known, all that the tests missed by may be noise.
        double hidden = clearRise > 1e4 * Noise ? quadratic.Misfit * clearRise : 0;
        var settled = new SettledSlope(sampler, walls, quadratic, Math.Max(Noise, hidden));
        foreach (var (k, edge) in edges.Axes.Index())
        {
            double bend = Math.Abs(stencil.Diagonal[k]), slope = stencil.Slopes[k];
            double error = (clearRise / edge.Step / ErrorBounds.Distrust) + (bend * edge.Step)
                + quadratic.Settling(Math.Max(bend, verdict.Lambda + epsilon));
            slopes[k] = new Slope(slope, error);
            if (slope > -error)
            {
                slopes[k] = await settled.MeasureAsync(edge.Direction, slopes[k], 0, bend, verdict.TypicalSlope)
                    .ConfigureAwait(false);
            }

            if (!(slopes[k] with { Error = slopes[k].Error + settings.RiseDoubt }).IsRising) return null;
        }

        return verdict with
        {
            Slopes = new AxisSlopes(
                new StencilFrame(walls, [.. lines.Frame.Axes, .. edges.Axes]),
                [.. lines.Slopes, .. slopes.Select(slope => slope.Value)],
                [.. lines.Slopes.Select(_ => 0.0), .. slopes.Select(slope => slope.Error)]),
        };
    }

    /// <summary>
    /// A fresh value: twice what it rises beyond the slopes, at these coefficients on the unit steps.
    /// </summary>
    private sealed record Test(double[] Coefficients, double Rise)
    {
        public double Miss(DenseBlock matrix) =>
            (Rise - matrix.QuadraticForm(Coefficients)) / Vectors.Dot(Coefficients, Coefficients);
    }
}
