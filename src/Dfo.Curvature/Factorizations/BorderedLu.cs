using System.Numerics.Tensors;

namespace Dfo.Curvature.Factorizations;

/// <summary>
/// PB = LU for a leading block of a matrix, extended by a row and a column at a time in O(n²). Rows are interchanged
/// only within the first block, so each later pivot is the ratio of two successive leading minors.
/// </summary>
internal sealed class BorderedLu
{
    private readonly DenseBlock factors;
    private readonly int[] interchanges;

    /// <summary>Factorizes the leading block of the given size, in place and with partial pivoting.</summary>
    public BorderedLu(DenseBlock matrix, int size)
    {
        (factors, interchanges, Size) = (matrix, new int[size], size);
        if (size > 0) Factor(matrix.Slice(0, 0, size, size), interchanges);
    }

    public int Size { get; private set; }

    /// <summary>The sign of the determinant of the block so far; 0 if it is singular.</summary>
    public int DeterminantSign => Enumerable.Range(0, Size).Aggregate(
        interchanges.Where((row, k) => row != k).Count() % 2 == 0 ? 1 : -1,
        (sign, k) => factors[k, k] > 0 ? sign : factors[k, k] < 0 ? -sign : 0);

    /// <summary>Takes in the matrix's next row and column, and returns the new pivot.</summary>
    public double Extend()
    {
        var column = factors.Column(Size)[..Size];
        double[] row = factors.ColumnRange(0, Size).Row(Size);
        Interchange(column, interchanges);
        Triangular.SolveUnitLower(factors, column);
        Triangular.SolveUpperTransposed(factors, row);
        for (int j = 0; j < Size; j++) factors[Size, j] = row[j];
        factors[Size, Size] -= Vectors.Dot(row, column);
        return factors[Size, Size++];
    }

    /// <summary>The vector that ends in 1 and that the block maps to zero in all but the last entry.</summary>
    public double[] LastPivotVector()
    {
        double[] vector = [.. factors.Column(Size - 1)[..(Size - 1)], -1];
        Triangular.SolveUpper(factors, vector.AsSpan(0, Size - 1));
        Vectors.Scale(vector, -1);
        return vector;
    }

    /// <summary>x ← B⁻¹x.</summary>
    public void Solve(Span<double> x)
    {
        Interchange(x, interchanges);
        Triangular.SolveUnitLower(factors, x);
        Triangular.SolveUpper(factors, x);
    }

    private static void Interchange(Span<double> x, ReadOnlySpan<int> interchanges)
    {
        for (int k = 0; k < interchanges.Length; k++) (x[k], x[interchanges[k]]) = (x[interchanges[k]], x[k]);
    }

    // Toledo's recursion on halves of the columns, which leaves most of the work to matrix products.
    private static void Factor(DenseBlock panel, Span<int> interchanges)
    {
        if (panel.Columns == 1)
        {
            var column = panel.Column(0);
            interchanges[0] = Vectors.IndexOfMaxMagnitude(column);
            Interchange(column, interchanges);
            if (column[0] != 0) TensorPrimitives.Divide(column[1..], column[0], column[1..]);
            return;
        }

        int half = panel.Columns / 2, rest = panel.Columns - half;
        DenseBlock upper = panel.Slice(0, half, half, rest), lower = panel.Slice(half, 0, panel.Rows - half, half);
        Factor(panel.ColumnRange(0, half), interchanges[..half]);
        for (int j = half; j < panel.Columns; j++) Interchange(panel.Column(j), interchanges[..half]);
        Triangular.SolveUnitLower(panel, upper);
        MatrixProduct.Add(panel.Slice(half, half), -1, lower, upper);
        Factor(panel.Slice(half, half), interchanges[half..]);
        for (int j = 0; j < half; j++) Interchange(lower.Column(j), interchanges[half..]);
        foreach (ref int row in interchanges[half..]) row += half;
    }
}
