using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Kkt.Ordering;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;
using static System.FormattableString;

namespace Dfo.Curvature.Kkt;

/// <summary>
/// Checks and copies a user's matrices without making them dense. Each fault is an ArgumentException.
/// </summary>
internal static class SparseArguments
{
    /// <summary>The nonzero entries.</summary>
    public static SparseRows Matrix(Matrix<double> given, string name)
    {
        var stored = given.Storage as SparseCompressedRowMatrixStorage<double>
            ?? SparseCompressedRowMatrixStorage<double>.OfMatrix(given.Storage);
        var rows = new SparseRowsBuilder(given.ColumnCount);
        for (int i = 0; i < given.RowCount; i++)
        {
            for (int k = stored.RowPointers[i]; k < stored.RowPointers[i + 1]; k++)
            {
                var (j, value) = (stored.ColumnIndices[k], stored.Values[k]);
                if (!double.IsFinite(value))
                {
                    throw new ArgumentException(
                        Invariant($"Entry ({i + 1}, {j + 1}) of the {name} is {value}; it must be finite."));
                }
                if (value != 0) rows.Add(j, value);
            }

            rows.EndRow();
        }

        return rows.Build();
    }

    /// <summary>An exactly symmetric copy, with both triangles.</summary>
    public static SparseRows Hessian(Matrix<double> given)
    {
        if (given.RowCount != given.ColumnCount || given.RowCount == 0)
            throw new ArgumentException(
                $"The Hessian must be square and not empty, but it is {given.RowCount} by {given.ColumnCount}.");
        SparseRows matrix = Matrix(given, "Hessian"), mirror = matrix.Transpose();
        bool isExact = matrix.Starts.SequenceEqual(mirror.Starts) && matrix.Indices.SequenceEqual(mirror.Indices)
            && matrix.Values.SequenceEqual(mirror.Values);
        return isExact ? matrix : Mean(matrix, mirror);
    }

    public static void RequireWithin(SparseRows hessian, SparseRows pattern)
    {
        if (hessian.RowCount != pattern.RowCount)
            throw new ArgumentException(
                $"The Hessian has {hessian.RowCount} rows, but the analysis is for {pattern.RowCount} variables.");
        for (int i = 0; i < hessian.RowCount; i++)
        {
            foreach (int j in hessian.IndicesOf(i))
            {
                if (pattern.IndicesOf(i).BinarySearch(j) >= 0) continue;
                throw new ArgumentException($"Entry ({i + 1}, {j + 1}) of the Hessian was zero in the analysis. "
                    + "Analyze a matrix that is nonzero wherever any of your Hessians is.");
            }
        }
    }

    private static SparseRows Mean(SparseRows matrix, SparseRows mirror)
    {
        var symmetry = new Symmetry("The Hessian", i => Entry(matrix, i, i), Vectors.MaxMagnitude(matrix.Values));
        var mean = new SparseRowsBuilder(matrix.ColumnCount);
        for (int i = 0; i < matrix.RowCount; i++)
        {
            foreach (int j in matrix.IndicesOf(i).ToArray().Union(mirror.IndicesOf(i).ToArray()).Order())
                mean.Add(j, symmetry.Mean(i, j, Entry(matrix, i, j), Entry(mirror, i, j)));

            mean.EndRow();
        }

        return mean.Build();
    }

    private static double Entry(SparseRows matrix, int i, int j) =>
        matrix.IndicesOf(i).BinarySearch(j) is >= 0 and int k ? matrix.ValuesOf(i)[k] : 0;
}
