using Dfo.Curvature.Factorizations;
using static Dfo.Curvature.Tests.Factorizations.Samples;
using Portable = Dfo.Curvature.Factorizations.ProductKernel<
    System.Numerics.Vector<double>, Dfo.Curvature.Factorizations.PortableLanes>;

namespace Dfo.Curvature.Tests.Factorizations;

public class MatrixProductTests
{
    [SeededProperty(MaxTest = 40)]
    public void Every_form_and_register_width_matches_MathNet_and_stays_inside_its_slice(int seed)
    {
        var random = new Random(seed);
        int m = random.Next(1, 230), n = random.Next(1, 40), k = random.Next(1, 300);
        var (a, b, c) = (random.Gaussian(m, k), random.Gaussian(k, n), random.Gaussian(m + 3, n + 2));
        var form = (ProductForm)random.Next(4);
        var left = (form.HasFlag(ProductForm.TransposeLeft) ? a.Transpose() : a).Block();
        var right = (form.HasFlag(ProductForm.TransposeRight) ? b.Transpose() : b).Block();
        DenseBlock native = c.Block(), portable = c.Block();

        MatrixProduct.Add(native.Slice(2, 1, m, n), -2, left, right, form);
        Portable.Add(portable.Slice(2, 1, m, n), -2, left, right, form);

        c.SetSubMatrix(2, 1, c.SubMatrix(2, m, 1, n) - (2 * a * b));
        AssertClose(c, native.ToMatrix());
        AssertClose(c, portable.ToMatrix());
    }

    [SeededProperty]
    public void Vector_products_match_MathNet(int seed)
    {
        var random = new Random(seed);
        var a = random.Gaussian(random.Next(1, 30), random.Next(1, 30));
        var (x, y) = (random.Gaussian(a.ColumnCount), random.Gaussian(a.RowCount));
        AssertClose(a * x, a.Block().Times(x.ToArray()));
        AssertClose(y * a, a.Block().TransposeTimes(y.ToArray()));
    }

    [Fact]
    public void Mismatched_sizes_are_refused()
    {
        Assert.Throws<ArgumentException>(() => new DenseBlock(2, 3).Times(new DenseBlock(2, 3)));
        Assert.Throws<ArgumentException>(() => new DenseBlock(2, 3).Times(new double[2]));
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void Norms_survive_extreme_entries(double size) =>
        Assert.Equal(5, Vectors.Norm([3 * size, 4 * size]) / size, 12);
}
