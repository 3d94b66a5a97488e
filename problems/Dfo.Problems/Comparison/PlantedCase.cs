using System.Globalization;
using static Dfo.Problems.Formula;

namespace Dfo.Problems.Comparison;

/// <summary>What is done to a smooth, well-scaled function to make its curvature hard to measure.</summary>
internal enum Hardship
{
    Smooth,
    Noisy,
    SixDigits,
    BadlyScaled,
    OffsetInF,
    OffsetInX,
    Singular,
}

/// <summary>
/// A random function with a stationary point at <paramref name="X"/>, where the lowest curvature is known.
/// </summary>
/// <param name="Objective">The function.</param>
/// <param name="X">The point.</param>
/// <param name="Lowest">The lowest eigenvalue there before any change of units, which keeps its sign.</param>
internal sealed record PlantedCase(Func<double[], double> Objective, double[] X, double Lowest)
{
    /// <summary>
    /// In 1 to 10 variables: a rotated quadratic with a lowest eigenvalue of ±0.001 to ±1 and others up to 10, plus
    /// waves that begin at the third order, plus a quartic.
    /// </summary>
    public static PlantedCase Create(Hardship hardship, int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 11);
        double lowest = hardship == Hardship.Singular ? 0 : Sign() * LogUniform(1e-3, 1);
        double[] eigenvalues = Entries(n, i => i == 1 ? lowest : LogUniform(Math.Max(lowest, 0.03), 10));
        double[][] axes = Rotation(n, random).ToRowArrays();
        double[][] waves = (Gaussian(n + 1, n, random) * (LogUniform(0.5, 3) / Math.Sqrt(n))).ToRowArrays();
        double[] phases = Entries(n + 1, _ => Math.Tau * random.NextDouble());
        double[] units = Entries(n, _ => hardship == Hardship.BadlyScaled ? LogUniform(1e-3, 1e3) : 1);
        double[] x = Entries(
            n, i => (units[i - 1] * 4 * (random.NextDouble() - 0.5)) + (hardship == Hardship.OffsetInX ? 1e8 : 0));
        double level = hardship == Hardship.OffsetInF ? 1e8 : random.Next(4) == 0 ? 0 : Sign() * LogUniform(0.1, 10);
        double quartic = Sign() * random.NextDouble(), noise = hardship == Hardship.Noisy ? LogUniform(1e-10, 1e-3) : 0;
        return new PlantedCase(Evaluate, x, lowest);

        double Sign() => (2 * random.Next(2)) - 1;

        double LogUniform(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

        double Evaluate(double[] point)
        {
            double[] d = [.. point.Select((entry, i) => (entry - x[i]) / units[i])];
            double quadratic = Dot(eigenvalues, Array.ConvertAll(Times(axes, d), Square)) / 2;
            double value = level + quadratic + quartic * Square(Dot(d, d))
                + Times(waves, d).Zip(phases, BeyondSecondOrder).Sum() + noise * Scatter(point, seed);
            return hardship == Hardship.SixDigits ? Printed(value, 6) : value;
        }
    }

    /// <summary>The value as it reads back from a program that prints this many digits.</summary>
    public static double Printed(double value, int digits) =>
        double.Parse(value.ToString($"e{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public static double BeyondSecondOrder(double t, double phase) =>
        Math.Sin(phase + t) - Math.Sin(phase) * (1 - t * t / 2) - Math.Cos(phase) * t;

    /// <summary>Uniform on [−1, 1), unrelated from point to point, and the same whenever a point is repeated.</summary>
    public static double Scatter(double[] point, int seed)
    {
        ulong hash = (ulong)seed;
        foreach (double entry in point.Append(1))
        {
            hash = (hash ^ BitConverter.DoubleToUInt64Bits(entry)) * 0x9E3779B97F4A7C15;
            hash ^= hash >> 29;
        }

        return Math.ScaleB((long)hash, -63);
    }
}
