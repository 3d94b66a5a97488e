namespace Dfo.Curvature.Kkt.Ordering;

/// <summary>A matrix in compressed rows, each sorted by column. A pattern alone has no values.</summary>
internal sealed class SparseRows(int columnCount, int[] starts, int[] indices, double[] values)
{
    public int RowCount => Starts.Length - 1;

    public int ColumnCount { get; } = columnCount;

    /// <summary>
    /// Where each row begins in <see cref="Indices"/> and <see cref="Values"/>, and where the last one ends.
    /// </summary>
    public int[] Starts { get; } = starts;

    public int[] Indices { get; } = indices;

    public double[] Values { get; } = values;

    public ReadOnlySpan<int> IndicesOf(int row) => Indices.AsSpan(Starts[row]..Starts[row + 1]);

    public Span<double> ValuesOf(int row) => Values.AsSpan(Starts[row]..Starts[row + 1]);

    /// <summary>The place in storage of the row's first entry at or after the column.</summary>
    public int Seek(int row, int column)
    {
        int found = IndicesOf(row).BinarySearch(column);
        return Starts[row] + (found < 0 ? ~found : found);
    }

    public SparseRows WithValues(double[] others) => new(ColumnCount, Starts, Indices, others);

    /// <summary>The transpose, whose rows are sorted even if these are not.</summary>
    public SparseRows Transpose()
    {
        int[] starts = new int[ColumnCount + 1], indices = new int[Indices.Length];
        double[] values = new double[Values.Length];
        foreach (int column in Indices) starts[column + 1]++;
        for (int column = 0; column < ColumnCount; column++) starts[column + 1] += starts[column];
        int[] next = [.. starts];
        for (int row = 0; row < RowCount; row++)
        {
            for (int k = Starts[row]; k < Starts[row + 1]; k++)
            {
                int place = next[Indices[k]]++;
                indices[place] = row;
                if (values.Length > 0) values[place] = Values[k];
            }
        }

        return new SparseRows(RowCount, starts, indices, values);
    }

    /// <summary>A copy in which column j becomes column map[j].</summary>
    public SparseRows Renumber(int[] map, int newColumnCount)
    {
        var copy = new SparseRows(
            newColumnCount, Starts, Array.ConvertAll(Indices, column => map[column]), [.. Values]);
        for (int row = 0; row < RowCount; row++)
        {
            var columns = copy.Indices.AsSpan(Starts[row]..Starts[row + 1]);
            if (Values.Length > 0) columns.Sort(copy.ValuesOf(row));
            else columns.Sort();
        }

        return copy;
    }

    /// <summary>The product of a row and x.</summary>
    public double Dot(int row, double[] x) => Dot(Starts[row], Starts[row + 1], x);

    /// <summary>The same for a range of the storage.</summary>
    public double Dot(int first, int end, double[] x)
    {
        double sum = 0;
        for (int k = first; k < end; k++) sum += Values[k] * x[Indices[k]];
        return sum;
    }

    /// <summary>x ← x + factor·row.</summary>
    public void AddTo(double[] x, double factor, int row) => AddTo(x, factor, Starts[row], Starts[row + 1]);

    /// <summary>The same for a range of the storage.</summary>
    public void AddTo(double[] x, double factor, int first, int end)
    {
        if (factor == 0) return;
        ReadOnlySpan<int> indices = Indices.AsSpan(first..end);
        ReadOnlySpan<double> values = Values.AsSpan(first, indices.Length);
        for (int k = 0; k < indices.Length; k++) x[indices[k]] += factor * values[k];
    }
}

/// <summary>Collects a sparse matrix, or a pattern, row by row.</summary>
internal sealed class SparseRowsBuilder(int columnCount)
{
    private readonly List<int> starts = [0];
    private readonly List<int> indices = [];
    private readonly List<double> values = [];

    public void Add(int column) => indices.Add(column);

    public void Add(int column, double value)
    {
        indices.Add(column);
        values.Add(value);
    }

    public void EndRow() => starts.Add(indices.Count);

    /// <summary>A finished row.</summary>
    public ReadOnlySpan<int> IndicesOf(int row) =>
        System.Runtime.InteropServices.CollectionsMarshal.AsSpan(indices)[starts[row]..starts[row + 1]];

    /// <summary>
    /// Rows that were not added in order need <see cref="SparseRows.Renumber"/> or a transposition next.
    /// </summary>
    public SparseRows Build() => new(columnCount, [.. starts], [.. indices], [.. values]);
}
