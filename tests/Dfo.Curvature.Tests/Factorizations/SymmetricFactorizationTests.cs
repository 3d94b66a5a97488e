using Dfo.Curvature.Factorizations;
using static Dfo.Curvature.Tests.Factorizations.Samples;

namespace Dfo.Curvature.Tests.Factorizations;

public class SymmetricFactorizationTests
{
    [SeededProperty]
    public void Ldlt_finds_the_inertia_and_solves_consistent_systems(int seed)
    {
        var random = new Random(seed);
        double[] spectrum =
            [.. Enumerable.Range(0, random.Next(1, 70)).Select(_ => random.Next(-3, 4) * (1 + random.NextDouble()))];
        var a = random.WithEigenvalues(spectrum);
        var b = a * random.Gaussian(spectrum.Length, 3);

        var ldlt = Ldlt.Factor(a.LowerTriangle().Block(), 1e-10);

        Assert.Equal(new Inertia(spectrum.Count(v => v > 0), spectrum.Count(v => v < 0), spectrum.Count(v => v == 0)),
            ldlt.Inertia);
        AssertClose(b, a * ldlt.Solve(b.Block()).ToMatrix());
        AssertClose(b.Column(0), a * ldlt.Solve(b.Column(0).ToArray()).AsVector());
    }

    [SeededProperty(MaxTest = 40)]
    public void Ldlt_gives_conjugate_vectors_when_the_diagonal_is_zero(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, 50);
        var a = Symmetric(random.Integers(n, n, 1));
        a.SetDiagonal(new double[n]);
        var ldlt = Ldlt.Factor(a.Block());
        var v = DenseBlock.FromColumns(n, [.. Enumerable.Range(0, n).Select(i => ldlt.Combine(Vectors.Unit(n, i)))])
            .ToMatrix();

        AssertClose(Diagonal([.. ldlt.Pivots]), v.Transpose() * a * v);
        for (int i = 0; i < n; i++) AssertClose(a * v.Column(i), ldlt.FactorColumn(i).AsVector() * ldlt.Pivots[i]);
    }

    [Fact]
    public void Ldlt_is_backward_stable_across_many_panels()
    {
        var random = new Random(1);
        var a = Symmetric(random.Gaussian(450, 450));
        var b = a * random.Gaussian(450);
        AssertClose(b, a * Ldlt.Factor(a.Block()).Solve(b.ToArray()).AsVector(), 1e-13);
    }

    [Fact]
    public void Empty_matrices_factorize()
    {
        Assert.Empty(Ldlt.Factor(new DenseBlock(0, 0)).Solve([]));
        Assert.Empty(ModifiedCholesky.Factor(new DenseBlock(0, 0)).Solve([]));
    }

    [SeededProperty]
    public void Modified_Cholesky_leaves_a_definite_matrix_alone(int seed)
    {
        var random = new Random(seed);
        var a = random.WithEigenvalues(
            [.. Enumerable.Range(0, random.Next(1, 50)).Select(_ => Math.Pow(10, -8 * random.NextDouble()))]);
        Assert.Equal(0, ModifiedCholesky.Factor(a.Block()).ModifiedCount);
    }

    [SeededProperty]
    public void Modified_Cholesky_makes_any_matrix_definite_with_a_bounded_diagonal(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 50);
        var a = Symmetric(random.Gaussian(n, n));
        a += random.Next(5) * Diagonal([.. Enumerable.Repeat(1.0, n)]);
        var cholesky = ModifiedCholesky.Factor(a.LowerTriangle().Block());
        var modified = a + Diagonal(cholesky.Modification);
        var b = random.Gaussian(n);

        Assert.True(modified.Eigenvalues()[0] > 0);
        Assert.All(cholesky.Modification, value => Assert.InRange(value, 0, 4 * a.L1Norm()));
        AssertClose(b, modified * cholesky.Solve(b.ToArray()).AsVector(), 1e-9);
    }

    [Fact]
    public void Modified_pivots_reach_the_floor() =>
        Assert.Equal([0, 1, 6], ModifiedCholesky.Factor(Diagonal(0.5, 0, -3).Block(), 1e-8, floor: 1).Modification);
}
