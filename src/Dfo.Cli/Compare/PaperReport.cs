using System.Text.Json.Nodes;
using Dfo.Cli.Output;
using Dfo.Problems.Comparison;

namespace Dfo.Cli.Compare;

/// <summary>Hare and Royer's Tables 3 to 10, as we measure them.</summary>
internal sealed class PaperReport : CostReport
{
    private readonly PaperGroup[] groups;
    private readonly int[] behindBest;

    public PaperReport(PaperTables tables)
        : base(Variant.Published, "iterations to the first negative block")
    {
        groups = [.. tables.Exact(), .. tables.Approximate()];
        behindBest = tables.OrderedBehindBest();
        Rows.AddRange(groups.SelectMany(group => group.Rows).Distinct());
    }

    /// <summary>The lines for a single step are left out, since they would draw nearly the same picture.</summary>
    protected override IEnumerable<(string Name, IReadOnlyList<CostRow> Rows)> Groups =>
        groups.DistinctBy(group => group.Table).Select(group => ($"Table {group.Table}: {group.Label}", group.Rows));

    public override void Print(TextWriter output)
    {
        output.WriteLine("Percentage of the matrices on which each variant needs the fewest iterations:");
        Columns.Print(output, [
            ["", "matrices", .. Variant.Published.Select(variant => variant.ShortName)],
            .. groups.Select(group => (string[])
            [
                $"Table {group.Table}: {group.Label}", Words.Rounded(Math.Round(group.Matrices, 1)),
                .. Variant.Published.Select((_, k) => Percent(CostRow.WinRate(group.Rows, k))),
            ]),
        ]);
        output.WriteLine();
        output.WriteLine($"Table 10: {behindBest.Sum()} exact and approximate matrices in 4 to 8 variables");
        Columns.Print(output, [
            ["iterations of Ordered beyond the best order", .. behindBest.Select((_, gap) => $"{gap}")],
            ["matrices", .. behindBest.Select(count => $"{count}")],
        ]);
    }

    public override JsonObject ToJson() => new()
    {
        ["tables"] = new JsonArray([.. groups.Select(group => new JsonObject
        {
            ["table"] = group.Table,
            ["group"] = group.Label,
            ["matrices"] = group.Matrices,
            ["cheapestPercent"] = PerVariant(k => CostRow.WinRate(group.Rows, k)),
        })]),
        ["orderedBehindBest"] = Json.Vector(behindBest.Select(count => (double)count)),
    };
}
