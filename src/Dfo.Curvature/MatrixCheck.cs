using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Nesa;
using MathNet.Numerics.LinearAlgebra;
using static Dfo.Curvature.Nesa.Wording;

namespace Dfo.Curvature;

/// <summary>Asks whether a symmetric matrix has an eigenvalue below −ε, reading as few entries as it can.</summary>
public static class MatrixCheck
{
    /// <summary>
    /// Runs NESA on a dense or sparse matrix, in O(n³) time at most and in memory that grows with the entries read.
    /// The verdict is inconclusive only if rounding decides it. Thread-safe.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The matrix is not square, finite and symmetric to ten digits, its sums would overflow, or an option is invalid.
    /// </exception>
    public static CurvatureResult Run(Matrix<double> matrix, NesaOptions? options = null)
    {
        Validate(matrix);
        options ??= new NesaOptions();
        options.Validate(matrix.RowCount);
        var entries = new MatrixEntries(matrix);
        var seeker = new Seeker(entries, options);
        double epsilon = options.Epsilon;
        double shift = epsilon;

        // A matrix never makes the seeker wait, so each task is complete when it is returned.
        while (seeker.NextAsync(shift).AsTask().GetAwaiter().GetResult() is { } candidate)
        {
            var found = Measure(entries, candidate, epsilon);
            if (found.Lambda + found.Margin < -epsilon)
                return WithCount(Negative(found, epsilon));
            shift = Math.BitIncrement(epsilon + Math.Max(4 * (shift - epsilon), 2 * found.Margin));
        }

        return WithCount(JudgeWhole(entries, seeker, epsilon));

        CurvatureResult WithCount(CurvatureResult result) =>
            result.ByNesa(options, seeker.Iterations) with { Iterations = seeker.Iterations };
    }

    private static void Validate(Matrix<double> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.RowCount != matrix.ColumnCount || matrix.RowCount == 0)
        {
            throw new ArgumentException(
                $"The matrix must be square and not empty, but it is {matrix.RowCount} by {matrix.ColumnCount}.");
        }

        double largest = matrix.Enumerate(Zeros.AllowSkip)
            .Select(Math.Abs).Where(double.IsFinite).DefaultIfEmpty().Max();
        var symmetry = new Symmetry("The matrix", i => matrix.At(i, i), largest);
        foreach (var (i, j, entry) in matrix.EnumerateIndexed(Zeros.AllowSkip))
        {
            if (!double.IsFinite(entry))
            {
                throw new ArgumentException(
                    FormattableString.Invariant($"Entry ({i + 1}, {j + 1}) of the matrix is {entry}."));
            }

            if (!double.IsFinite(4.0 * matrix.RowCount * entry))
            {
                throw new ArgumentException(FormattableString.Invariant(
                    $"Entry ({i + 1}, {j + 1}) of the matrix is {entry}, so large that sums would overflow."));
            }

            double mirror = matrix.At(j, i);
            if (double.IsFinite(mirror)) symmetry.Mean(i, j, entry, mirror);
        }
    }

    private static CurvatureResult JudgeWhole(MatrixEntries entries, Seeker seeker, double epsilon)
    {
        var whole = seeker.Whole();
        var found = Measure(entries, whole, epsilon);
        if (found.Lambda + found.Margin < -epsilon) return Negative(found, epsilon);

        var matrix = whole.Block!.Value;
        double margin = 4 * Roundoff.Relative(matrix.Rows) * matrix.SymmetricNormBound();
        bool isClear = found.Lambda - margin >= -epsilon;
        if (isClear || seeker.ProvesDefinite(epsilon) || ExactSemidefinite.Proves(matrix, epsilon))
        {
            // No eigenvalue is above the least diagonal entry, and rounding alone must not lift a zero.
            double lambda = Math.Min(Math.Abs(found.Lambda) <= found.Margin ? 0 : found.Lambda, entries.Diagonal.Min());
            lambda = Math.Max(lambda, 0 - epsilon);
            return found with
            {
                Verdict = Verdict.Nonnegative,
                Lambda = lambda,
                Direction = lambda < 0 ? found.Direction : null,
                Margin = isClear ? margin : 0,
                Message = $"No eigenvalue is below {Threshold(epsilon)}; the lowest is {Number(lambda)}.",
            };
        }

        return found with
        {
            Margin = margin,
            Message = $"The lowest eigenvalue, {Number(found.Lambda)}, is within rounding ({Number(margin)}) of "
                + $"{Threshold(epsilon)}; an epsilon of {AtLeast(epsilon + (2 * margin))} would settle it.",
        };
    }

    private static CurvatureResult Negative(CurvatureResult found, double epsilon) => found with
    {
        Verdict = Verdict.Negative,
        Message = $"A direction in {found.Block.Count} of the {found.Direction!.Count} variables has curvature "
            + $"{Number(found.Lambda)}, below {Threshold(epsilon)}.",
    };

    /// <summary>The candidate's lowest direction, with the curvature along it and the rounding in that.</summary>
    private static CurvatureResult Measure(MatrixEntries entries, Candidate candidate, double epsilon)
    {
        var found = Along(entries, candidate, candidate.Lowest().Vector);
        if (candidate.Block is not { } block || !IsLostInRounding(found.Lambda + epsilon, block)) return found;

        // An eigensolver resolves nothing below ‖A‖·u. At a unit diagonal the small variables count again.
        var balanced = block.Copy();
        balanced.AddToDiagonal(epsilon);
        double[] sizes =
            [.. Enumerable.Range(0, block.Rows).Select(i => balanced[i, i] > 0 ? Math.Sqrt(balanced[i, i]) : 1)];
        for (int j = 0; j < block.Rows; j++)
        {
            for (int i = 0; i < block.Rows; i++) balanced[i, j] /= sizes[i] * sizes[j];
        }

        if (!double.IsFinite(balanced.SymmetricNormBound())) return found;
        double[] vector = [.. Eigenpair.Lowest(balanced).Vector.Select((entry, i) => entry / sizes[i])];
        Vectors.Normalize(vector);
        var other = Along(entries, candidate, vector);
        return other.Lambda + other.Margin < found.Lambda + found.Margin ? other : found;
    }

    private static bool IsLostInRounding(double value, DenseBlock block) =>
        Math.Abs(value) < Roundoff.Relative(block.Rows) * block.SymmetricNormBound();

    private static CurvatureResult Along(MatrixEntries entries, Candidate candidate, double[] unit)
    {
        int[] variables = candidate.Variables;
        double lambda = 0, size = 0;
        for (int i = 0; i < unit.Length; i++)
        {
            double product = 0;
            for (int j = 0; j < unit.Length; j++)
            {
                double term = entries[variables[j], variables[i]] * unit[j];
                product += term;
                size += Math.Abs(term * unit[i]);
            }

            lambda += unit[i] * product;
        }

        return new CurvatureResult
        {
            Certified = true,
            Lambda = lambda,
            Direction = lambda < 0 ? Permutations.Scatter(unit, variables, entries.Diagonal.Length) : null,
            Block = variables,
            Margin = unit.Length == 1 ? 0 : (unit.Length + 2) * Roundoff.Epsilon * size,
        };
    }
}
