using System.Globalization;
using System.Text.Json.Nodes;
using CsvHelper;
using Dfo.Cli.Output;
using Dfo.Cli.Plots;
using Dfo.Curvature;
using Dfo.Problems.Comparison;
using Dfo.Text;

namespace Dfo.Cli.Compare;

/// <summary>The outcome of a comparison, as a table, JSON, CSV and a profile.</summary>
internal class CostReport(IReadOnlyList<Variant> variants, string measure)
{
    private const string CsvHeader =
        "subject,n,variables,h,tolerance,variant,reached,iterations,evaluations,best,median,worst";

    public List<CostRow> Rows { get; } = [];

    public List<string> Notes { get; } = [];

    /// <summary>The evaluations really made, for all variants together; null for matrices.</summary>
    public int? Paid { get; set; }

    /// <summary>Why rows are missing, if any are.</summary>
    public StopReason? Stop { get; private set; }

    /// <summary>The rows that count, in the groups that are summed and drawn apart.</summary>
    protected virtual IEnumerable<(string Name, IReadOnlyList<CostRow> Rows)> Groups =>
        Rows.Where(row => row.IsContest)
            .GroupBy(GroupOf)
            .Select(group => (group.Key, (IReadOnlyList<CostRow>)[.. group]));

    public void End(StopReason reason, string note)
    {
        Stop = reason;
        Notes.Add(note);
    }

    public virtual void Print(TextWriter output)
    {
        if (Rows.Count > 0) PrintRows(output);
        foreach (var (name, rows) in Groups.Where(group => group.Rows.Count > 1))
        {
            output.WriteLine();
            Columns.Print(output, [
                [$"{name}, {rows.Count} cases", "total", "reached", "cheapest, %"],
                .. variants.Select((variant, k) => (string[])
                [
                    variant.Name, $"{Total(rows, k)}", $"{Reached(rows, k)}", Percent(CostRow.WinRate(rows, k)),
                ]),
            ]);
        }

        if (Rows.Count > 0 && (Paid is not null || Notes.Count > 0)) output.WriteLine();
        if (Paid is { } paid) output.WriteLine($"Evaluations paid for, by all variants together: {paid}.");
        Notes.ForEach(note => output.WriteLine(Excerpt.OneLine(note)));
    }

    public virtual JsonObject ToJson() => new()
    {
        ["measure"] = measure,
        ["variants"] = Json.Strings(variants.Select(variant => variant.Name)),
        ["cases"] = new JsonArray([.. Rows.Select(ToJson)]),
        ["summary"] = new JsonArray([.. Groups.Select(group => new JsonObject
        {
            ["group"] = group.Name,
            ["cases"] = group.Rows.Count,
            ["total"] = PerVariant(k => Total(group.Rows, k)),
            ["reached"] = PerVariant(k => Reached(group.Rows, k)),
            ["cheapestPercent"] = PerVariant(k => CostRow.WinRate(group.Rows, k)),
        })]),
        ["evaluations"] = Paid,
        ["stop"] = Stop is { } stop ? Words.Of(stop) : null,
        ["notes"] = Json.Strings(Notes),
    };

    public string ToCsv()
    {
        var text = new StringWriter();
        var layout = new CsvWriterOptions { NewLine = "\n", HasHeader = false };
        using (var csv = CsvWriter.Create(text, layout, leaveOpen: true))
        {
            csv.WriteRecord((ReadOnlySpan<string>)CsvHeader.Split(','));
            foreach (var row in Rows)
            {
                foreach (var (variant, cost) in variants.Zip(row.Costs))
                    csv.WriteRecord((ReadOnlySpan<string>)Cells(row, variant, cost));
            }
        }

        return text.ToString();
    }

    public string ToSvg() => DataProfile.ToSvg(
        [.. Groups.DefaultIfEmpty((Name: "nothing was found beyond the diagonal", Rows: []))
            .Select(group => Profile(group.Name, group.Rows))]);

    protected static string Percent(double value) => value.ToString("f1", CultureInfo.InvariantCulture);

    protected JsonObject PerVariant(Func<int, JsonNode?> value) =>
        new(variants.Select((variant, k) => KeyValuePair.Create(variant.Name, value(k))));

    private static long Total(IEnumerable<CostRow> rows, int k) => rows.Sum(row => (long)row.Costs[k].Amount);

    private static int Reached(IEnumerable<CostRow> rows, int k) => rows.Count(row => row.Costs[k].Reached);

    private static string[] Cells(CostRow row, Variant variant, Cost cost) =>
    [
        row.Subject, $"{row.N}", $"{row.Mixing}", Cell(row.H), Cell(row.Tolerance), variant.Name,
        cost.Reached ? "true" : "false", $"{cost.Iterations}", $"{cost.Evaluations}",
        $"{row.Permutations?.Best}", $"{row.Permutations?.Median}", $"{row.Permutations?.Worst}",
    ];

    private static string Cell(double? value) => value is { } number ? NumberText.Format(number) : "";

    private static string GroupOf(CostRow row) => Describe(row, Words.Of(row.Mixing.Kind));

    private static string Describe(CostRow row, string mixing) => row switch
    {
        { Tolerance: { } tolerance } => $"to {Words.Rounded(tolerance)}",
        { Costs: [{ Iterations: null }, ..] } => "to the stop",
        { H: { } h } => $"{mixing}, h = {Words.Rounded(h)}",
        _ => mixing,
    };

    /// <summary>The default variant comes first, so that it is drawn boldest.</summary>
    private DataProfile Profile(string title, IReadOnlyList<CostRow> rows)
    {
        var curves =
            from variant in variants.Index()
            orderby variant.Item.Options != new NesaOptions()
            let costs = rows.Select(row => row.Costs[variant.Index])
            select new ProfileCurve(
                variant.Item.ShortName,
                [.. costs.Select(cost => cost.Reached ? cost.Amount : double.PositiveInfinity)]);
        return new DataProfile(title, measure, [.. curves]) { ShareLabel = "cases, %" };
    }

    private void PrintRows(TextWriter output)
    {
        string ordersHead = Rows.Exists(row => row.Permutations is not null) ? "iterations of all orders" : "";
        string key = Rows.Exists(row => row.Costs.Any(cost => !cost.Reached)) ? " (in brackets: not reached)" : "";
        output.WriteLine($"{char.ToUpperInvariant(measure[0])}{measure[1..]}{key}:");
        Columns.Print(output, [
            ["", "n", "", .. variants.Select(variant => variant.ShortName), ordersHead],
            .. Rows.Select(row => (string[])
            [
                Excerpt.OneLine(row.Subject), $"{row.N}", Describe(row, $"{row.Mixing}"),
                .. row.Costs.Select(cost => cost.Reached ? $"{cost.Amount}" : $"({cost.Amount})"),
                row.Permutations is { } orders ? $"{orders.Best} to {orders.Worst}, median {orders.Median}" : "",
            ]),
        ]);
    }

    private JsonObject ToJson(CostRow row) => new()
    {
        ["subject"] = row.Subject,
        ["n"] = row.N,
        ["variables"] = $"{row.Mixing}",
        ["h"] = Json.Number(row.H),
        ["tolerance"] = Json.Number(row.Tolerance),
        ["reached"] = PerVariant(k => row.Costs[k].Reached),
        ["iterations"] = PerVariant(k => row.Costs[k].Iterations),
        ["evaluations"] = PerVariant(k => row.Costs[k].Evaluations),
        ["permutations"] = row.Permutations is { } orders
            ? new JsonObject { ["best"] = orders.Best, ["median"] = orders.Median, ["worst"] = orders.Worst }
            : null,
    };
}
