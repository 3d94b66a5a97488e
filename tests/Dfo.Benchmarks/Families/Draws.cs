using Dfo.Problems;

namespace Dfo.Benchmarks.Families;

/// <summary>The random parts of generated problems.</summary>
internal static class Draws
{
    /// <summary>A generator for one member of a family, so that members do not depend on each other.</summary>
    public static Random For(int seed, int member) => new(new Random(unchecked(7919 * seed + member)).Next() ^ member);

    public static double Between(this Random random, double low, double high) =>
        low + (high - low) * random.NextDouble();

    /// <summary>Uniform in the logarithm.</summary>
    public static double Size(this Random random, double low, double high) =>
        Math.Exp(random.Between(Math.Log(low), Math.Log(high)));

    public static double Sign(this Random random) => 2 * random.Next(2) - 1;

    /// <summary>Rows R for which |Rx|² couples all variables, with curvatures from 1 up to the condition.</summary>
    public static double[][] Coupling(this Random random, int n, double condition) =>
    [
        .. Formula.Rotation(n, random).ToRowArrays().Select((row, i) =>
            Array.ConvertAll(row, entry => entry * Math.Pow(condition, 0.5 * i / Math.Max(1, n - 1)))),
    ];
}
