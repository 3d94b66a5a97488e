using Dfo.Cli.Plots;
using Dfo.Cli.Results;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Dfo.Cli.Report;

/// <summary>The report's part about tolerances: the yield, and each limited quantity against its limits.</summary>
internal static class YieldSection
{
    public static Html Of(RunRecord run)
    {
        if (run.Result.Yield is not { } yield) return Html.Empty;
        var answer = new YieldAnswer(yield);
        var tables = answer.Tables(run.Names, null).Where(table => table.Rows.Count > 0).Select(AnswerSection.Layout);
        return Html.Of($"""
            <h2>Yield</h2>
            <p id="yield">{answer.Design(run.Answer.Label, run.Result.F)} {answer.Advice}</p>
            <div class="tables">{Html.Join(tables)}</div>
            <p class="quiet">{yield.Message}</p>
            <div class="plots">{Html.Join(yield.Constraints.Select(Distribution))}</div>
            """);
    }

    private static Html Distribution(ConstraintYield limit, int index)
    {
        if (limit.Histogram is not { } bins) return Html.Empty;
        var across = new ValueScale([bins.Low, bins.High, .. bins.Limits], isLogarithmic: false);
        var model = Plot.Model();
        var bottom = across.Axis(null, ticks: 7);
        bottom.Position = AxisPosition.Bottom;
        model.Axes.Add(bottom);
        model.Axes.Add(new LinearAxis { Minimum = 0, MaximumPadding = 0.05, Title = "% of parts" }.WithGrid());
        model.DefaultFontSize = RunPlots.FontSize;
        var bars = new RectangleBarSeries { StrokeThickness = 0 };
        double width = (bins.High - bins.Low) / bins.Passing.Length;
        foreach (var (k, (passing, failing)) in bins.Passing.Zip(bins.Failing).Index())
        {
            double left = across.Height(bins.Low + (k * width)), right = across.Height(bins.Low + ((k + 0.92) * width));
            if (passing > 0) bars.Items.Add(new(left, 0, right, 100 * passing) { Color = Plot.Palette[0] });
            if (failing > 0)
                bars.Items.Add(new(left, 100 * passing, right, 100 * (passing + failing)) { Color = Plot.Palette[5] });
        }

        model.Series.Add(bars);
        foreach (double value in bins.Limits)
        {
            model.Annotations.Add(
                new LineAnnotation
                {
                    Type = LineAnnotationType.Vertical,
                    X = across.Height(value),
                    Color =
                    OxyColors.Black
                });
        }

        string name = $"limit-{index + 1}";
        return RunPlots.Figure(
            name, $"{limit.Text}: {YieldAnswer.Percent(limit.Yield)} pass (blue); the dashes mark the limit",
            Html.Of(Plot.Svg(model, RunPlots.Width, RunPlots.Height, name)));
    }
}
