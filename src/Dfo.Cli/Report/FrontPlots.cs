using Dfo.Cli.Plots;
using Dfo.Cli.Results;
using OxyPlot;

namespace Dfo.Cli.Report;

/// <summary>A front among the other trials, pair by pair, and each variable along it.</summary>
internal sealed class FrontPlots(RunRecord run, FrontAnswer answer)
{
    private const int MostVariables = 24;

    /// <summary>Trials further than this many spans from the front would squeeze it into a corner.</summary>
    private const double Margin = 0.5;

    private static readonly OxyColor Blue = Plot.Palette[0], Red = Plot.Palette[5], Orange = OxyColor.Parse("#F0CD88");

    private readonly IReadOnlyList<FrontPoint> front = run.Result.Front;

    public static Html Of(RunRecord run) =>
        run.Answer.Front is { } answer && run.Result.Front.Count > 1
            ? new FrontPlots(run, answer).Render()
            : Html.Empty;

    private static Html Key(OxyColor color, string meaning) => ReportPage.Mark("●", color, meaning);

    private Html Render()
    {
        var pairs = from second in Enumerable.Range(0, answer.Labels.Length)
                    from first in Enumerable.Range(0, second)
                    select Pair(first, second);
        var varied = Enumerable.Range(0, run.Names.Length).Where(i => front.Any(one => one.X[i] != front[0].X[i]))
            .ToList();
        string left = varied.Count > MostVariables ? $"The first {MostVariables} variables that change are shown."
            : varied.Count < run.Names.Length ? "The other variables are the same in every design."
            : "";
        var broken = run.Trials.Any(trial => !trial.IsFeasible) ? Key(Orange, "misses a constraint") : Html.Empty;
        return Html.Of($"""
            <h2>The front</h2>
            <div class="key">{Key(Blue, "front")} {Key(Red, "knee")} {Key(ResultPlots.Pale, "other trial nearby")}
            {broken}</div>
            <div class="plots">{Html.Join(pairs)}</div>
            {ResultPlots.Section("Along the front", [.. varied.Take(MostVariables).Select(Along)])}
            <p class="quiet">{left}</p>
            """);
    }

    private Html Pair(int across, int up)
    {
        var (isNearAcross, isNearUp) = (Nearness(across), Nearness(up));
        var trials = run.Trials.Where(trial => isNearAcross(trial.Design) && isNearUp(trial.Design)).ToList();
        var all = trials.Select(trial => trial.Design).Concat(front).Select(Place).ToList();
        var canvas = new Canvas([.. all.Select(place => place.X)], [.. all.Select(place => place.Y)]);
        canvas.Dots(trials.Where(trial => !trial.IsFeasible).Select(trial => Place(trial.Design)), Orange, 2);
        canvas.Dots(trials.Where(trial => trial.IsFeasible).Select(trial => Place(trial.Design)), ResultPlots.Pale, 2);
        return Finish(canvas, Place, $"front-{across + 1}-{up + 1}", answer.Labels[up], answer.Labels[across]);

        (double X, double Y) Place(FrontPoint design) => (design.Objectives[across], design.Objectives[up]);
    }

    private Html Along(int variable) => Finish(
        new Canvas([.. front.Select(one => one.Objectives[0])], [.. front.Select(one => one.X[variable])]),
        design => (design.Objectives[0], design.X[variable]), $"along-{variable + 1}", run.Names[variable],
        answer.Labels[0]);

    private Html Finish(Canvas canvas, Func<FrontPoint, (double, double)> place, string name, string up, string across)
    {
        canvas.Dots(front.Select(place), Blue, 3);
        canvas.Dots([place(answer.Knee)], Red, 5.5);
        return canvas.Figure(name, $"{answer.Title(up)} against {answer.Title(across)}");
    }

    private Func<FrontPoint, bool> Nearness(int objective)
    {
        double low = front.Min(one => one.Objectives[objective]), high = front.Max(one => one.Objectives[objective]);
        return design => Math.Abs(design.Objectives[objective] - ((low + high) / 2)) <= (0.5 + Margin) * (high - low);
    }
}
