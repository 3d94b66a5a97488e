using Dfo.Cli.Plots;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Dfo.Cli.Report;

/// <summary>Two linear axes that span the given values.</summary>
internal sealed class Canvas
{
    private const int Cells = 200;

    private readonly ValueScale across, up;

    public Canvas(double[] xs, double[] ys)
    {
        (across, up) = (new ValueScale(xs, isLogarithmic: false), new ValueScale(ys, isLogarithmic: false));
        var bottom = across.Axis(null, ticks: 7);
        bottom.Position = AxisPosition.Bottom;
        Model.Axes.Add(bottom);
        Model.Axes.Add(up.Axis(null, ticks: 8));
        Model.DefaultFontSize = RunPlots.FontSize;
    }

    public PlotModel Model { get; } = Plot.Model();

    public void Dots(IEnumerable<(double X, double Y)> points, OxyColor color, double size)
    {
        var dots = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerSize = size, MarkerFill = color };
        dots.Points.AddRange(Apart(points).Select(point => new ScatterPoint(point.X, point.Y)));
        Model.Series.Add(dots);
    }

    public void Line(IEnumerable<(double X, double Y)> points, OxyColor color)
    {
        var line = new LineSeries { Color = color, StrokeThickness = 2, LineJoin = LineJoin.Round };
        line.Points.AddRange(Apart(points));
        Model.Series.Add(line);
    }

    public void Band(double[] places, double[] lows, double[] highs, OxyColor color)
    {
        var area = new AreaSeries { StrokeThickness = 0, Fill = OxyColor.FromAColor(70, color) };
        area.Points.AddRange(Apart(places.Zip(lows).OrderBy(point => point.First)));
        area.Points2.AddRange(Apart(places.Zip(highs).OrderBy(point => point.First)));
        Model.Series.Add(area);
    }

    public void Label(string text, double x, double y) => Model.Annotations.Add(new TextAnnotation
    {
        Text = text,
        TextPosition = new(across.Height(x), up.Height(y)),
        Offset = new(11, -1),
        StrokeThickness = 0,
        FontWeight = FontWeights.Bold,
    });

    public Html Figure(string name, string caption) =>
        RunPlots.Figure(name, caption, Html.Of(Plot.Svg(Model, RunPlots.Width, RunPlots.Height, name)));

    /// <summary>Points that would overlap are drawn once.</summary>
    private IEnumerable<DataPoint> Apart(IEnumerable<(double X, double Y)> points) => points
        .Select(point => new DataPoint(across.Height(point.X), up.Height(point.Y)))
        .DistinctBy(point => ((int)(across.Share(point.X) * Cells), (int)(up.Share(point.Y) * Cells / 2)));
}
