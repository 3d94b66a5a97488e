using System.Globalization;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;

namespace Dfo.Cli.Plots;

/// <summary>The look that all plots share, and their export as SVG.</summary>
internal static class Plot
{
    public static readonly XNamespace SvgNamespace = "http://www.w3.org/2000/svg";

    /// <summary>Okabe and Ito's colours, which colour-blind readers can tell apart.</summary>
    public static IReadOnlyList<OxyColor> Palette { get; } =
        [.. "#0072B2 #E69F00 #009E73 #CC79A7 #56B4E9 #D55E00 #555555 #999933".Split(' ').Select(OxyColor.Parse)];

    public static PlotModel Model(string? title = null) => new()
    {
        Title = title,
        TitleFontSize = 14,
        DefaultFont = "Helvetica, Arial, sans-serif",
        Background = OxyColors.White,
        PlotAreaBorderColor = OxyColor.Parse("#999999"),
        Culture = CultureInfo.InvariantCulture,
    };

    public static T WithGrid<T>(this T axis)
        where T : Axis
    {
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = OxyColor.Parse("#E8E8E8");
        axis.TicklineColor = OxyColor.Parse("#999999");
        axis.MinorTickSize = 0;
        axis.AxisTitleDistance = 10;
        return axis;
    }

    /// <summary>
    /// An svg element that can be nested in another, or in a page. The name keeps its identifiers apart from theirs.
    /// </summary>
    public static XElement Svg(PlotModel model, int width, int height, string name)
    {
        var exporter = new SvgExporter
        {
            Width = width,
            Height = height,
            UseVerticalTextAlignmentWorkaround = true,
            TextMeasurer = new RoomyText(),
        };
        var svg = XElement.Parse(exporter.ExportToString(model));
        svg.SetAttributeValue("viewBox", FormattableString.Invariant($"0 0 {width} {height}"));
        foreach (var attribute in svg.Descendants().Attributes("id").Concat(svg.Descendants().Attributes("clip-path")))
            attribute.Value = attribute.Value.Replace("clipPath", $"{name}-clip");
        return svg;
    }

    /// <summary>The viewer chooses the font, so text gets the room that a wide one needs.</summary>
    private sealed class RoomyText() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(0.66 * fontSize * text.Length, 0.9 * fontSize);
    }
}
