using System.Runtime.InteropServices;
using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Kkt.Ordering;

/// <summary>The rows of A that ba pivots have not yet used, under sparse Gaussian elimination.</summary>
internal sealed class ActiveRows
{
    /// <summary>Rows with a largest entry of about 1 are dependent if a unit combination of them is this small.</summary>
    public const double RankTolerance = 1e-11;

    private readonly Dictionary<int, double>?[] rows;
    private readonly List<int>?[] columns; // may still name rows that no longer have the column
    private readonly int[] columnCounts;
    private readonly CombinationLengths lengths;

    public ActiveRows(SparseRows equalities)
    {
        rows = new Dictionary<int, double>[equalities.RowCount];
        (columns, columnCounts) = (new List<int>[equalities.ColumnCount], new int[equalities.ColumnCount]);
        lengths = new CombinationLengths(rows.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = new Dictionary<int, double>(equalities.IndicesOf(i).Length);
            for (int k = equalities.Starts[i]; k < equalities.Starts[i + 1]; k++) Add(i, equalities.Indices[k], equalities.Values[k]);
        }
    }

    public long EntryCount { get; private set; }

    public Dictionary<int, double> this[int row] => rows[row]!;

    public static ArgumentException Dependent(int row) => new(
        $"The equalities are rank-deficient: row {row + 1} is zero or a combination of the others, to within rounding. Remove it.");

    public bool IsActive(int row) => rows[row] is not null;

    public int CountIn(int column) => columnCounts[column];

    /// <summary>At least the active rows that have the column.</summary>
    public ReadOnlySpan<int> CandidatesIn(int column) => CollectionsMarshal.AsSpan(columns[column]);

    /// <summary>The length of the combination of A's rows that this row has become.</summary>
    public double Length(int row) => lengths[row];

    /// <exception cref="ArgumentException">Nothing but rounding is left of the row.</exception>
    public double LargestEntry(int row)
    {
        double largest = 0;
        foreach (double value in this[row].Values) largest = Math.Max(largest, Math.Abs(value));
        return largest > RankTolerance * lengths[row] ? largest : throw Dependent(row);
    }

    /// <summary>Retires the row, and clears the column from the others. Their former entries in it go to the list.</summary>
    public void Eliminate(int row, int column, List<(int Row, double Value)> couplings)
    {
        var pivotRow = this[row];
        rows[row] = null;
        foreach (int j in pivotRow.Keys) columnCounts[j]--;
        pivotRow.Remove(column, out double pivot);
        foreach (int i in CandidatesIn(column))
        {
            if (rows[i] is not { } other || !other.Remove(column, out double value)) continue;
            couplings.Add((i, value));
            lengths.Add(i, -value / pivot, row);
            foreach (var (j, entry) in pivotRow) Add(i, j, -value / pivot * entry);
        }

        EntryCount -= pivotRow.Count + 1 + couplings.Count;
        columns[column] = null;
    }

    private void Add(int row, int column, double change)
    {
        ref double entry = ref CollectionsMarshal.GetValueRefOrAddDefault(this[row], column, out bool existed);
        entry += change;
        if (!existed)
        {
            (columns[column] ??= []).Add(row);
            Count(column, 1);
        }

        if (Math.Abs(entry) > 2 * Roundoff.Epsilon * Math.Abs(change)) return;
        this[row].Remove(column);
        Count(column, -1);
    }

    private void Count(int column, int change)
    {
        columnCounts[column] += change;
        EntryCount += change;
    }
}
