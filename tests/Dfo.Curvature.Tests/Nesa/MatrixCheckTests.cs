using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Tests.Nesa;

public class MatrixCheckTests
{
    private static readonly MatrixBuilder<double> Matrices = Matrix<double>.Build;

    [FactNeeding(Need.Shared)]
    public void Every_reference_count_is_reproduced()
    {
        int compared = 0;
        foreach (var entry in JsonNode.Parse(File.ReadAllText(Repository.Reference("cutest-hessians.json"))).AsArray())
        {
            if (entry["iterations"] is not { } counts) continue;
            var matrix = Matrices.DenseOfRows(
                entry["matrix"].AsArray().Select(row => row.AsArray().Select(value => (double)value)));
            foreach (var variant in Samples.PaperVariants)
            {
                string name = $"build{(int)variant.Build}-{variant.Order.ToString().ToLowerInvariant()}";
                if (counts[name] is not { } expected) continue;
                var result = MatrixCheck.Run(matrix, variant);
                string label = $"{entry["problem"]} {entry["newtonStep"]} {name}";
                Assert.Equal((label, (int)expected, Verdict.Negative), (label, result.Iterations, result.Verdict));
                compared++;
            }
        }

        Assert.True(compared > 600, $"only {compared} counts");
    }

    [SeededProperty(MaxTest = 300)]
    public void Lambda_is_the_curvature_of_the_direction_and_never_below_the_lowest_eigenvalue(int seed)
    {
        var random = new Random(seed);
        double lowest = (3 * random.NextDouble()) - 2, epsilon = random.Next(2) * random.NextDouble();
        var matrix = Samples.WithLowest(random.Next(1, 12), lowest, random);
        var result = MatrixCheck.Run(matrix, Samples.AnyVariant(random) with { Epsilon = epsilon });

        Assert.Equal(lowest < -epsilon ? Verdict.Negative : Verdict.Nonnegative, result.Verdict);
        Assert.True(result.Certified && result.Lambda >= lowest - 1e-12);
        if (result.Verdict == Verdict.Nonnegative) Assert.Equal(lowest, result.Lambda, 1e-12);
        if (result.Lambda >= 0) return;
        Assert.Equal(result.Lambda, Samples.Form(matrix, result.Direction), 1e-12);
        Assert.Equal(1, result.Direction.Sum(entry => entry * entry), 1e-12);
        Assert.All(
            Enumerable.Range(0, matrix.RowCount).Except(result.Block), i => Assert.Equal(0, result.Direction[i]));
    }

    [SeededProperty(MaxTest = 200)]
    public void The_count_and_the_block_are_those_of_an_eigenvalue_per_entry(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, 10);
        var matrix = Samples.WithLowest(n, -random.NextDouble() / 2, random);
        int[] p = [.. Enumerable.Range(0, n)];
        random.Shuffle(p);
        var build = (Build)random.Next(1, 3);
        var blocks = build == Build.One
            ? from a in Enumerable.Range(0, n)
              from b in Enumerable.Range(a + 1,
                n - a - 1)
              select p[..(a + 1)].Append(p[b]).ToArray()
            : from i in Enumerable.Range(1, n - 1) from j in Enumerable.Range(0, i).Reverse() select p[j..(i + 1)];
        var (index, block) = blocks.Index().First(
            pair => Samples.Lowest(Matrices.Dense(pair.Item.Length, pair.Item.Length,
                (i, j) => matrix[pair.Item[i], pair.Item[j]])) < 0);

        var result = MatrixCheck.Run(matrix, new() { Build = build, Permutation = p });

