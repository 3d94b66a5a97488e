using Dfo.Curvature.Factorizations;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// Estimates the entries beside a unit diagonal from points that were already paid for. Once the slopes and the
/// diagonal are measured, each such point is one linear equation for them. The estimate is only a better guess: fresh
/// values must still bear it out.
/// </summary>
internal static class KnownEntries
{
    /// <summary>The work grows with the cube of this.</summary>
    private const int MostPoints = 200;

    /// <summary>The matrix; null if too few points lie within the space.</summary>
    /// <param name="known">Scaled displacements, and how much f rises there.</param>
    /// <param name="quadratic">Orthogonal steps along which the diagonal is 1, and their slopes.</param>
    public static DenseBlock? Estimate(IEnumerable<(double[] Step, double Rise)> known, LocalQuadratic quadratic)
    {
        int size = quadratic.Steps.Columns;
        var equations = Equations(known, quadratic).OrderBy(equation => equation.Length)
            .Take(Math.Min(MostPoints, 2 * size * size)).ToArray();
        if (equations.Length < size) return null;

        // The third derivative is unknown, so the distance at which it outweighs the entries is the likeliest of a few.
        var gram = Matrix<double>.Build.Dense(equations.Length, equations.Length, (p, q) =>
            Overlap(equations[p].Direction, equations[q].Direction));
        var misses = Vector<double>.Build.Dense([.. equations.Select(equation => equation.Miss)]);
        var (_, weights) = Enumerable.Range(-1, 6).Select(k => Solve(Math.Pow(5, k) * equations[size - 1].Length))
            .MinBy(fit => fit.Cost);

        var matrix = new DenseBlock(size, size);
        foreach (var (equation, weight) in equations.Zip(weights))
        {
            for (int j = 0; j < size; j++)
                Vectors.AddScaled(matrix.Column(j), weight * equation.Direction[j], equation.Direction);
        }

        for (int j = 0; j < size; j++) matrix[j, j] = 1;
        return double.IsFinite(matrix.SymmetricNormBound()) ? matrix : null;

        (double Cost, Vector<double> Weights) Solve(double reach)
        {
            var covariance = gram.Clone();
            foreach (var (p, equation) in equations.Index())
                covariance[p, p] += 1e-4 + Math.Pow(equation.Length / reach, 2);
            var factor = covariance.Cholesky();
            var solved = factor.Solve(misses);
            return ((misses.Count * Math.Log(solved * misses)) + factor.DeterminantLn, solved);
        }
    }

    private static IEnumerable<(double[] Direction, double Length, double Miss)> Equations(
        IEnumerable<(double[] Step, double Rise)> known, LocalQuadratic quadratic)
    {
        double[] squares = Array.ConvertAll(quadratic.Columns, column => Vectors.Dot(column, column));
        foreach (var (step, rise) in known)
        {
            double[] u = [.. quadratic.Steps.TransposeTimes(step).Zip(squares, (share, square) => share / square)];
            if (Vectors.Distance(quadratic.Steps.Times(u), step) > 1e-9 * Vectors.Norm(step)) continue;
            double bend = (2 * (rise - Vectors.Dot(quadratic.Slopes!, u)))
                + (quadratic.Shift * Vectors.Dot(step, step));
            double length = Vectors.Normalize(u);
            if (length * length > 10 * quadratic.Test.Hidden && length < 1e100)
                yield return (u, length, (bend / length / length) - 1);
        }
    }

    /// <summary>The inner product of uuᵀ and vvᵀ without their diagonals.</summary>
    private static double Overlap(double[] u, double[] v)
    {
        double diagonal = 0;
        for (int i = 0; i < u.Length; i++) diagonal += u[i] * u[i] * v[i] * v[i];
        return Math.Pow(Vectors.Dot(u, v), 2) - diagonal;
    }
}
