using Dfo.Curvature;

namespace Dfo.Problems.Comparison;

/// <summary>One way to run NESA.</summary>
internal sealed record Variant(string Name, NesaOptions Options)
{
    /// <summary>Hare and Royer's eight: Build 1 in each order, then Build 2.</summary>
    public static IReadOnlyList<Variant> Published { get; } =
    [
        .. from build in Enum.GetValues<Build>()
           from order in Enum.GetValues<Order>()
           where order != Order.Adaptive
           select new Variant(
               $"build{(int)build}-{order.ToString().ToLowerInvariant()}", new() { Build = build, Order = order }),
    ];

    public static IReadOnlyList<Variant> All { get; } =
        [.. Published, new("adaptive", new() { Order = Order.Adaptive })];

    /// <summary>The name in a column's head or a legend, such as 2-ordered.</summary>
    public string ShortName => Name.Replace("build", "", StringComparison.Ordinal);
}
