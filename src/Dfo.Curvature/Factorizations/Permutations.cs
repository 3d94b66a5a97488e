namespace Dfo.Curvature.Factorizations;

/// <summary>Moves vectors between their original order and a pivot order, which lists original indices.</summary>
internal static class Permutations
{
    /// <summary>The entries of x that the order names, in that order.</summary>
    public static double[] Gather(ReadOnlySpan<double> x, ReadOnlySpan<int> order)
    {
        double[] gathered = new double[order.Length];
        for (int i = 0; i < order.Length; i++) gathered[i] = x[order[i]];
        return gathered;
    }

    /// <summary>The inverse of <see cref="Gather"/>. If x is shorter than the order, the rest is zero.</summary>
    public static double[] Scatter(ReadOnlySpan<double> x, ReadOnlySpan<int> order) => Scatter(x, order, order.Length);

    /// <summary>The same, into a vector of the given length.</summary>
    public static double[] Scatter(ReadOnlySpan<double> x, ReadOnlySpan<int> order, int length)
    {
        double[] scattered = new double[length];
        for (int i = 0; i < x.Length; i++) scattered[order[i]] = x[i];
        return scattered;
    }
}
