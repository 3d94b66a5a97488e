using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// Finds what the user did not give: the noise from the scatter of six close values (after Moré and Wild), the
/// Lipschitz constant from the third and fourth differences of four values further apart, and the step that balances
/// the two.
/// </summary>
internal sealed class Calibration(Sampler sampler, NearbyConstraints walls, PointCheckSettings settings, int axes)
{
    public const double NoiseSpan = 1e-5;
    public const double DeviationsInBound = 4;
    private const int MostTables = 4;

    private Resolution resolution = new();
    private double lastSpan;
    private double scatter = (settings.MeasuredNoise ?? 0) / DeviationsInBound;
    private double curvature = settings.Curvature > 0 ? settings.Curvature.Value : 1;

    /// <summary>
    /// The length over which f changes its character: 1, unless the values show that it is much less.
    /// </summary>
    private double length = 1;

    /// <summary>The evaluations that calibration takes when its first guesses hold.</summary>
    public int UsualCost => (NeedsNoise ? 6 : 0) + (settings.Lipschitz is null ? 4 : 0);

    /// <summary>In the scaled variables: stretching all three arguments of the third derivative bounds it.</summary>
    public double Lipschitz { get; private set; } = (settings.Lipschitz ?? 0) * Math.Pow(sampler.Stretch, 3);

    public double H { get; private set; }

    /// <summary>The narrowest table that was read, if any was.</summary>
    public LineTable? Closest { get; private set; }

    /// <summary>The size of the Hessian by the wide table, whose line sees about 1/√k of it.</summary>
    public double Bend { get; private set; }

    /// <summary>How far from x the estimates hold.</summary>
    public double LongestStep { get; private set; } = settings.Lipschitz is null ? sampler.Extent / 2 : sampler.Extent;

    /// <summary>A bound on the error of a value of this size, beyond the rounding of doubles.</summary>
    public double Noise(double size) =>
        settings.Noise
        ?? Math.Max(KnownNoise(size), DeviationsInBound * scatter);

    /// <summary>False if the values that it needs cannot be had.</summary>
    public async ValueTask<bool> RunAsync()
    {
        bool isFlat = false;
        if (NeedsNoise)
        {
            if (await MeasureNoiseAsync().ConfigureAwait(false) is not { } close) return false;
            isFlat = close.IsFlat;
        }

        if (settings.Lipschitz is null || isFlat)
        {
            if (await MeasureRoughnessAsync(isFlat).ConfigureAwait(false) is not { } wide) return false;
            if (isFlat && !await MeasureHiddenRoundingAsync(wide).ConfigureAwait(false)) return false;
            Bend = 2 * Math.Sqrt(axes) * Math.Abs(wide.Polynomial(2)[2]) / wide.Span / wide.Span;
            if (settings.Lipschitz is null)
                (Lipschitz, LongestStep) = (wide.Lipschitz(axes, ValueError(wide.Largest)), wide.Span);
        }

        H = settings.H ?? ChooseStep();
        return true;
    }

    private bool NeedsNoise => settings is { Noise: null, MeasuredNoise: null };

    private double KnownNoise(double size) =>
        Math.Max(settings.NoiseEstimate ?? 0, Math.Max(sampler.Rounding, resolution.UpTo(size)));

    private double ValueError(double size) => Noise(size) + (2 * Roundoff.Epsilon * size);

    private double ShortestSpan => 1e3 * sampler.Granularity;

    private async ValueTask<LineTable?> MeasureNoiseAsync()
    {
        double span = Math.Max(Math.Min(NoiseSpan, settings.H ?? 1), ShortestSpan);
        if (await ReadAsync(span, LineTable.SevenNodes).ConfigureAwait(false) is not { } table) return null;
        scatter = Scatter(table);
        if (IsFarFromQuadratic(table) && await IsRippleAsync(table).ConfigureAwait(false)) return table;

        // What looks like noise as large as f itself may be a smooth function of tiny variables. If so, it vanishes
        // closer in.
        for (int looks = 0; looks < 2 && IsFarFromQuadratic(table) && table.Span > 1e3 * ShortestSpan; looks++)
        {
            if (await ReadAsync(table.Span / 1e3, LineTable.SevenNodes).ConfigureAwait(false) is not { } closer)
                return null;
            if (closer.IsFlat || closer.Scatter(2) > table.Scatter(2) / 30)
            {
                scatter = Math.Max(scatter, Scatter(closer));
                break;
            }

            (table, scatter, length) = (closer, Scatter(closer), length / 1e3);
        }

        double bend = Math.Abs(table.Polynomial(2)[2]);
        if (bend > 10 * ValueError(table.Largest)) curvature = 2 * bend / table.Span / table.Span;
        return table;
    }

    /// <summary>
    /// A scatter that stays the same further out, on top of a larger trend, is noise, although a close enough look
    /// would find even a fast oscillation smooth, and report its curvature.
    /// </summary>
    private async ValueTask<bool> IsRippleAsync(LineTable close)
    {
        if (IsSmooth(close)) return false;
        var middle = await ReadOnceAsync(Math.Min(100 * close.Span, LongestStep), LineTable.SevenNodes)
            .ConfigureAwait(false);
        if (middle is null || middle.Span < 10 * close.Span || middle.Scatter(4) > 10 * close.Scatter(2)) return false;
        var wide = middle.Range > 3 * close.Range
            ? middle
            : await ReadOnceAsync(Math.Min(0.5, LongestStep), LineTable.FiveNodes).ConfigureAwait(false);
        if (!(wide?.Range > 3 * close.Range)) return false;
        scatter = Math.Max(scatter, Math.Min(Scatter(middle), 3 * middle.Scatter(4)));
        return true;
    }

