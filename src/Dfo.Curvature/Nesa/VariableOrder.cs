namespace Dfo.Curvature.Nesa;

/// <summary>
/// The permutations of Hare and Royer's section 2.3. The sorts are stable, which breaks ties by index.
/// </summary>
internal static class VariableOrder
{
    public static int[] Of(NesaOptions options, double[] diagonal)
    {
        if (options.Permutation is { } given) return [.. given];
        var indices = Enumerable.Range(0, diagonal.Length);
        return options.Order switch
        {
            Order.S2Lde or Order.Adaptive => [.. indices.OrderBy(i => diagonal[i])],
            Order.L2Sde => [.. indices.OrderByDescending(i => diagonal[i])],
            Order.Ide => Interlace([.. indices.OrderBy(i => diagonal[i])]),
            _ => [.. indices],
        };
    }

    private static int[] Interlace(int[] sorted) =>
        [.. sorted.Select((_, k) => k % 2 == 0 ? sorted[k / 2] : sorted[^((k / 2) + 1)])];
}
