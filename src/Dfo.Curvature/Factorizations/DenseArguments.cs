using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Dfo.Curvature.Factorizations;

/// <summary>
/// Checks and copies a user's matrices and vectors. Each fault is an ArgumentException that names it.
/// </summary>
internal static class DenseArguments
{
    // Sums of products of two such entries still fit in a double.
    private const double LargestEntry = 1e150;

    public static double[] Vector(IEnumerable<double> given, int n, string name)
    {
        double[] values = [.. given ?? throw new ArgumentException($"The {name} is null.")];
        if (values.Length != n)
            throw new ArgumentException($"The {name} has {values.Length} entries for {n} variables.");
        int bad = FirstOutOfRange(values);
        return bad < 0 ? values : throw OutOfRange($"Entry {bad + 1} of the {name}", values[bad]);
    }

    public static DenseBlock Matrix(Matrix<double> given, string name)
    {
        var matrix = DenseBlock.From(given ?? throw new ArgumentException($"The {name} is null."));
        for (int j = 0; j < matrix.Columns; j++)
        {
            int i = FirstOutOfRange(matrix.Column(j));
            if (i >= 0) throw OutOfRange($"Entry ({i + 1}, {j + 1}) of the {name}", matrix[i, j]);
        }

        return matrix;
    }

    /// <summary>An exactly symmetric copy.</summary>
    public static DenseBlock Symmetric(Matrix<double> given, string name)
    {
        var matrix = Matrix(given, name);
        if (matrix.Rows != matrix.Columns || matrix.Rows == 0)
        {
            throw new ArgumentException(
                $"The {name} must be square and not empty, but it is {matrix.Rows} by {matrix.Columns}.");
        }

        double largest = Enumerable.Range(0, matrix.Columns).Max(j => Vectors.MaxMagnitude(matrix.Column(j)));
        var symmetry = new Symmetry($"The {name}", i => matrix[i, i], largest);
        for (int j = 0; j < matrix.Columns; j++)
        {
            for (int i = j + 1; i < matrix.Rows; i++)
                matrix[i, j] = matrix[j, i] = symmetry.Mean(i, j, matrix[i, j], matrix[j, i]);
        }

        return matrix;
    }

    private static int FirstOutOfRange(ReadOnlySpan<double> values) =>
        Vectors.SumOfMagnitudes(values) <= LargestEntry
            ? -1
            : Array.FindIndex(values.ToArray(), value => !(Math.Abs(value) <= LargestEntry));

    private static ArgumentException OutOfRange(string place, double value) =>
        new(Invariant($"{place} is {value}; it must be finite and at most {LargestEntry} in size."));
}
