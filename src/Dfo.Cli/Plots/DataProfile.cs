using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Dfo.Cli.Plots;

/// <summary>A contestant's cost on each problem; +∞ where it failed.</summary>
internal sealed record ProfileCurve(string Name, IReadOnlyList<double> Costs);

/// <summary>Moré and Wild's data profile: the share of problems that each contestant solves within a cost.</summary>
internal sealed record DataProfile(string Title, string CostLabel, IReadOnlyList<ProfileCurve> Curves)
{
    private const int Width = 600, Height = 350, PanelsPerRow = 2;
    private static readonly LineStyle[] Dashes = [LineStyle.Solid, LineStyle.Dash, LineStyle.Dot];

    /// <summary>Where the axis ends; by default just past the largest finite cost.</summary>
    public double? MaxCost { get; init; }

    public string ShareLabel { get; init; } = "problems solved, %";

    /// <summary>One SVG document with a panel for each profile. The first curve is drawn boldest and on top.</summary>
    public static string ToSvg(params IReadOnlyList<DataProfile> profiles)
    {
        int width = Width * Math.Min(PanelsPerRow, profiles.Count);
        int height = Height * ((profiles.Count - 1) / PanelsPerRow + 1);
        var panels = profiles.Select((profile, k) => new XElement(
            Plot.SvgNamespace + "g",
            new XAttribute("transform", $"translate({Width * (k % PanelsPerRow)} {Height * (k / PanelsPerRow)})"),
            Plot.Svg(profile.Model(), Width, Height, $"panel{k}").Elements()));
        var document = new XElement(
            Plot.SvgNamespace + "svg",
            new XAttribute("width", width),
            new XAttribute("height", height),
            new XAttribute("viewBox", $"0 0 {width} {height}"),
            panels.ToList());
        return document + "\n";
    }

    private PlotModel Model()
    {
        double end = MaxCost ?? 1.05 * Curves.SelectMany(curve => curve.Costs).Where(double.IsFinite).Append(1).Max();
        var model = Plot.Model(Title);
        model.Axes.Add(new LinearAxis
        {
            Position = AxisPosition.Bottom,
            Title = CostLabel,
            Minimum = 0,
            Maximum = end,
        }.WithGrid());
        model.Axes.Add(new LinearAxis
        {
            Position = AxisPosition.Left,
            Title = ShareLabel,
            Minimum = 0,
            Maximum = 102,
            MajorStep = 20,
        }.WithGrid());
        model.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.RightTop,
            LegendLineSpacing = 6,
            LegendItemOrder = LegendItemOrder.Reverse,
        });
        for (int k = Curves.Count - 1; k >= 0; k--) model.Series.Add(Steps(k, end));
        return model;
    }

    private LineSeries Steps(int k, double end)
    {
        var series = new LineSeries
        {
            Title = Curves[k].Name,
            Color = Plot.Palette[k % Plot.Palette.Count],
            LineStyle = Dashes[k / Plot.Palette.Count % Dashes.Length],
            StrokeThickness = k == 0 ? 3 : 1.5,
            MinimumSegmentLength = 0,
            Points = { new(0, 0) },
        };
        double share = 0;
        foreach (double cost in Curves[k].Costs.Where(cost => cost <= end).Order())
        {
            series.Points.Add(new(cost, share));
            series.Points.Add(new(cost, share += 100.0 / Curves[k].Costs.Count));
        }

        series.Points.Add(new(end, share));
        return series;
    }
}
