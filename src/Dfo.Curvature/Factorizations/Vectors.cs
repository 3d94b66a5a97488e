using System.Numerics.Tensors;

namespace Dfo.Curvature.Factorizations;

/// <summary>Vector operations that also accept empty vectors, and entries whose squares would overflow.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => TensorPrimitives.Dot(x, y);

    /// <summary>y ← y + factor·x.</summary>
    public static void AddScaled(Span<double> y, double factor, ReadOnlySpan<double> x) =>
        TensorPrimitives.MultiplyAddEstimate(x, factor, y, y);

    public static void Scale(Span<double> x, double factor) => TensorPrimitives.Multiply(x, factor, x);

    public static double[] Scaled(double[] x, double factor) => Array.ConvertAll(x, entry => factor * entry);

    public static double SumOfMagnitudes(ReadOnlySpan<double> x) => TensorPrimitives.SumOfMagnitudes(x);

    public static double MaxMagnitude(ReadOnlySpan<double> x) =>
        x.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(x));

    public static double Norm(ReadOnlySpan<double> x)
    {
        double squares = TensorPrimitives.SumOfSquares(x);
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
