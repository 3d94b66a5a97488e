using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Problems;

/// <summary>Notation that lets a problem read as its definition. Indices count from 1, as in the literature.</summary>
internal static class Formula
{
    public static double Square(double value) => value * value;

    public static double Cube(double value) => value * value * value;

    public static double Fourth(double value) => Square(value * value);

    /// <summary>The sum of term(i) for i from first to last.</summary>
    public static double Sum(int first, int last, Func<int, double> term)
    {
        double sum = 0;
        for (int i = first; i <= last; i++) sum += term(i);
        return sum;
    }

    /// <summary>The sum of residual(i)² for i from 1 to count.</summary>
    public static double Squares(int count, Func<int, double> residual) => Sum(1, count, i => Square(residual(i)));

    public static double Squares(params ReadOnlySpan<double> residuals)
    {
        double sum = 0;
        foreach (double residual in residuals) sum += residual * residual;
        return sum;
    }

    /// <summary>The vector of entry(1) to entry(n).</summary>
    public static double[] Entries(int n, Func<int, double> entry) => [.. Enumerable.Range(1, n).Select(entry)];

    public static double[] Constant(int n, double value) => [.. Enumerable.Repeat(value, n)];

    /// <summary>
    /// The product of a matrix, given by its rows, and x, summed in the same order on every processor.
    /// </summary>
    public static double[] Times(double[][] rows, double[] x) => Array.ConvertAll(rows, row => Dot(row, x));

    public static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++) sum += a[i] * b[i];
        return sum;
    }

    public static Matrix<double> Gaussian(int rows, int columns, Random random) =>
        Matrix<double>.Build.DenseOfColumnMajor(rows, columns, Normal.Samples(random, 0, 1).Take(rows * columns));

    public static Matrix<double> Rotation(int n, Random random) => Gaussian(n, n, random).QR().Q;
}
