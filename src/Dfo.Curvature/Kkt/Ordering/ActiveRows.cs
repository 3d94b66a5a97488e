using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Kkt.Ordering;

/// <summary>The rows of A that ba pivots have not yet used, under sparse Gaussian elimination.</summary>
internal sealed class ActiveRows
{
    /// <summary>
    /// Rows with a largest entry of about 1 are dependent if a unit combination of them is this small.
    /// </summary>
    public const double RankTolerance = 1e-11;

    private readonly SparseTable rows, columns;
    private readonly bool[] isRetired;
    private readonly CombinationLengths lengths;

    public ActiveRows(SparseRows equalities)
    {
        rows = new SparseTable(equalities, hasValues: true);
        columns = new SparseTable(equalities.Transpose(), hasValues: false);
        (isRetired, lengths) = (new bool[equalities.RowCount], new CombinationLengths(equalities.RowCount));
        for (int i = 0; i < equalities.RowCount; i++)
        {
            for (int k = equalities.Starts[i]; k < equalities.Starts[i + 1]; k++)
                Add(i, equalities.Indices[k], equalities.Values[k]);
        }
    }

    public long EntryCount { get; private set; }

    public SparseTable.Entries this[int row] => rows[row];

    public static ArgumentException Dependent(int row) => new(
        $"The equalities are rank-deficient: row {row + 1} is zero or a combination of the others, "
        + "to within rounding. Remove it.");

    public bool IsActive(int row) => !isRetired[row];

    public int Count(int row) => rows.Count(row);

    public int CountIn(int column) => columns.Count(column);

    public SparseTable.Entries RowsIn(int column) => columns[column];

    /// <summary>The length of the combination of A's rows that this row has become.</summary>
    public double Length(int row) => lengths[row];

    /// <exception cref="ArgumentException">Nothing but rounding is left of the row.</exception>
    public double LargestEntry(int row)
    {
        double largest = 0;
        foreach (var (_, value) in rows[row]) largest = Math.Max(largest, Math.Abs(value));
        return largest > RankTolerance * lengths[row] ? largest : throw Dependent(row);
    }

    /// <summary>
    /// Retires the pivot's row and clears its column. The builder gets the other rows' former entries in it.
    /// </summary>
    public void Eliminate(BaPivot pivot, SparseRowsBuilder couplings)
    {
        isRetired[pivot.Row] = true;
        foreach (var (column, _) in rows[pivot.Row]) columns.Remove(column, pivot.Row, out _);
        EntryCount -= Count(pivot.Row) + CountIn(pivot.Variable);
        rows.Remove(pivot.Row, pivot.Variable, out _);
        foreach (var (row, _) in columns[pivot.Variable])
        {
            rows.Remove(row, pivot.Variable, out double value);
            couplings.Add(row, value);
            lengths.Add(row, -value / pivot.Entry, pivot.Row);
            foreach (var (column, entry) in rows[pivot.Row]) Add(row, column, -value / pivot.Entry * entry);
        }

        couplings.EndRow();
        rows.Release(pivot.Row);
        columns.Release(pivot.Variable);
    }

    private void Add(int row, int column, double change)
    {
        double sum = rows.Value(row, column, out bool isNew) += change;
        if (isNew && columns.Add(column, row)) EntryCount++;
        if (Math.Abs(sum) > 2 * Roundoff.Epsilon * Math.Abs(change)) return;
        rows.Remove(row, column, out _);
        columns.Remove(column, row, out _);
        EntryCount--;
    }
}
