using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Problems.Tests;

/// <summary>Central differences, as a check that is independent of the product's.</summary>
internal static class Derivatives
{
    public static Vector<double> Gradient(Func<double[], double> f, Vector<double> x, double h = 1e-6) =>
        Vector<double>.Build.Dense(x.Count, i => (f([.. Moved(x, i, h)]) - f([.. Moved(x, i, -h)])) / (2 * h));

    public static Matrix<double> Hessian(Func<double[], double> f, Vector<double> x)
    {
        const double h = 1e-4;
        var columns = Enumerable.Range(0, x.Count)
            .Select(i => (Gradient(f, Moved(x, i, h), h) - Gradient(f, Moved(x, i, -h), h)) / (2 * h));
        var matrix = Matrix<double>.Build.DenseOfColumnVectors(columns);
        return (matrix + matrix.Transpose()) / 2;
    }

    private static Vector<double> Moved(Vector<double> x, int i, double step) =>
        x.MapIndexed((j, value) => j == i ? value + step : value, Zeros.Include);
}
