using Dfo.Curvature.Factorizations;
using static Dfo.Curvature.Tests.Factorizations.Samples;

namespace Dfo.Curvature.Tests.Factorizations;

public class QrTests
{
    [SeededProperty]
    public void Pivoting_reveals_the_rank_and_both_subspaces(int seed)
    {
        var random = new Random(seed);
        int m = random.Next(2, 80), n = random.Next(1, 80), rank = random.Next(1, Math.Min(m - 1, n) + 1);
        var a = random.Gaussian(m, rank) * random.Gaussian(rank, n);
        var qr = PivotedQr.Factor(a.Block(), 1e-12);
        var q = qr.RangeBasis().ToMatrix().Append(qr.ComplementBasis().ToMatrix());
        var (b, c) = (a * random.Gaussian(n), random.Gaussian(m) * a);

        Assert.Equal(rank, qr.Rank);
        AssertClose(DenseBlock.Identity(m).ToMatrix(), q.TransposeThisAndMultiply(q));
        Assert.InRange(a.TransposeThisAndMultiply(qr.ComplementBasis().ToMatrix()).FrobeniusNorm(), 0, 1e-10);
        AssertClose(b, a * qr.SolveLeastSquares(b.ToArray()).AsVector());
        AssertClose(c, qr.SolveTransposed(c.ToArray()).AsVector() * a);
    }

    [Theory]
    [InlineData(250, 0)]
    [InlineData(250, 73)]
    [InlineData(420, 390)]
    public void Blocked_reflections_give_an_orthonormal_null_space(int n, int m)
    {
        var random = new Random(n);
        var normals = DenseBlock.FromColumns(n, [.. Enumerable.Range(0, m).Select(_ => random.Gaussian(n).ToArray())]);
        var z = new NullSpace(normals).Basis;
        AssertClose(DenseBlock.Identity(n - m).ToMatrix(), z.TransposeTimes(z).ToMatrix());
        for (int j = 0; j < m; j++) Assert.InRange(Vectors.Norm(z.TransposeTimes(normals.Column(j))), 0, 1e-12);
    }

    [Fact]
    public void A_null_space_ignores_row_lengths_and_dependent_rows()
    {
        var space = NullSpace.Of(3, [[1e-30, 0, 0], [0, 0, 0], [0, 1e30, 0], [2, 2, 0]]);
        Assert.Equal(2, space.Rank);
        Assert.Equal(1, Math.Abs(space.Basis[2, 0]), 14);
        AssertClose(new[] { 1.0, 2, 0 }.AsVector(), space.ShortestSolution([1e-30, 0, 2e30, 6]));
    }

    [SeededProperty]
    public void The_smallest_singular_value_is_within_a_factor_of_two(int seed)
    {
        var random = new Random(seed);
        var a = random.Gaussian(40, random.Next(1, 41));
        Assert.InRange(PivotedQr.FactorInOrder(a.Block()).SmallestSingularValue() / a.Svd(false).S.Minimum(), 0.999, 2);
    }

    [SeededProperty]
    public void Appended_columns_raise_the_rank_only_if_independent(int seed)
    {
        var random = new Random(seed);
        var a = random.Gaussian(9, 2) * random.Gaussian(2, 4);
        var qr = PivotedQr.Factor(a.Block(), 1e-12);
        for (int step = 0; step < 6; step++)
        {
            bool independent = random.Next(2) == 0;
            a = a.InsertColumn(a.ColumnCount, independent ? random.Gaussian(9) : a * random.Gaussian(a.ColumnCount));
            Assert.Equal(independent, qr.AppendColumn(a.Column(a.ColumnCount - 1).ToArray(), 1e-10));
        }

        var b = a * random.Gaussian(a.ColumnCount);
        AssertClose(b, a * qr.SolveLeastSquares(b.ToArray()).AsVector(), 1e-9);
    }

    [SeededProperty]
    public void Any_sequence_of_updates_keeps_the_factors_exact(int seed)
    {
        var random = new Random(seed);
        var a = random.Gaussian(random.Next(1, 6), random.Next(1, 6));
        var qr = UpdatedQr.Factor(a.Block());
        for (int step = 0; step < 20; step++)
        {
            var (column, row, index) =
                (random.Gaussian(a.RowCount), random.Gaussian(a.ColumnCount), random.Next(a.ColumnCount));
            switch (random.Next(3))
            {
                case 0:
                    a = a.InsertColumn(a.ColumnCount, column);
                    qr.AppendColumn(column.ToArray());
                    break;
                case 1 when a.ColumnCount > 1:
                    a = a.RemoveColumn(index);
                    qr.RemoveColumn(index);
                    break;
                default:
                    a -= 0.5 * column.OuterProduct(row);
                    qr.AddRankOne(-0.5, column.ToArray(), row.ToArray());
                    break;
            }

            AssertClose(a, qr.Q.ToMatrix() * qr.R.ToMatrix().UpperTriangle());
            AssertClose(DenseBlock.Identity(a.RowCount).ToMatrix(), qr.Q.TransposeTimes(qr.Q).ToMatrix());
        }
    }
}
