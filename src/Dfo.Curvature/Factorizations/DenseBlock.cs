using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Factorizations;

/// <summary>A column-major matrix, or a rectangle within one. Slices share their parent's storage.</summary>
internal readonly struct DenseBlock
{
    private readonly double[] data;
    private readonly int offset;

    /// <summary>A matrix of zeros.</summary>
    public DenseBlock(int rows, int columns)
        : this(new double[checked(rows * columns)], rows, columns)
    {
    }

    /// <summary>Wraps column-major values without copying them. A row-major array gives its transpose.</summary>
    public DenseBlock(double[] values, int rows, int columns)
        : this(values, 0, rows, columns, rows) =>
        ArgumentOutOfRangeException.ThrowIfLessThan(values.Length, (long)rows * columns);

    private DenseBlock(double[] data, int offset, int rows, int columns, int stride)
    {
        this.data = data;
        this.offset = offset;
        (Rows, Columns, Stride) = (rows, columns, stride);
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The distance in storage from one column to the next.</summary>
    public int Stride { get; }

    public ref double this[int row, int column] => ref data[offset + row + (column * Stride)];

    public static DenseBlock Identity(int n)
    {
        var identity = new DenseBlock(n, n);
        identity.AddToDiagonal(1);
        return identity;
    }

    public static DenseBlock From(Matrix<double> matrix) =>
        new(matrix.ToColumnMajorArray(), matrix.RowCount, matrix.ColumnCount);

    public static DenseBlock FromColumns(int rows, IReadOnlyList<double[]> columns)
    {
        var block = new DenseBlock(rows, columns.Count);
        for (int j = 0; j < columns.Count; j++) columns[j].CopyTo(block.Column(j));
        return block;
    }

    public Matrix<double> ToMatrix() => Matrix<double>.Build.Dense(Rows, Columns, Copy().data);

    public Span<double> Column(int column) => Rows == 0 ? [] : data.AsSpan(offset + (column * Stride), Rows);

    /// <summary>A copy of one row.</summary>
    public double[] Row(int row)
    {
        double[] values = new double[Columns];
        for (int j = 0; j < Columns; j++) values[j] = this[row, j];
        return values;
    }

    public DenseBlock Slice(int row, int column, int rows, int columns)
    {
        if ((row | column | rows | columns) < 0 || row + rows > Rows || column + columns > Columns)
            throw new ArgumentOutOfRangeException(nameof(rows), "The slice leaves the matrix.");
        return new DenseBlock(data, offset + row + (column * Stride), rows, columns, Stride);
    }

    /// <summary>Everything from one entry down and to the right.</summary>
    public DenseBlock Slice(int row, int column) => Slice(row, column, Rows - row, Columns - column);

    public DenseBlock ColumnRange(int first, int count) => Slice(0, first, Rows, count);

    /// <summary>A copy of the given rows and the same columns.</summary>
    public DenseBlock Principal(IReadOnlyList<int> indices)
    {
        var block = new DenseBlock(indices.Count, indices.Count);
        for (int j = 0; j < block.Columns; j++)
        {
            for (int i = 0; i < block.Rows; i++) block[i, j] = this[indices[i], indices[j]];
        }

        return block;
    }

    public DenseBlock Copy()
    {
        var copy = new DenseBlock(GC.AllocateUninitializedArray<double>(Rows * Columns), Rows, Columns);
        CopyTo(copy);
        return copy;
    }

    /// <summary>Copies into the top left corner of the target.</summary>
    public void CopyTo(DenseBlock target)
    {
        for (int j = 0; j < Columns; j++) Column(j).CopyTo(target.Column(j));
    }

    public DenseBlock Transpose()
    {
        const int Band = 16; // rows read together, so that reads and writes both stay in cache
        var transpose = new DenseBlock(Columns, Rows);
        for (int first = 0; first < Rows; first += Band)
        {
            int end = Math.Min(Rows, first + Band);
            for (int j = 0; j < Columns; j++)
            {
                for (int i = first; i < end; i++) transpose[j, i] = this[i, j];
            }
        }

        return transpose;
    }

    public void AddToDiagonal(double shift)
    {
        for (int i = 0; i < Rows; i++) this[i, i] += shift;
    }

    public void Scale(double factor)
    {
        for (int j = 0; j < Columns; j++) Vectors.Scale(Column(j), factor);
    }

    /// <summary>Replaces each entry and its mirror image by their mean.</summary>
    public void Symmetrize()
    {
        for (int j = 0; j < Columns; j++)
        {
            for (int i = j + 1; i < Rows; i++) this[i, j] = this[j, i] = (0.5 * this[i, j]) + (0.5 * this[j, i]);
        }
    }

    public void SwapColumns(int first, int second)
    {
        Span<double> a = Column(first), b = Column(second);
        for (int i = 0; i < a.Length; i++) (a[i], b[i]) = (b[i], a[i]);
    }

    public void SwapRows(int first, int second)
    {
        for (int j = 0; j < Columns; j++) (this[first, j], this[second, j]) = (this[second, j], this[first, j]);
    }

    /// <summary>
    /// An upper bound on the 2-norm of a symmetric matrix: the lesser of its 1-norm and Frobenius norm.
    /// </summary>
    public double SymmetricNormBound()
    {
        double largestSum = 0;
        double[] lengths = new double[Columns];
        for (int j = 0; j < Columns; j++)
        {
            largestSum = Math.Max(largestSum, Vectors.SumOfMagnitudes(Column(j)));
            lengths[j] = Vectors.Norm(Column(j));
        }

        return Math.Min(largestSum, Vectors.Norm(lengths));
    }

    public double[] Times(ReadOnlySpan<double> x)
    {
        double[] product = new double[Rows];
        VectorProduct.Add(product, 1, this, x);
        return product;
    }

    public double[] TransposeTimes(ReadOnlySpan<double> x)
    {
        double[] product = new double[Columns];
        VectorProduct.AddTransposed(product, 1, this, x);
        return product;
    }

    public DenseBlock Times(DenseBlock other)
    {
        var product = new DenseBlock(Rows, other.Columns);
        MatrixProduct.Add(product, 1, this, other);
        return product;
    }

    public DenseBlock TransposeTimes(DenseBlock other)
    {
        var product = new DenseBlock(Columns, other.Columns);
        MatrixProduct.Add(product, 1, this, other, ProductForm.TransposeLeft);
        return product;
    }

    /// <summary>xᵀMx.</summary>
    public double QuadraticForm(ReadOnlySpan<double> x) => Vectors.Dot(x, Times(x));

    /// <summary>BᵀMB for a symmetric M, exactly symmetric.</summary>
    public DenseBlock Congruence(DenseBlock basis)
    {
        var reduced = basis.TransposeTimes(Times(basis));
        reduced.Symmetrize();
        return reduced;
    }
}
