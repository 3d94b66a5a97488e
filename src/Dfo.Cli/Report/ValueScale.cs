using Dfo.Cli.Output;
using Dfo.Cli.Plots;
using OxyPlot.Axes;

namespace Dfo.Cli.Report;

/// <summary>
/// A vertical axis that copes with whatever a run gives: one value, values equal to 15 digits, or 1e300.
/// </summary>
internal sealed class ValueScale
{
    private const double Padding = 0.06, NarrowestRelative = 1e-11, Narrowest = 1e-290, Largest = 1e300;

    private readonly bool isLogarithmic;

    /// <summary>Spans the values, which must be positive if the scale is logarithmic.</summary>
    public ValueScale(IEnumerable<double> values, bool isLogarithmic)
    {
        this.isLogarithmic = isLogarithmic;
        double[] heights = [.. values.DefaultIfEmpty(1).Select(Height)];
        double low = heights.Min(), high = heights.Max(), size = Math.Max(Math.Abs(low), Math.Abs(high));
        double room = low == high
            ? (size > 0 ? size / 10 : 1)
            : Math.Max(Padding * (high - low), NarrowestRelative * size);
        (Bottom, Top) = (low - Math.Max(room, Narrowest), high + Math.Max(room, Narrowest));
    }

    public double Bottom { get; }

    public double Top { get; }

    /// <summary>Where a value is drawn.</summary>
    public double Height(double value) =>
        isLogarithmic ? Math.Log10(Math.Clamp(value, double.Epsilon, Largest)) : Math.Clamp(value, -Largest, Largest);

    /// <summary>A height as a share of the axis.</summary>
    public double Share(double height) => (height - Bottom) / (Top - Bottom);

    public LinearAxis Axis(string? title, int ticks)
    {
        double step = RoundStep((Top - Bottom) / ticks);
        if (isLogarithmic && Top - Bottom >= 2) step = Math.Ceiling(step);
        double relativeStep = isLogarithmic ? step : step / Math.Max(Math.Abs(Bottom), Math.Abs(Top));
        int digits = Math.Clamp(2 - (int)Math.Floor(Math.Log10(relativeStep)), 5, 15);
        return new LinearAxis
        {
            Position = AxisPosition.Left,
            Title = title,
            Minimum = Bottom,
            Maximum = Top,
            MajorStep = step,
            MinorStep = step,
            LabelFormatter = height => Words.Rounded(isLogarithmic ? Math.Pow(10, height) : height, digits),
        }.WithGrid();
    }

    /// <summary>The next of 1, 2 and 5 times a power of ten.</summary>
    public static double RoundStep(double least)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
    }
}
