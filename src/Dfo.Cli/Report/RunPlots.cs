using Dfo.Cli.Plots;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Dfo.Cli.Report;

/// <summary>A run's plots against the evaluation's number. Text of the user's stays in their captions.</summary>
internal sealed class RunPlots(RunRecord run)
{
    /// <summary>Two fit side by side on a desk, and one stays legible on a phone.</summary>
    public const int Width = 470, Height = 290, FontSize = 13;

    private const int SmallWidth = 300, SmallHeight = 150;

    // A bound this many explored ranges away would flatten the path.
    private const double FarBound = 50;

    // Dots that would overlap are drawn once, and all variables share this many cells, so that the page stays small.
    private const int CellsForVariables = 60_000;

    public static OxyColor FailureColor => OxyColor.Parse("#C62828");

    public static OxyColor ColorOf(Phase phase) => phase switch
    {
        Phase.Start => OxyColor.Parse("#777777"),
        Phase.Search => Plot.Palette[0],
        Phase.Poll => Plot.Palette[1],
        Phase.Escape => Plot.Palette[3],
        Phase.Yield => Plot.Palette[4],
        _ => Plot.Palette[2],
    };

    public static Html Figure(string name, string caption, Html plot) =>
        Html.Of($"""<figure id="{name}"><figcaption>{caption}</figcaption>{plot}</figure>""");

    /// <summary>The best value so far, in the colour of the phase that was spending.</summary>
    public Html BestValue()
    {
        double[] values = [.. run.Improvements.Select(point => point.Outcome.Value)];
        bool isLogarithmic = values.Length > 0 && values.Min() > 0 && values.Max() > 1000 * values.Min();
        var scale = new ValueScale(values, isLogarithmic);
        var model = Model(scale);
        var lines = Enum.GetValues<Phase>().ToDictionary(phase => phase, phase => Line(ColorOf(phase), 3));
        var improvements = run.Improvements.ToHashSet();
        DataPoint? previous = null;
        foreach (var point in run.Points)
        {
            if ((improvements.Contains(point) ? scale.Height(point.Outcome.Value) : previous?.Y) is not { } height)
                continue;
            Extend(lines[point.Phase].Points, previous ?? new(point.Number - 1, height), new(point.Number, height));
            previous = new(point.Number, height);
        }

        foreach (var line in lines.Values) model.Series.Add(line);
        string feasible = run.Improvements.FirstOrDefault(run.IsFeasible) is not { } first ? "; none is feasible"
            : first == run.Improvements[0] ? ""
            : $"; feasible from evaluation {first.Number}";
        string drawn = double.IsNaN(run.Result.FError) ? "at the best point so far" : "in the luckiest draw so far";
        return Finish(
            model, scale, "best", $"{run.Answer.Label} {drawn}{(isLogarithmic ? " (log scale)" : "")}{feasible}");
    }

    /// <summary>
    /// Every value's distance from the best one, which shows the digits that a plot of the value hides.
    /// </summary>
    public Html Gaps() => Sizes(
        point => run.IsFeasible(point) ? run.Gap(point.Outcome.Value, run.Result.F) : 0, "gaps",
        $"How far each {(run.Successes.All(run.IsFeasible) ? "" : "feasible ")}value is from the best (log scale)");

    public Html Violations() => Sizes(
        point => run.IsFeasible(point) ? 0 : point.Violation, "violations",
        "The most that each infeasible evaluation misses a constraint by (log scale)");

    /// <summary>One variable at the best point so far, among all its trials and between its bounds.</summary>
    public Html Path(int variable)
    {
        var (lower, upper) = run.Bounds(variable);
        double[] trials = [.. run.Points.Select(point => point.X[variable])];
        bool isLogarithmic = run.Notes?.Logarithmic[variable] == true && trials.Min() > 0;
        var explored = new ValueScale(trials, isLogarithmic);
        double[] bounds = [.. ((double[])[lower, upper]).Where(bound =>
            double.IsFinite(bound) && (bound > 0 || !isLogarithmic)
            && Math.Abs(explored.Share(explored.Height(bound))) <= FarBound)];
        var scale = new ValueScale([.. trials, .. bounds], isLogarithmic);

        var model = Plot.Model();
        (model.DefaultFontSize, model.Padding) = (10, new OxyThickness(2, 6, 16, 2));
        model.Axes.Add(EvaluationAxis(null, ticks: 4));
        model.Axes.Add(scale.Axis(null, ticks: 6));
        int columns = (int)Math.Clamp(Math.Sqrt(2.0 * CellsForVariables / run.Names.Length), 10, SmallWidth / 3);
        model.Series.Add(Dots(Heights(run.Successes), scale, OxyColor.Parse("#9DBBD1"), 1.4, columns));
        model.Series.Add(Dots(Heights(run.Failures), scale, FailureColor, 2.5, columns, MarkerType.Cross));
        model.Series.Add(Staircase([.. Heights(run.Improvements)]));
        foreach (double bound in bounds)
            model.Annotations.Add(new LineAnnotation
            {
                Type = LineAnnotationType.Horizontal,
                Y = scale.Height(bound),
                Color = OxyColors.Black,
            });
        return Html.Of(Plot.Svg(model, SmallWidth, SmallHeight, $"variable{variable}"));

        IEnumerable<(int, double)> Heights(IEnumerable<EvaluatedPoint> points) =>
            points.Select(point => (point.Number, scale.Height(point.X[variable])));
    }