        bool onDiagonal = matrix.Diagonal().Minimum() < 0;
        Assert.Equal(onDiagonal ? 0 : index + 1, result.Iterations);
        Assert.Equal(onDiagonal ? [matrix.Diagonal().MinimumIndex()] : block.Order(), result.Block);
    }

    [SeededProperty]
    public void A_singular_semidefinite_matrix_is_scanned_to_the_end(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, 14);
        var variant = Samples.PaperVariants[random.Next(8)];
        var factor = Samples.Gaussian(n, random.Next(1, n), random);
        var integers = factor.PointwiseRound();

        var exact = MatrixCheck.Run(integers * integers.Transpose(), variant);
        var rounded = MatrixCheck.Run(factor * factor.Transpose(), variant);

        Assert.Equal((Verdict.Nonnegative, n * (n - 1) / 2), (exact.Verdict, exact.Iterations));
        Assert.NotEqual(Verdict.Negative, rounded.Verdict);
        Assert.Equal(
            Verdict.Nonnegative,
            MatrixCheck.Run(factor * factor.Transpose(), variant with { Epsilon = 1e-10 }).Verdict);
    }

    [SeededProperty]
    public void Scaling_the_variables_changes_no_verdict(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, 9);
        double lowest = random.Next(2) == 0 ? -0.05 : 0.05;
        var sizes = Matrices.DenseDiagonal(n, n, _ => Math.ScaleB(1, random.Next(-40, 40)));
        var result = MatrixCheck.Run(sizes * Samples.WithLowest(n, lowest, random) * sizes, Samples.AnyVariant(random));
        Assert.Equal(lowest < 0 ? Verdict.Negative : Verdict.Nonnegative, result.Verdict);
    }

    [Theory]
    [InlineData(0, 0, 0, 0, Verdict.Nonnegative)]
    [InlineData(0, 1, 0, 0, Verdict.Negative)]
    [InlineData(0, 1e-9, 1, 0, Verdict.Negative)]
    [InlineData(0, 1, 0, 1, Verdict.Nonnegative)]
    [InlineData(-1, 0, 2, 1, Verdict.Nonnegative)]
    [InlineData(1e300, 2e300, 1e300, 0, Verdict.Negative)]
    [InlineData(1e-300, 2e-300, 1e-300, 0, Verdict.Negative)]
    [InlineData(1, 1, 0.9999999999999999, 0, Verdict.Inconclusive)]
    public void The_test_is_strict_and_holds_at_the_edges(
        double a, double b, double c, double epsilon, Verdict expected) =>
        Assert.All(Samples.Variants, variant => Assert.Equal(
            expected, MatrixCheck.Run(Matrices.DenseOfArray(new[,] { { a, b }, { b, c } }),
                variant with { Epsilon = epsilon }).Verdict));

    [Theory]
    [InlineData(0.5)]
    [InlineData(-1e-3)]
    public void A_large_matrix_gives_its_lowest_eigenpair(double lowest)
    {
        var matrix = Samples.WithLowest(90, lowest, new Random(1));
        var result = MatrixCheck.Run(matrix, new() { Epsilon = 0.01 });
        Assert.Equal(Verdict.Nonnegative, result.Verdict);
        Assert.Equal(lowest, result.Lambda, 1e-12);
        Assert.Equal(3, MatrixCheck.Run(3 * Matrices.DenseIdentity(90)).Lambda, 1e-12);
    }

    [Fact]
    public void A_huge_sparse_matrix_costs_only_what_is_read()
    {
        var matrix = Matrices.SparseIdentity(200_000);
        matrix[2, 3] = matrix[3, 2] = 2;
        var result = MatrixCheck.Run(matrix);
        Assert.Equal((Verdict.Negative, 4), (result.Verdict, result.Iterations));
    }

    [Fact]
    public void Bad_input_is_named()
    {
        var identity = Matrices.DenseIdentity(2);
        Assert.Contains("2 by 3", Refusal(Matrices.Dense(2, 3)));
        Assert.Contains("not symmetric", Refusal(Matrices.DenseOfArray(new double[,] { { 1, 0 }, { 2, 1 } })));
        Assert.Contains("(2, 2) of the matrix is NaN", Refusal(Matrices.DenseOfDiagonalArray([1, double.NaN])));
        Assert.Contains("overflow", Refusal(Matrices.Dense(3, 3, 1e308)));
        Assert.Contains("Epsilon", Refusal(identity, new() { Epsilon = -1 }));
        Assert.Contains("once", Refusal(identity, new() { Permutation = [1, 1] }));
        Assert.Contains("1 or 2", Refusal(identity, new() { Build = (Build)3 }));

        static string Refusal(Matrix<double> matrix, NesaOptions options = null) =>
            Assert.Throws<ArgumentException>(() => MatrixCheck.Run(matrix, options)).Message;
    }
}
