using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.Lagrangian;

/// <summary>
/// Each entry's noise and roughness along one line, and one step that suits the slopes of all. Exact values take one
/// table, the same that <see cref="Calibration"/> begins with; noisy or rounded ones take a second, wider one, and
/// those already known to be rounded take only that. At the end of a run, half of the first may do.
/// </summary>
internal sealed class SlopeCalibration(
    IVectorSource source, Combination values, Sampler sampler, NearbyConstraints walls, PointCheckSettings settings)
{
    /// <summary>Slopes with a relative error below this are not worth a wider table.</summary>
    private const double GoodEnough = 1e-6;

    private const double WidestSpan = 0.1;

    private readonly double[] centre = values.Latest[0]!;
    private readonly int axes = StencilFrame.OnTangentCone(walls, 1)!.Count;
    private readonly Dictionary<int, double> scatters = [];
    private Func<int, LineTable> close = null!;
    private Func<int, LineTable>? wide;

    public double H { get; private set; }

    /// <summary>Whether the variables proved far smaller than their scale.</summary>
    public bool IsTiny { get; private set; }

    /// <summary>Reads the close table. False if values are missing.</summary>
    public async ValueTask<bool> StartAsync()
    {
        bool isCoarse = source.Coarseness > 0 && settings.H is null;
        double span = isCoarse
            ? Math.Min(4 * Math.Cbrt(source.Coarseness), WidestSpan)
            : Math.Min(Calibration.NoiseSpan, settings.H ?? 1);
        double[] nodes = isCoarse ? LineTable.FiveNodes : LineTable.SevenNodes;
        span = Math.Max(span, ShortestSpan);
        var tables = settings.IsScaleKnown && !isCoarse
            ? await ReadAsync(span, LineTable.FourNodes).ConfigureAwait(false)
            : null;
        if (tables is null || !Enumerable.Range(0, centre.Length).Select(tables).All(IsExact))
            tables = await ReadAsync(span, nodes).ConfigureAwait(false);
        if (tables is null) return false;
        (close, wide) = (tables, isCoarse ? tables : null);
        return true;
    }

    /// <summary>How far an entry can be from a limit and still prove active, once more is known.</summary>
    public double Reach(int entry) => 100 * Math.Sqrt(axes) * (
        (close(entry).Range * (wide is null ? 1 : Calibration.NoiseSpan / close(0).Span))
        + (source.Rounding(entry) * (close(entry).IsFlat ? 100 : 1)));

    /// <summary>Chooses the step for these entries. False if values are missing.</summary>
    public async ValueTask<bool> ChooseStepAsync(int[] entries)
    {
        if (wide is not null)
        {
            // Noise above the last digit shows in the table's third and fourth differences, and so in its roughness.
            foreach (int entry in entries) scatters[entry] = 0;
            H = BestStep(entries);
            return true;
        }

        await LookCloserAsync(entries).ConfigureAwait(false);
        await NarrowAsync(entries).ConfigureAwait(false);
        foreach (int entry in entries) scatters[entry] = Scatter(close(entry));
        H = close(0).Span;
        int[] noisy = Array.FindAll(entries, IsTooNoisy);
        if (noisy.Length == 0 && settings.H is null) return true;

        bool isFlat = Array.Exists(noisy, entry => close(entry).IsFlat);
        double span = settings.H is { } h
            ? 2 * h
            : Math.Clamp(noisy.Max(WantedSpan), 10 * H, Math.Max(10 * H, WidestSpan));
        wide = await ReadAsync(span, isFlat ? LineTable.SevenNodes : LineTable.FiveNodes).ConfigureAwait(false);
        if (wide is null) return false;

        // A rounded number that was multiplied afterwards shows its steps only as scatter further out.
        foreach (int entry in noisy.Where(entry => close(entry).IsFlat))
        {
            if (wide(entry).Scatter(4) > source.Rounding(entry)) scatters[entry] = wide(entry).Scatter(3);
        }

        H = settings.H ?? BestStep(entries);
        return true;
    }

    /// <summary>What bounds the errors of an entry's differences. At the close span, misfit counts as noise.</summary>
    public ErrorBounds Bounds(int entry) => new(wide?.Invoke(entry).Lipschitz(axes, Noise(entry)) ?? 0, Noise(entry));

    /// <summary>
    /// The size of an entry's second derivative along the line, which sees about 1/√k of the Hessian.
    /// </summary>
    public double Bend(int entry)
    {
        var table = (wide ?? close)(entry);
        return 2 * Math.Sqrt(axes) * Math.Abs(table.Polynomial(2)[2]) / table.Span / table.Span;
    }

    /// <summary>Whether a quadratic fits to nine digits, which noise that matters all but never lets it.</summary>
    private static bool IsExact(LineTable table) =>
        table.Scatter(2) <= (1e-9 * table.Range) + (4 * Roundoff.Epsilon * table.Largest) && !table.IsFlat;

    /// <summary>Four nodes leave one residual, which may be small by chance.</summary>
    private static double Scatter(LineTable table) => table.Nodes.Length == LineTable.FourNodes.Length
        ? (10 * table.Scatter(2)) + (1e-10 * table.Range)
        : table.Scatter(2);

    private double ShortestSpan => 1e3 * sampler.Granularity;

    /// <inheritdoc cref="EntrySlopes.Scatter"/>
    public double Scatter(int entry) => Math.Max(GivenNoise(entry), Calibration.DeviationsInBound * scatters[entry])
        + (2 * Roundoff.Epsilon * (wide ?? close)(entry).Largest);

    private double Noise(int entry) => Math.Max(source.Rounding(entry), Scatter(entry));

    private double KnownNoise(int entry) => Math.Max(source.Rounding(entry), GivenNoise(entry));

    private double GivenNoise(int entry) => entry == 0 ? settings.Noise ?? settings.NoiseEstimate ?? 0 : 0;

    /// <summary>The size of an entry's gradient here or a unit step away.</summary>
    private double Size(int entry, LineTable table)
    {
        double[] terms = table.Polynomial(2);
        double bend = Math.Max(0, Math.Abs(terms[2]) - (2 * Noise(entry))) / table.Span / table.Span;
        return (Math.Sqrt(axes) * Math.Abs(terms[1]) / table.Span) + bend;
    }

    // An entry that no digit of the blackbox enters, and that does not change, has no error.
    private bool IsTooNoisy(int entry) => close(entry).Range + KnownNoise(entry) > 0
        && Noise(entry) > GoodEnough * H * Size(entry, close(entry));

    private double WantedSpan(int entry) => close(entry).Range < 3 * Noise(entry)
        ? WidestSpan
        : 4 * Math.Cbrt(Noise(entry) / Size(entry, close(entry)));

    private double BestStep(int[] entries) => Enumerable.Range(0, 24).Select(k => wide!(0).Span * Math.Pow(2, -k / 2.0))
        .MinBy(step => entries.Sum(entry => RelativeError(entry, step)));

    private double RelativeError(int entry, double step) => Size(entry, wide!(entry)) is > 0 and var size
        ? Bounds(entry).Slope(new Axis([1], step, IsOneSided: false, IsRay: false)) / size
        : 0;

    /// <summary>
    /// What looks like noise may be a smooth function of tiny variables. If so, it vanishes closer in.
    /// </summary>
    private async ValueTask LookCloserAsync(int[] entries)
    {
        for (int looks = 0; looks < 2 && close(0).Span > 1e3 * ShortestSpan; looks++)
        {
            int[] rough = Array.FindAll(entries, entry => close(entry) is var table
                && table.Scatter(2) > Math.Max(1e-3 * table.Range, KnownNoise(entry))
                && table.Scatter(2) > 1e-4 * table.Largest);
            if (rough.Length == 0) return;
            var closer = await ReadAsync(close(0).Span / 1e3, LineTable.SevenNodes).ConfigureAwait(false);
            if (closer is null || !Array.Exists(rough, IsSmoother)) return;
            (close, IsTiny) = (closer, true);

            bool IsSmoother(int entry) =>
                !closer(entry).IsFlat && closer(entry).Scatter(2) < close(entry).Scatter(2) / 30;
        }
    }

    /// <summary>
    /// Across a narrow, curved valley the third derivative spoils slopes even at the close span. A quartic then
    /// explains the scatter, and a shorter step balances it with the rounding.
    /// </summary>
    private async ValueTask NarrowAsync(int[] entries)
    {
        if (close(0).Nodes.Length < LineTable.SevenNodes.Length) return;
        double[] shares = [.. entries.Select(entry => (Table: close(entry), Known: KnownNoise(entry)))
            .Where(pair => pair.Table.Scatter(2) > 100 * Math.Max(pair.Table.Scatter(4), pair.Known))
            .Select(pair => Math.Cbrt(pair.Table.Scatter(4) / pair.Table.Scatter(2)))];
        if (shares.Length == 0) return;
        double span = Math.Max(close(0).Span * Math.Max(shares.Min(), 0.01), ShortestSpan);
        close = await ReadAsync(span, LineTable.SevenNodes).ConfigureAwait(false) ?? close;
    }

    /// <summary>Each entry's table along the line, stepping back from failed evaluations.</summary>
    private async ValueTask<Func<int, LineTable>?> ReadAsync(double span, double[] nodes)
    {
        for (int attempt = 0; attempt < 3 && !sampler.IsOutOfBudget; attempt++, span /= 20)
        {
            var frame = StencilFrame.OnTangentCone(walls, span)!;
            var table = await LineTable.ReadAsync(sampler, frame, settings.Seed, span, nodes).ConfigureAwait(false);
            if (table is null) continue;
            double[][] vectors = [centre, .. values.Latest!];
            return entry => table with { Values = Array.ConvertAll(vectors, vector => vector[entry]) };
        }

        return null;
    }
}