    private static LineSeries Line(OxyColor color, double thickness) =>
        new() { Color = color, StrokeThickness = thickness, MinimumSegmentLength = 0.5, LineJoin = LineJoin.Round };

    // Continues the line if it ends where this step begins.
    private static void Extend(List<DataPoint> line, DataPoint from, DataPoint to)
    {
        if (line.Count == 0 || line[^1].X != from.X) line.AddRange([DataPoint.Undefined, from]);
        line.AddRange([new(to.X, from.Y), to]);
    }

    private LineSeries Staircase(List<(int Number, double Height)> steps)
    {
        var line = Line(Plot.Palette[0], 1.8);
        foreach (var (k, step) in steps.Index())
        {
            int end = k + 1 < steps.Count ? steps[k + 1].Number : run.LastNumber;
            line.Points.AddRange([new(step.Number, step.Height), new(end, step.Height)]);
        }

        return line;
    }

    private ScatterSeries Dots(
        IEnumerable<(int Number, double Height)> points, ValueScale scale, OxyColor color, double size, int columns,
        MarkerType marker = MarkerType.Circle)
    {
        var dots = new ScatterSeries { MarkerType = marker, MarkerSize = size, MarkerFill = color };
        if (marker == MarkerType.Cross) (dots.MarkerStroke, dots.MarkerStrokeThickness) = (color, 1.2);
        dots.Points.AddRange(points
            .DistinctBy(point =>
                ((long)point.Number * columns / run.LastNumber, (int)(scale.Share(point.Height) * columns / 3)))
            .Select(point => new ScatterPoint(point.Number, point.Height)));
        return dots;
    }

    private LinearAxis EvaluationAxis(string? title, int ticks)
    {
        double step = Math.Max(1, ValueScale.RoundStep((double)run.LastNumber / ticks));
        return new LinearAxis
        {
            Position = AxisPosition.Bottom,
            Title = title,
            Minimum = 0,
            Maximum = 1.01 * run.LastNumber,
            MajorStep = step,
            MinorStep = step,
            StringFormat = "0",
        }.WithGrid();
    }

    /// <summary>A dot for each evaluation whose size is above 0; nothing if there is none.</summary>
    private Html Sizes(Func<EvaluatedPoint, double> size, string name, string caption)
    {
        var points = run.Successes.Where(point => size(point) > 0).ToList();
        if (points.Count == 0) return Html.Empty;
        var scale = new ValueScale(points.Select(size), isLogarithmic: true);
        var model = Model(scale);
        foreach (var phase in points.GroupBy(point => point.Phase))
        {
            model.Series.Add(Dots(
                phase.Select(point => (point.Number, scale.Height(size(point)))), scale, ColorOf(phase.Key), 2.5,
                Width / 2));
        }

        return Finish(model, scale, name, caption);
    }

    private PlotModel Model(ValueScale scale)
    {
        var model = Plot.Model();
        model.DefaultFontSize = FontSize;
        var axis = scale.Axis(null, ticks: 8);
        model.Axes.Add(EvaluationAxis("evaluations", ticks: 8));
        model.Axes.Add(axis);

        // One margin lines the two plots up, unless values that differ only in late digits need more.
        int longestLabel = axis.LabelFormatter(Math.Floor(scale.Top / axis.MajorStep) * axis.MajorStep).Length;
        model.PlotMargins = new OxyThickness(Math.Max(64, 16 + 8 * longestLabel), double.NaN, 16, double.NaN);
        return model;
    }

    private Html Finish(PlotModel model, ValueScale scale, string name, string caption)
    {
        // A failure has no value, so its mark goes along the top.
        double top = scale.Top - 0.025 * (scale.Top - scale.Bottom);
        model.Series.Add(Dots(
            run.Failures.Select(point => (point.Number, top)), scale, FailureColor, 3.5, Width / 3, MarkerType.Cross));
        foreach (int number in run.Notes?.Escapes ?? [])
            model.Annotations.Add(new LineAnnotation
            {
                Type = LineAnnotationType.Vertical,
                X = number,
                Color = ColorOf(Phase.Escape),
                StrokeThickness = 1.5,
            });
        return Figure(name, caption, Html.Of(Plot.Svg(model, Width, Height, name)));
    }
}
