using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dfo.Curvature.Factorizations;

/// <summary>
/// Vector operations that also accept empty vectors, and entries whose squares would overflow. They round alike on
/// every processor, as <see cref="Quad"/> explains.
/// </summary>
internal static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, x.Length);

        // With two sums, an addition need not wait for the one before it.
        Vector256<double> even = default, odd = default;
        int i = 0;
        for (; i + (2 * Quad.Count) <= x.Length; i += 2 * Quad.Count)
        {
            even += Quad.Load(x, i) * Quad.Load(y, i);
            odd += Quad.Load(x, i + Quad.Count) * Quad.Load(y, i + Quad.Count);
        }

        if (i + Quad.Count <= x.Length)
        {
            even += Quad.Load(x, i) * Quad.Load(y, i);
            i += Quad.Count;
        }

        double sum = Quad.Sum(even + odd);
        for (; i < x.Length; i++) sum += x[i] * y[i];
        return sum;
    }

    public static double Distance(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, x.Length);
        double squares = 0;
        for (int i = 0; i < x.Length; i++) squares += (x[i] - y[i]) * (x[i] - y[i]);
        return Math.Sqrt(squares);
    }

    /// <summary>y ← y + factor·x.</summary>
    public static void AddScaled(Span<double> y, double factor, ReadOnlySpan<double> x) =>
        TensorPrimitives.MultiplyAdd(x, factor, y, y);

    public static void Scale(Span<double> x, double factor) => TensorPrimitives.Multiply(x, factor, x);

    public static double[] Scaled(double[] x, double factor) => Array.ConvertAll(x, entry => factor * entry);

    public static double SumOfMagnitudes(ReadOnlySpan<double> x)
    {
        Vector256<double> sums = default;
        int i = 0;
        for (; i + Quad.Count <= x.Length; i += Quad.Count) sums += Vector256.Abs(Quad.Load(x, i));
        double sum = Quad.Sum(sums);
        for (; i < x.Length; i++) sum += Math.Abs(x[i]);
        return sum;
    }

    /// <summary>The first place of the largest entry.</summary>
    public static int IndexOfMax(ReadOnlySpan<double> x) => x.IndexOf(TensorPrimitives.Max(x));

    /// <summary>The first place of the entry of largest magnitude, a positive one before a negative one.</summary>
    public static int IndexOfMaxMagnitude(ReadOnlySpan<double> x) =>
        x.IsEmpty ? -1 : x.IndexOf(TensorPrimitives.MaxMagnitude(x));

    public static double MaxMagnitude(ReadOnlySpan<double> x) =>
        x.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(x));

    public static double Norm(ReadOnlySpan<double> x)
    {
        double squares = Dot(x, x);
        if (squares is > 1e-280 and < 1e280) return Math.Sqrt(squares);
        double largest = MaxMagnitude(x);
        if (largest == 0 || !double.IsFinite(largest)) return largest;
        squares = 0;
        foreach (double value in x) squares += value / largest * (value / largest);
        return largest * Math.Sqrt(squares);
    }

    /// <summary>Scales x to length 1, unless it is zero, and returns the length that it had.</summary>
    public static double Normalize(Span<double> x)
    {
        double length = Norm(x);
        if (length > 0) TensorPrimitives.Divide(x, length, x);
        return length;
    }

    public static double[] Unit(int n, int index)
    {
        double[] unit = new double[n];
        unit[index] = 1;
        return unit;
    }

    /// <summary>A unit vector that is the same on every run, yet unrelated to any structure in a problem.</summary>
    public static double[] Generic(int n, int seed = 0)
    {
        var random = new Random(1991 + seed);
        double[] vector = new double[n];
        for (int i = 0; i < n; i++) vector[i] = random.NextDouble() - 0.5;
        Normalize(vector);
        return vector;
    }
}
