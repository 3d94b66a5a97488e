using Dfo.Curvature.Factorizations;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Tests.Factorizations;

/// <summary>Random matrices with known properties, made by Math.NET alone.</summary>
internal static class Samples
{
    public static Matrix<double> Gaussian(this Random random, int rows, int columns) =>
        Matrix<double>.Build.Dense(rows, columns, (_, _) => Normal.Sample(random, 0, 1));

    public static Vector<double> Gaussian(this Random random, int n) => random.Gaussian(n, 1).Column(0);

    public static Matrix<double> Integers(this Random random, int rows, int columns, int largest) =>
        Matrix<double>.Build.Dense(rows, columns, (_, _) => random.Next(-largest, largest + 1));

    public static Matrix<double> Orthogonal(this Random random, int n) => random.Gaussian(n, n).QR().Q;

    public static Matrix<double> WithEigenvalues(this Random random, double[] eigenvalues)
    {
        var q = random.Orthogonal(eigenvalues.Length);
        return Symmetric(q * Matrix<double>.Build.DiagonalOfDiagonalArray(eigenvalues) * q.Transpose());
    }

    public static Matrix<double> Symmetric(Matrix<double> matrix) => (matrix + matrix.Transpose()) / 2;

    public static Matrix<double> Rows(params double[][] rows) => Matrix<double>.Build.DenseOfRowArrays(rows);

    public static Matrix<double> Diagonal(params double[] entries) =>
        Matrix<double>.Build.DenseOfDiagonalArray(entries);

    public static double[] Eigenvalues(this Matrix<double> matrix) =>
        [.. Symmetric(matrix).Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real)];

    public static DenseBlock Block(this Matrix<double> matrix) => DenseBlock.From(matrix);

    public static Vector<double> AsVector(this IEnumerable<double> values) =>
        Vector<double>.Build.DenseOfEnumerable(values);

    public static void AssertClose(Matrix<double> expected, Matrix<double> actual, double tolerance = 1e-11) =>
        Assert.InRange((expected - actual).FrobeniusNorm(), 0, tolerance * (1 + expected.FrobeniusNorm()));

    public static void AssertClose(Vector<double> expected, IEnumerable<double> actual, double tolerance = 1e-11) =>
        Assert.InRange((expected - actual.AsVector()).L2Norm(), 0, tolerance * (1 + expected.L2Norm()));
}
