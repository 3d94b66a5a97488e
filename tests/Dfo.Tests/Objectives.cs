using System.Globalization;

namespace Dfo.Tests;

internal static class Objectives
{
    public static double Square(double value) => value * value;

    public static double Rosenbrock(double[] x) =>
        Enumerable.Range(0, x.Length - 1).Sum(i => (100 * Square(x[i + 1] - (x[i] * x[i]))) + Square(1 - x[i]));

    /// <summary>A coupled quadratic with the minimum 0.</summary>
    public static double Bowl(double[] x) =>
        x.Select((value, i) => (i + 1) * Square(value - 1 - (0.3 * x[(i + 1) % x.Length]))).Sum();

    public static void AssertNear(double[] expected, IReadOnlyList<double> actual, double tolerance) =>
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, tolerance));

    /// <summary>A history as text in which every bit counts.</summary>
    public static string[] Rows(MinimizeResult result) => [.. result.History.Select(row => string.Create(
        CultureInfo.InvariantCulture,
        $"{row.Number} {row.Phase} {row.Outcome.Value} "
        + $"{string.Join(' ', row.X.Select(BitConverter.DoubleToInt64Bits))}"))];
}
