using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.Lagrangian;

/// <summary>
/// The slopes of the objective and of the rows near their limits, from one stencil, and which are active.
/// </summary>
internal sealed class Linearization
{
    /// <summary>
    /// A row within this many times its noise of a limit is on it: a search ends a digit or two inside.
    /// </summary>
    private const double BlurredWithin = 6;

    /// <summary>
    /// A slack's scale, in units of the change that a unit step makes in what it stands for. It is large, so that
    /// slacks add next to nothing to the length of a direction, and λ keeps its meaning.
    /// </summary>
    private const double SlackStretch = 30;

    /// <summary>A gain of up to this many times the noise may be left at the end of a search.</summary>
    private const double HiddenWithin = 30;

    private readonly SmoothProgram program;
    private readonly double[] x;
    private readonly Dictionary<int, EntrySlopes> entries = [];

    private Linearization(SmoothProgram program, double[] x, double[] scale) =>
        (this.program, this.x, Scale) = (program, x, [.. scale]);

    public double[] Scale { get; }

    public EntrySlopes Objective => entries[0];

    /// <summary>The active rows that have a normal, and the walls that x lies on.</summary>
    public List<ActiveSide> Sides { get; } = [];

    /// <summary>The active rows whose gradient is lost in its error, or vanishes where they are met.</summary>
    public List<int> Slopeless { get; } = [];

    /// <summary>A row that is broken by more than the tolerance.</summary>
    public int? Broken { get; private set; }

    /// <summary>The scaled distance within which the noise may hide what a constraint holds back.</summary>
    private double NearWithin => entries.Values.Max(entry => entry.Noise / Vectors.Norm(entry.Gradient)) is var blur
        && blur > 1e-9 ? Math.Min(100 * HiddenWithin * blur, 0.05) : 0;

    /// <summary>Null if a value is missing.</summary>
    public static async ValueTask<Linearization?> MeasureAsync(
        SmoothProgram program, double[] x, PointCheckSettings settings, int[] wanted, Combination values,
        Sampler sampler, StencilFrame frame, SlopeCalibration calibration, double[] centre)
    {
        sampler.Forget();
        var stencil = await Stencil.ReadDiagonalAsync(sampler, frame).ConfigureAwait(false);
        if (!Array.TrueForAll(stencil.Diagonal, double.IsFinite)) return null;
        var (result, span) = (new Linearization(program, x, settings.Scale), new AxisSpan(frame));
        foreach (int entry in wanted)
            result.entries[entry] = EntrySlopes.Of(entry, centre, values.Latest!, frame, span, calibration);
        if (!await result.AddSlacksAsync().ConfigureAwait(false)) return null;
        result.Sides.AddRange(ActiveSide.WallsOf(frame, span, result.NearWithin));
        foreach (int entry in wanted.Skip(1))
            result.Classify(entry - 1, result.entries[entry], settings.IsScaleKnown ? 1e-2 : 0);
        result.DropDistant();
        return result;
    }

    /// <summary>
    /// Values with few digits leave a search short of a constraint, by as much as it takes to show a gain. Such a side
    /// stays if it holds the gradient back, and reaching it would gain only a few last digits.
    /// </summary>
    private void DropDistant()
    {
        while (Sides.Exists(side => side.IsDistant))
        {
            var held = new Multipliers(Objective.Gradient, [.. Sides]);
            double noise = Objective.Noise + held.Held.Sum(side => Math.Abs(held.Weight(side)) * side.Blur);
            var worst = Sides.Where(side => side.IsDistant).MaxBy(Excess)!;
            if (Excess(worst) <= HiddenWithin * noise) return;
            Sides.Remove(worst);

            double Excess(ActiveSide side) => held.Weight(side) > ErrorBounds.Distrust * Objective.Error
                ? held.Weight(side) * side.Gap
                : double.PositiveInfinity;
        }
    }

    private void Classify(int row, EntrySlopes measured, double leastSize)
    {
        var limits = program.Rows[row];
        double gap = limits.Gap(measured.Value), blur = limits.Tolerance + (BlurredWithin * measured.Noise);

        // A variable's own size counts too, since a scale of 1 may be only the default.
        double margin = FirstOrder.StationaryWithin * Vectors.Norm([.. measured.Gradient.SkipLast(program.Slacks)
            .Select((slope, i) => slope * Math.Clamp(Math.Abs(x[i]) / Scale[i], leastSize, 1))]);
        bool isDistant = gap > blur + margin;
        if (isDistant && !(gap <= NearWithin * Vectors.Norm(measured.Gradient))) return;
        if (-gap > blur + margin) Broken ??= row;

        int side = limits.Side(measured.Value);
        double[] normal = Vectors.Scaled(measured.Gradient, side);
        double length = Vectors.Normalize(normal);
        double turn = measured.HessianNorm / length * (Math.Abs(gap) + measured.Noise) / length;
        if (!(measured.Error < length / 2 && turn < 0.5))
        {
            if (!isDistant) Slopeless.Add(row);
            return;
        }

        Sides.Add(new ActiveSide(row, normal, side * length)
        {
            IsEquality = limits.Upper - limits.Lower <= limits.Tolerance,
            Gap = gap / length,
            IsDistant = isDistant,
            Measured = measured,
        });
    }

    /// <summary>
    /// Gives each slack a scale and its slopes. A first step finds its rows, which then tell its size.
    /// </summary>
    private async ValueTask<bool> AddSlacksAsync()
    {
        int first = x.Length - program.Slacks;
        var steepness = entries.ToDictionary(pair => pair.Key, pair => Vectors.Norm(pair.Value.Gradient));
        for (int i = first; i < x.Length; i++)
        {
            double size = Math.Max(Math.Abs(x[i]), steepness.Values.Max());
            for (int pass = 0; pass < 2; pass++)
            {
                if (!(size > 0)) size = 1;
                double step = Math.Max(1e-5 * size, 1e-8 * Math.Abs(x[i]));
                if (await program.Source.VectorsAsync([Moved(i, step), Moved(i, -step)]).ConfigureAwait(false)
                    is not [{ } ahead, { } behind])
                {
                    return false;
                }

                double Slope(int entry) => (ahead[entry] - behind[entry]) / (2 * step);
                var own = entries.Keys.Where(entry => entry > 0 && Slope(entry) != 0 && steepness[entry] > 0).ToList();
                size = own.Count == 0 ? Math.Abs(x[i]) : own.Min(entry => steepness[entry] / Math.Abs(Slope(entry)));
                Scale[i] = SlackStretch * (size > 0 ? size : 1);
                foreach (var (entry, measured) in entries) measured.Gradient[i] = Slope(entry) * Scale[i];
            }
        }

        return true;
    }

    private double[] Moved(int variable, double step) =>
        [.. x.Select((value, i) => i == variable ? value + step : value)];
}
