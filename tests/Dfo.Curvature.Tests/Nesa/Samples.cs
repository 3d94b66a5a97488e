using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Tests.Nesa;

internal static class Samples
{
    public static NesaOptions[] PaperVariants { get; } =
    [
        .. from build in Enum.GetValues<Build>()
           from order in new[] { Order.Ordered, Order.S2Lde, Order.L2Sde, Order.Ide }
           select new NesaOptions { Build = build, Order = order },
    ];

    public static NesaOptions[] Variants { get; } = [.. PaperVariants, new() { Order = Order.Adaptive }];

    public static NesaOptions AnyVariant(Random random) => Variants[random.Next(Variants.Length)];

    public static Matrix<double> Gaussian(int rows, int columns, Random random) =>
        Matrix<double>.Build.Random(rows, columns, new Normal(random));

    /// <summary>
    /// A randomly rotated matrix with this lowest eigenvalue, and the others from 1 to 3 above max(0, it).
    /// </summary>
    public static Matrix<double> WithLowest(int n, double lowest, Random random)
    {
        var q = Gaussian(n, n, random).QR().Q;
        var product = q * Matrix<double>.Build.DenseDiagonal(n, n, i => i == 0
            ? lowest
            : Math.Max(0, lowest) + 1 + (2 * random.NextDouble())) * q.Transpose();
        return (product + product.Transpose()) / 2;
    }

    public static double Lowest(Matrix<double> matrix) =>
        matrix.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);

    public static double Form(Matrix<double> matrix, IEnumerable<double> direction)
    {
        var vector = Vector<double>.Build.DenseOfEnumerable(direction);
        return vector * (matrix * vector);
    }
}
