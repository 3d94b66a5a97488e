using Dfo.Cli.Input;
using Dfo.Cli.Plots;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Dfo.Cli.Report;

/// <summary>
/// Plots of what a run found: a fit beside its data, and the ends of several starts. Names stay in captions.
/// </summary>
internal static class ResultPlots
{
    private const int Cells = 200, MostExperiments = 24;

    private static readonly OxyColor Pale = OxyColor.Parse("#9DBBD1"), Dark = OxyColor.Parse("#333333");

    public static Html Fit(RunRecord run)
    {
        if (run.Result.Fit is not { Residuals: var residuals }) return Html.Empty;
        var data = run.Answer.Data;
        var experiments = Enumerable.Range(0, residuals.Count).GroupBy(row => data?.Experiments?[row]);
        return Section("The fit", [.. experiments.Take(MostExperiments).SelectMany((rows, k) =>
            Experiment([.. rows], run.Result.Fit, data, rows.Key is null ? "" : $"{rows.Key}: ", k > 0
                ? $"-{k + 1}"
                : ""))]);
    }

    public static Html Minima(RunRecord run)
    {
        if (run.Result.Minima is not [_, ..] ends) return Html.Empty;
        var values = new Canvas([0.6, ends.Count + 0.4], [.. ends.Select(end => end.F)]);
        values.Model.Axes[0].MajorStep = Math.Ceiling(values.Model.Axes[0].MajorStep);
        values.Dots(ends.Select((end, k) => (k + 1.0, end.F)), Plot.Palette[0], 5);
        var ranking = values.Figure("ranking", $"{run.Answer.Label} at each end, best first");
        if (run.Names.Length < 2) return Section("The minima", ranking);

        // The two variables that tell the ends apart best, as a share of the range that was explored.
        int[] shown = [.. Enumerable.Range(0, run.Names.Length).OrderByDescending(i =>
            Range(ends.Select(end => end.X[i])) / (Range(run.Points.Select(point => point.X[i])) + double.Epsilon))
                .Take(2).Order()];
        var trials = run.Points.Select(point => (point.X[shown[0]], point.X[shown[1]])).ToList();
        var places = ends.Select(end => (end.X[shown[0]], end.X[shown[1]])).ToList();
        var map = new Canvas(
            [.. trials.Concat(places).Select(p => p.Item1)], [.. trials.Concat(places).Select(p => p.Item2)]);
        map.Dots(trials, Pale, 1.5);
        map.Dots(places, Plot.Palette[5], 5);
        foreach (var (k, (x, y)) in places.Take(20).Index()) map.Label($"{k + 1}", x, y);
        return Section("The minima", ranking, map.Figure(
            "map", $"The numbered ends among all trials: {run.Names[shown[1]]} against {run.Names[shown[0]]}"));

        static double Range(IEnumerable<double> values) =>
            values.DefaultIfEmpty().Max() - values.DefaultIfEmpty().Min();
    }

    /// <summary>These rows' predictions beside their measurements, and their residuals.</summary>
    private static Html[] Experiment(int[] rows, FitResult fit, Measurements? data, string label, string id)
    {
        var all = fit.Residuals;
        double[] places = Array.ConvertAll(rows, row => data?.Along?.Values[row] ?? (row - rows[0] + 1.0));
        double[] residuals = Array.ConvertAll(rows, row => all[row]);
        string against = data?.Along?.Name ?? "row";
        var misses = new Canvas(places, [.. residuals, 0]);
        misses.Model.Annotations.Add(new LineAnnotation { Type = LineAnnotationType.Horizontal, Y = 0, Color = Dark });
        misses.Dots(places.Zip(residuals), Plot.Palette[0], 2.5);
        string scaled = data?.Sigma is null ? "" : ", over sigma";
        var second =
            misses.Figure($"residuals{id}", $"{label}Residuals (predicted − measured{scaled}) against {against}");
        if (data is null) return [second];

        double[] measured = Array.ConvertAll(rows, row => data.Measured[row]);
        double[] predicted = Array.ConvertAll(rows, row => data.Predicted(row, all[row]));
        int[] banded = fit.Band?.All(double.IsFinite) == true ? rows : [];
        double[] lows = Array.ConvertAll(banded, row => data.Predicted(row, all[row] - (2 * fit.Band![row])));
        double[] highs = Array.ConvertAll(banded, row => data.Predicted(row, all[row] + (2 * fit.Band![row])));
        var both = new Canvas(places, [.. measured, .. predicted, .. lows, .. highs]);
        if (banded is not []) both.Band(places, lows, highs, Plot.Palette[1]);
        against += banded is [] ? "" : ", shaded within two standard errors";
        both.Line(places.Zip(predicted).OrderBy(point => point.First), Plot.Palette[1]);
        both.Dots(places.Zip(measured), Dark, 2.5);
        return [both.Figure($"fit{id}", $"{label}Measured (dots) and predicted (line) against {against}"), second];
    }

    private static Html Section(string title, params Html[] figures) =>
        Html.Of($"""<h2>{title}</h2><div class="plots">{Html.Join(figures)}</div>""");

    /// <summary>Two linear axes that span the given values.</summary>
    private sealed class Canvas
    {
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
}
