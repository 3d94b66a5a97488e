using Dfo.Cli.Output;
using Dfo.Text;

namespace Dfo.Cli.Results;

/// <summary>A front in the user's terms: a few of its designs, its knee, and the exchange rates there.</summary>
internal sealed class FrontAnswer(Answer answer)
{
    private const int MostDesigns = 9, MostVariables = 6;

    /// <summary>
    /// As a share of the front's extents. A design closer than this to one that is shown adds nothing.
    /// </summary>
    private const double Alike = 0.02;

    private readonly MinimizeResult result = answer.Result;

    public string[] Labels { get; } = [.. answer.Result.Objectives.Select(text => Excerpt.OneLine(text.Trim()))];

    public FrontPoint Knee =>
        result.Front.FirstOrDefault(design => design.X.SequenceEqual(result.X)) ?? result.Front[0];

    public string Summary => result.Front.Count > 1
        ? $"The front has {result.Front.Count} designs. Its knee has {Values}."
        : result is { Stop: StopReason.Converged, Message.Length: > 0 }
            ? $"The objectives do not conflict: one design has the best {Values}."
        : $"So far one design is the best in every objective, with {Values}.";

    /// <summary>
    /// What it costs in the first objective to improve each of the others; null if that is not known.
    /// </summary>
    public string? Exchange
    {
        get
        {
            string[] rates = [.. result.Exchange.Index().Where(rate => double.IsFinite(rate.Item)).Select(rate =>
                $"{Amount(1, rate.Index + 1)} {(result.Maximized[rate.Index + 1] ? "more" : "less")} "
                + $"{Labels[rate.Index + 1]} costs "
                + (rate.Item > 0 ? $"{Amount(rate.Item, 0)} in {Labels[0]}" : $"nothing in {Labels[0]} at first"))];
            string basis = result.IsExchangeEstimated ? ", as estimated from nearby designs" : "";
            return rates is [] ? null : $"At the knee, {Listing.Of(rates)}{basis}.";
        }
    }

    /// <summary>What the verdict and the prices are about, if there are any.</summary>
    public string? Scope => result.Curvature is not { Evidence.Length: > 0 } ? null
        : result.Front.Count == 1 ? "That verdict is about a weighted sum of the objectives."
        : $"That verdict and the prices are about {Labels[0]} at the knee, with {Listing.Of(Labels.Skip(1))} no worse.";

    /// <summary>The ends, the knee, and the designs that lie furthest from those.</summary>
    public Table Table()
    {
        var front = result.Front.Count > 1 ? result.Front : [];
        var ends = Enumerable.Range(0, front.Count > 0 ? Labels.Length : 0).Select(Best).ToList();
        var shown = ends.Concat(front.Count > 0 ? [Knee] : []).Distinct().ToList();
        double[] spans = [.. ends.Select((_, i) =>
            front.Max(one => one.Objectives[i]) - front.Min(one => one.Objectives[i]) + double.Epsilon)];
        while (shown.Count < MostDesigns && front.MaxBy(Clearance) is { } next && Clearance(next) > Alike)
            shown.Add(next);
        int[] variables = [.. Enumerable.Range(0, answer.Names.Length)
            .Where(i => answer.Names.Length <= MostVariables && !Labels.Contains(answer.Names[i]))];
        string[] header = ["front", .. Labels.Concat(variables.Select(i => answer.Names[i])).Select(Title)];
        return new("front", header, [.. front.Where(shown.Contains).Select(design => (string[])
        [
            string.Join(", ", Remarks(design)), .. design.Objectives.Select((value, i) => Shown(value, spans[i])),
            .. variables.Select(i => Words.Rounded(design.X[i])),
        ])]);

        double Clearance(FrontPoint design) => shown.Min(other =>
            spans.Select((span, i) => Math.Abs(design.Objectives[i] - other.Objectives[i]) / span).Max());

        IEnumerable<string> Remarks(FrontPoint design) => Labels.Index().Where(label => ends[label.Index] == design)
            .Select(label => $"{(result.Maximized[label.Index] ? "most" : "least")} {label.Item}")
            .Concat(design == Knee ? ["knee"] : []);
    }

    /// <summary>A name with its unit.</summary>
    public string Title(string name) =>
        answer.Units?.GetValueOrDefault(name) is { Length: > 0 } unit ? $"{name} ({Excerpt.OneLine(unit)})" : name;

    private string Values => Listing.Of(
        Labels.Zip(Knee.Objectives, (label, value) => $"{label} = {answer.Units.Beside(Words.Rounded(value), label)}"));

    private static string Shown(double value, double span) =>
        Words.Rounded(value, 4 + (int)Math.Clamp(Math.Ceiling(Math.Log10(Math.Abs(value) / span)), 0, 11));

    private FrontPoint Best(int objective) =>
        result.Front.MinBy(design => (result.Maximized[objective] ? -1 : 1) * design.Objectives[objective])!;

    private string Amount(double value, int objective) =>
        answer.Units.Beside(Words.Rounded(value, 3), Labels[objective]);
}