    /// <summary>
    /// A quartic leaves only two residuals, so it is believed only when it explains what noise almost never lets it.
    /// </summary>
    private static bool IsSmooth(LineTable table) => table.Scatter(2) > 100 * table.Scatter(4);

    private static double Scatter(LineTable table) => IsSmooth(table) ? 3 * table.Scatter(4) : table.Scatter(2);

    private bool IsFarFromQuadratic(LineTable table)
    {
        double misfit = table.Scatter(2);
        bool isCurved = IsSmooth(table) && misfit > 1e-2 * table.Range;
        bool isExplained = misfit <= KnownNoise(0);
        return (isCurved || misfit > 1e-3 * table.Largest) && !isExplained;
    }

    /// <summary>
    /// A table wide enough for the curvature to stand out of the noise, and narrow enough to be nearly quadratic.
    /// </summary>
    private async ValueTask<LineTable?> MeasureRoughnessAsync(bool isFlat)
    {
        double span = FirstSpan(isFlat), factor = 1;
        for (int tables = 1; ; tables++)
        {
            if (await ReadAsync(span, LineTable.FiveNodes).ConfigureAwait(false) is not { } table) return null;
            double next = settings.H is null || table.IsFlat ? Rescaling(table) : 1;
            bool isStuck = next > 1
                ? factor < 1 || table.Span < span / 2 || span >= LongestStep
                : factor > 1 || span < 10 * ShortestSpan;
            if (next == 1 || isStuck || tables == MostTables) return table;
            (factor, span) = (next, Math.Min(table.Span * next, LongestStep));
        }
    }

    private double FirstSpan(bool isFlat)
    {
        if (settings.H is { } h) return Math.Max(2 * h, ShortestSpan);
        double guess = isFlat
            ? 0.05
            : 10 * Math.Cbrt(ValueError(Math.Abs(sampler.Centre)) / curvature / length / length);
        double span = length * Math.Clamp(guess, 1e-3, 0.3);
        return Math.Min(Math.Max(span, 100 * ShortestSpan), LongestStep);
    }

    private double Rescaling(LineTable table)
    {
        double[] terms = Array.ConvertAll(table.Polynomial(4), Math.Abs);
        double error = ValueError(table.Largest), rough = terms[3] + terms[4];
        if (table.IsFlat || (rough <= 10 * error && terms[2] < 100 * axes * error)) return 10;
        return rough > 0.3 * terms[2] && rough > 1e3 * error && table.Span > 1e-4 * length ? 0.1 : 1;
    }

    /// <summary>
    /// Close values were equal although the wide table says that they differ by more than their digits resolve, as when
    /// a rounded number is multiplied afterwards. The steps then show as scatter at a wider span.
    /// </summary>
    private async ValueTask<bool> MeasureHiddenRoundingAsync(LineTable wide)
    {
        double change = Math.Abs(wide.Polynomial(4)[2]) * Math.Pow(NoiseSpan / wide.Span, 2);
        if (change <= 10 * ValueError(wide.Largest)) return true;
        if (await ReadAsync(wide.Span / 3, LineTable.SevenNodes).ConfigureAwait(false) is not { } table) return false;
        double[] levels = [.. table.Values.Distinct().Order()];
        double step = table.IsFlat ? levels.Skip(1).Zip(levels, (a, b) => a - b).DefaultIfEmpty(change).Min() : 0;
        scatter = Math.Max(
            scatter, Math.Max(Math.Min(table.Scatter(2), 2 * table.Scatter(3)), step / DeviationsInBound));
        return true;
    }

    private double ChooseStep()
    {
        double best = Lipschitz > 0
            ? new ErrorBounds(Lipschitz, ValueError(Math.Abs(sampler.Centre))).BestStep(axes)
            : LongestStep;

        // A measured noise includes what the rounding of x does to f. A given one need not, so stay clear of that.
        double shortest = Math.Max(1e-7 * length, 100 * ShortestSpan);
        if (settings.Noise is not null) shortest = Math.Max(shortest, Math.Cbrt(sampler.Granularity));
        return Math.Min(Math.Max(best, shortest), LongestStep);
    }

    private ValueTask<LineTable?> ReadOnceAsync(double span, double[] nodes) =>
        LineTable.ReadAsync(sampler, StencilFrame.OnTangentCone(walls, span)!, settings.Seed, span, nodes);

    /// <summary>Steps back from failed evaluations, and keeps every later step within the span that worked.</summary>
    private async ValueTask<LineTable?> ReadAsync(double span, double[] nodes)
    {
        for (int attempt = 0; attempt < 3 && !sampler.IsOutOfBudget; attempt++, LongestStep = span /= 20)
        {
            var table = await ReadOnceAsync(span, nodes).ConfigureAwait(false);
            if (table is null) continue;

            // The huge values of a table that proved too wide would pass their coarse last digits on to every later
            // one.
            if (table.Span < lastSpan && table.Values.Distinct().Count() == nodes.Length) resolution = new Resolution();
            resolution.Observe(table.Values);
            (lastSpan, Closest) = (table.Span, Closest?.Span < table.Span ? Closest : table);
            return table;
        }

        return null;
    }
}
