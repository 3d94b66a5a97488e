using Dfo.Cli.Input;
using Dfo.Cli.Plots;
using OxyPlot;
using OxyPlot.Annotations;

namespace Dfo.Cli.Report;

/// <summary>
/// Plots of what a run found: a fit beside its data, and the ends of several starts. Names stay in captions.
/// </summary>
internal static class ResultPlots
{
    private const int MostExperiments = 24;

    public static readonly OxyColor Pale = OxyColor.Parse("#9DBBD1"), Dark = OxyColor.Parse("#333333");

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

    public static Html Section(string title, params Html[] figures) =>
        Html.Of($"""<h2>{title}</h2><div class="plots">{Html.Join(figures)}</div>""");
}
