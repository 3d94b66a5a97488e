using System.Numerics.Tensors;

namespace Dfo.Curvature.Factorizations;

/// <summary>
/// Pᵀ(A + E)P = LDLᵀ with D positive and E a nonnegative diagonal, in Schnabel and Eskow's two phases. The first is
/// Cholesky's method with the largest diagonal entry as pivot; if it gets through, E = 0. The second raises each pivot
/// to its column's 1-norm, so that no Gershgorin disc grows and E stays within a small multiple of ‖A‖.
/// </summary>
internal sealed class ModifiedCholesky
{
    // Diagonal entries may fall this far below zero, relative to the largest, before the first phase gives up.
    // Going on that long keeps E small for a matrix that is nearly positive definite.
    private const double Leeway = 0.1;

    private readonly DenseBlock lower;
    private readonly int[] order;
    private readonly double[] pivots;

    private ModifiedCholesky(DenseBlock matrix, double threshold, double floor)
    {
        int n = matrix.Rows;
        var elimination = new SymmetricElimination(matrix);
        (pivots, Modification, order) = (new double[n], new double[n], elimination.Order);
        double[] column = new double[n], diagonal = [.. Enumerable.Range(0, n).Select(i => matrix[i, i])];
        double lowestAllowed = -Leeway * Vectors.MaxMagnitude(diagonal);
        bool definite = true;
        for (int k = 0; k < n; k++)
        {
            int largest = k + Vectors.IndexOfMax(diagonal.AsSpan(k));
            elimination.Interchange(k, largest, diagonal, column);
            elimination.Load(k, column);
            definite = definite && column[k] >= threshold && KeepsDiagonalAbove(lowestAllowed, diagonal, column, k);
            pivots[k] = definite ? column[k] : DominantPivot(column, k, threshold, floor);
            Modification[order[k]] = pivots[k] - column[k];
            for (int i = k + 1; i < n; i++) diagonal[i] -= column[i] / pivots[k] * column[i];
            elimination.Eliminate(column, pivots[k]);
        }

        lower = elimination.Finish();
    }

    /// <summary>The diagonal of E, in the matrix's own order.</summary>
    public double[] Modification { get; }

    /// <summary>The number of nonzeros in E.</summary>
    public int ModifiedCount => Modification.Count(value => value != 0);

    /// <summary>
    /// Factorizes a copy of the lower triangle. E = 0 if the smallest eigenvalue is at least the threshold.
    /// </summary>
    /// <param name="matrix">A symmetric matrix.</param>
    /// <param name="threshold">The least acceptable pivot; by default ε^⅔ times the largest entry.</param>
    /// <param name="floor">A pivot that has to be modified becomes at least this large.</param>
    public static ModifiedCholesky Factor(DenseBlock matrix, double? threshold = null, double floor = 0) =>
        new(matrix.Copy(), Math.Max(threshold ?? DefaultThreshold(matrix), double.Epsilon), floor);

    /// <summary>Solves (A + E)x = b.</summary>
    public double[] Solve(ReadOnlySpan<double> b)
    {
        double[] x = Permutations.Gather(b, order);
        Triangular.SolveUnitLower(lower, x);
        TensorPrimitives.Divide<double>(x, pivots, x);
        Triangular.SolveUnitLowerTransposed(lower, x);
        return Permutations.Scatter(x, order);
    }

    private static double DefaultThreshold(DenseBlock matrix)
    {
        double largest = 0;
        for (int j = 0; j < matrix.Columns; j++)
            largest = Math.Max(largest, Vectors.MaxMagnitude(matrix.Column(j)[j..]));
        return Math.Pow(Roundoff.Epsilon, 2.0 / 3) * (largest > 0 ? largest : 1);
    }

    private static bool KeepsDiagonalAbove(double lowest, double[] diagonal, double[] column, int k)
    {
        for (int i = k + 1; i < diagonal.Length; i++)
        {
            if (diagonal[i] - (column[i] / column[k] * column[i]) < lowest) return false;
        }

        return true;
    }

    // A negative pivot is reflected, not merely lifted to the threshold, which would leave A + E nearly singular.
    private static double DominantPivot(double[] column, int k, double threshold, double floor)
    {
        double needed = Math.Max(threshold, Vectors.SumOfMagnitudes(column.AsSpan(k + 1)));
        return column[k] >= needed ? column[k] : Math.Max(Math.Max(needed, floor), -column[k]);
    }
}
