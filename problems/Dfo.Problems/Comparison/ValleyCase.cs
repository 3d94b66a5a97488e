using System.Globalization;
using Dfo.Curvature;
using Dfo.Curvature.Factorizations;

namespace Dfo.Problems.Comparison;

/// <summary>What holds a valley's minimum.</summary>
internal enum ValleyKind
{
    Free,
    Bound,
    Curved,
}

/// <summary>
/// A seeded narrow valley whose minimum, price and gain are known. Its curvatures span a condition of 1e2 to 1e10. A
/// bound or a paraboloid may hold it, and its floor then lies on that limit.
/// </summary>
internal sealed class ValleyCase
{
    private readonly double[][] axes;
    private readonly double[] curvatures, couplings;
    private readonly double bend, quartic;
    private readonly bool isBent;

    /// <param name="kind">What holds the minimum.</param>
    /// <param name="seed">Chooses all else.</param>
    /// <param name="digits">The significant digits of the outputs; 0 leaves them exact.</param>
    public ValleyCase(ValleyKind kind, int seed, int digits = 0)
    {
        var random = new Random(new Random(seed).Next() ^ seed);
        int free = random.Next(2, 7), n = kind == ValleyKind.Free ? free : free + 1;
        (Kind, Digits, Condition) = (kind, digits, Size(1e2, 1e10));
        double softest = Size(0.01, 1);
        curvatures = [.. Enumerable.Range(0, free).Select(k =>
            softest * Math.Pow(Condition, k == 0 ? 0 : k == 1 ? 1 : random.NextDouble()))];

        // The last axis is the limit's outward normal.
        axes = kind == ValleyKind.Bound
            ? [.. Formula.Rotation(free, random).ToRowArrays().Select(row => row.Append(0).ToArray()),
                Vectors.Unit(n, free)]
            : Formula.Rotation(n, random).ToRowArrays();
        Minimum = [.. Enumerable.Range(0, n).Select(_ => (10 * random.NextDouble()) - 5)];
        Least = random.Next(4) == 0 && digits == 0 ? 0 : Size(0.1, 10);
        Price = kind == ValleyKind.Free ? 0 : Size(0.3, 3);
        bend = kind == ValleyKind.Curved ? Size(0.1, 1) : 0;
        quartic = random.Next(2) * 0.05 * softest;

        // The floor leaves the limit at a right angle, or aslant in a line, or aslant and bent like the limit.
        int slant = random.Next(3);
        couplings = Array.ConvertAll(curvatures, _ => slant == 0 ? 0 : random.NextDouble() - 0.5);
        isBent = slant == 2;
        double[] floor = Vectors.Scaled(Vectors.Unit(free, 0), Size(0.01, isBent || slant == 0 || bend == 0 ? 3 : 0.5));
        for (int sweep = 0; sweep < 100 && !isBent; sweep++)
        {
            double sag = Sag(floor);
            for (int k = 1; k < free; k++) floor[k] = couplings[k] * sag;
        }

        OnFloor = PointAt(floor, depth: 0);
        Start = PointAt(Array.ConvertAll(curvatures, _ => (2 * random.NextDouble()) - 1), depth: 0.5);

        double Size(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
    }

    public ValleyKind Kind { get; }

    public int Digits { get; }

    public double Condition { get; }

    public double[] Minimum { get; }

    public double Least { get; }

    public double Price { get; }

    /// <summary>A point on the valley's floor, 0.01 to 3 from the minimum.</summary>
    public double[] OnFloor { get; }

    /// <summary>A feasible point on the valley's side.</summary>
    public double[] Start { get; }

    public double[]? Upper => Kind == ValleyKind.Bound
        ? [.. Minimum.SkipLast(1).Select(_ => double.PositiveInfinity), Minimum[^1]]
        : null;

    /// <summary>The exact objective, less its least value.</summary>
    public double Gain(double[] x)
    {
        var (along, excess) = Coordinates(x);
        double gain = (quartic * Math.Pow(Vectors.Dot(along, along), 2)) - (Price * excess);
        double height = isBent ? excess : excess - Sag(along);
        for (int k = 0; k < along.Length; k++)
            gain += curvatures[k] / 2 * Math.Pow(along[k] + (couplings[k] * height), 2);
        return gain;
    }

    /// <summary>What the last printed digits of the outputs at x are worth in the objective.</summary>
    public double Resolution(double[] x) =>
        Digits == 0 ? 0 : Unit(Least + Gain(x)) + (Kind == ValleyKind.Curved ? Price * Unit(2) : 0);

    public CurvatureResult Check(double[] x) => Kind == ValleyKind.Curved
        ? CurvatureCheck.WithOutputs(Outputs, x, new() { Outputs = ["f", "load"], Constraints = ["load <= 2"] })
            .Curvature
        : CurvatureCheck.AtPoint(point => Outputs(point)[0], x, new() { Upper = Upper });

    /// <summary>A run from the start, in which this share of the points fails.</summary>
    public MinimizeResult Minimize(MinimizeOptions options, double failing = 0)
    {
        return Kind == ValleyKind.Curved
            ? Minimizer.MinimizeOutputs(
                Flaky, Start, options with { Outputs = ["f", "load"], Constraints = ["load <= 2"] })
            : Minimizer.Minimize(x => Flaky(x)[0], Start, options with { Upper = Upper });

        double[] Flaky(double[] x) => Fails(x, failing) ? [double.NaN, double.NaN] : Outputs(x);
    }

    /// <summary>Whether a point is among a share that is chosen at random, but alike in every call.</summary>
    public static bool Fails(double[] x, double share) => share > 0 && x.Aggregate(17UL, (hash, entry) =>
        ((hash ^ (hash >> 29)) + BitConverter.DoubleToUInt64Bits(entry)) * 0x9E3779B97F4A7C15) < share * ulong.MaxValue;

    private double[] Outputs(double[] x) => [Printed(Least + Gain(x)), Printed(2 + Coordinates(x).Excess)];

    private double Printed(double value) => Digits == 0
        ? value
        : double.Parse(value.ToString($"e{Digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private double Unit(double value) => Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(value))) + 1 - Digits);

    private (double[] Along, double Excess) Coordinates(double[] x)
    {
        double[] move = [.. x.Zip(Minimum, (a, b) => a - b)];
        double[] along = [.. axes.Take(curvatures.Length).Select(axis => Vectors.Dot(axis, move))];
        return (along, Kind == ValleyKind.Free ? 0 : Vectors.Dot(axes[^1], move) + Sag(along));
    }

    private double Sag(double[] along) => bend / 2 * Vectors.Dot(along, along);

    private double[] PointAt(double[] along, double depth)
    {
        double[] x = [.. Minimum];
        foreach (var (axis, length) in axes.Zip(along)) Vectors.AddScaled(x, length, axis);
        if (Kind != ValleyKind.Free) Vectors.AddScaled(x, -depth - Sag(along), axes[^1]);
        return x;
    }
}
