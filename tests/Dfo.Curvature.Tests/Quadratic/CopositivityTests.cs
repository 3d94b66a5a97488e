using Dfo.Curvature.Quadratic;
using Dfo.Curvature.Tests.Factorizations;
using MathNet.Numerics.LinearAlgebra;
using static Dfo.Curvature.Tests.Factorizations.Samples;

namespace Dfo.Curvature.Tests.Quadratic;

public class CopositivityTests
{
    /// <summary>
    /// Horn's matrix for n = 5; for any odd n, copositive but no sum of a semidefinite and a nonnegative one.
    /// </summary>
    internal static Matrix<double> Horn(int n) =>
        Matrix<double>.Build.Dense(n, n, (i, j) => (i + 1) % n == j || (j + 1) % n == i ? -1 : HornEntry(n, i, j));

    [Theory]
    [InlineData(5)]
    [InlineData(17)]
    public void Horn_matrices_are_copositive_but_not_strictly(int n)
    {
        Assert.Equal(Verdict.Nonnegative, Copositivity.Test(Horn(n).Block(), new bool[n]).Verdict);
        Assert.Equal(0, Copositivity.Test(Horn(n).Block(), new bool[n], -1e-9).Curvature, 12);
    }

    [Fact]
    public void A_slightly_lowered_Horn_matrix_is_not_copositive()
    {
        var matrix = Horn(5);
        matrix[2, 2] -= 1e-9;
        Assert.Equal(Verdict.Negative, Copositivity.Test(matrix.Block(), new bool[5]).Verdict);
    }

    [Fact]
    public void A_violation_between_two_flat_coordinates_is_steep() =>
        Assert.Equal(-1, Copositivity.Test(Rows([0, -1], [-1, 0]).Block(), new bool[2]).Curvature, 12);

    [Fact]
    public void A_large_hard_matrix_is_undecided() =>
        Assert.Equal(Verdict.Inconclusive, Copositivity.Test(Horn(61).Block(), new bool[61]).Verdict);

    [Fact]
    public void A_violation_that_needs_every_coordinate_of_a_large_matrix_is_found()
    {
        var matrix = Matrix<double>.Build.Dense(300, 300, (i, j) => i == j ? 298.9 : -1);
        Assert.Equal(-0.1, Copositivity.Test(matrix.Block(), new bool[300]).Curvature, 9);
    }

    [SeededProperty(MaxTest = 1500)]
    public void The_verdict_and_the_minimum_match_the_eigenvectors_of_all_faces(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 7);
        var matrix = Symmetric(seed % 2 == 0 ? random.Integers(n, n, 1) : random.Gaussian(n, n));
        matrix.SetDiagonal(matrix.Diagonal().PointwiseAbs() + random.Next(2));
        bool[] free = [.. Enumerable.Range(0, n).Select(_ => random.Next(5) == 0)];
        var signs = Enumerable.Range(0, n).Where(i => !free[i])
            .Select(i => Vector<double>.Build.Dense(n, j => i == j ? 1 : 0));
        double lowest = BruteForce.LowestCurvature(matrix, [], [.. signs]);

        var result = Copositivity.Test(matrix.Block(), free);

        Assert.Equal(lowest < -1e-12 ? Verdict.Negative : Verdict.Nonnegative, result.Verdict);
        Assert.Equal(lowest, Copositivity.Minimum(matrix.Block(), free).Curvature, 1e-10);
        if (result.Direction is not { } direction) return;
        Assert.InRange(direction.AsVector() * matrix * direction.AsVector(), lowest - 1e-12, -1e-12);
        Assert.All(Enumerable.Range(0, n), i => Assert.True(free[i] || direction[i] >= 0));
    }

    // Hoffman and Pereira: 1 on the diagonal and two steps from it round the cycle, 0 further away.
    private static int HornEntry(int n, int i, int j) => i == j || (i + 2) % n == j || (j + 2) % n == i ? 1 : 0;
}
