using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;
using static Dfo.Problems.Formula;

namespace Dfo.Problems.Saddles;

/// <summary>Seeded problems that start on a strict saddle, whose way down no coordinate shows.</summary>
internal static class SaddleGenerator
{
    private const double LeadingSingularValue = 3;
    private const double LeadingEigenvalue = 5;

    /// <summary>
    /// The 27 problems. Their names hold the seed, so that no table mistakes them for other matrices.
    /// </summary>
    public static IReadOnlyList<TestProblem> Suite(int seed)
    {
        var random = new Random(seed);
        TestProblem[] problems =
        [
            .. from n in (int[])[2, 4, 8, 12, 20] from depth in (double[])[1, 0.1, 0.01]
                select Quartic(n, depth, random),
            .. from rows in (int[])[3, 4, 5] from missing in (double[])[0.3, 0.03] select Factor(rows, missing, random),
            .. from n in (int[])[3, 6, 10] from gap in (double[])[0.1, 0.01] select Eigen(n, gap, random),
        ];
        return [.. problems.Select(problem =>
            problem with { Name = $"{problem.Name}-seed{seed}", TableName = $"{problem.Name}-seed{seed}" })];
    }

    /// <summary>One eigenvalue −depth among others from 1 to 100, rotated until the diagonal is positive.</summary>
    public static TestProblem Quartic(int n, double depth, Random random)
    {
        double[] spectrum = [-depth, .. Generate.LogSpaced(n - 1, 0, 2)];
        Matrix<double> rotation, matrix;
        do
        {
            rotation = Rotation(n, random);
            matrix = Compose(rotation, spectrum, rotation);
        }
        while (matrix.Diagonal().Minimum() <= 0);

        string description = Invariant($"½xᵀMx + ¼‖x‖⁴ from its saddle, with lowest curvature −{depth}");
        var objective = SaddleFamilies.Quartic(matrix.ToRowArrays());
        return new(Invariant($"quartic-n{n}-d{depth}"), description, new double[n], objective)
        {
            Minimum = -depth * depth / 4,
            Solution = [.. Math.Sqrt(depth) * rotation.Column(0)],
        };
    }

    /// <summary>A matrix of rank two, from the best fit of rank one, which misses the smaller singular value.</summary>
    public static TestProblem Factor(int rows, double missing, Random random)
    {
        Matrix<double> left = Rotation(rows, random), right = Rotation(rows, random);
        var matrix = Compose(left, [LeadingSingularValue, missing, .. Constant(rows - 2, 0)], right);
        string description = Invariant(
            $"Rank-2 factors of a {rows}×{rows} matrix, from a saddle that misses the singular value {missing}");
        var objective = SaddleFamilies.Factor(matrix.ToRowArrays());
        return new(Invariant($"factor-{rows}x2-s{missing}"), description, Factors(0), objective)
        {
            Minimum = 0,
            Solution = Factors(missing),
        };

        double[] Factors(double second) =>
            [.. left.Stack(right).EnumerateRows().SelectMany(row =>
                (double[])[Math.Sqrt(LeadingSingularValue) * row[0], Math.Sqrt(second) * row[1]])];
    }

    /// <summary>The leading eigenvector, from the second one, whose eigenvalue is lower by the gap.</summary>
    public static TestProblem Eigen(int n, double gap, Random random)
    {
        var rotation = Rotation(n, random);
        double[] spectrum = [LeadingEigenvalue, LeadingEigenvalue - gap, .. Generate.LinearSpaced(n - 2, -20, 2)];
        var objective = SaddleFamilies.Eigen(Compose(rotation, spectrum, rotation).ToRowArrays());
        string description = Invariant($"¼‖x‖⁴ − ½xᵀMx from M's second eigenvector, {gap} below the first");
        string name = Invariant($"eigen-n{n}-g{gap}");
        return new(name, description, [.. Math.Sqrt(spectrum[1]) * rotation.Column(1)], objective)
        {
            Minimum = -Square(LeadingEigenvalue) / 4,
            Solution = [.. Math.Sqrt(LeadingEigenvalue) * rotation.Column(0)],
        };
    }

    private static Matrix<double> Compose(Matrix<double> left, double[] values, Matrix<double> right) =>
        (left * Matrix<double>.Build.DiagonalOfDiagonalArray(values)).TransposeAndMultiply(right);
}
