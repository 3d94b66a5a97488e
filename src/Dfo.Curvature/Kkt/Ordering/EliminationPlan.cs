using System.Runtime.InteropServices;
using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Kkt.Ordering;

/// <summary>
/// The pivot order and the factors' patterns. Positions run through the variables of the ba pivots, the sparse b
/// pivots, the dense variables with the condemned ones last, the dense rows of A, and the rows of the ba pivots.
/// </summary>
internal sealed class EliminationPlan
{
    private const int LargestDenseBlock = 15_000;

    /// <exception cref="ArgumentException">
    /// The equalities are dependent, or the factors would be too dense to store.
    /// </exception>
    public EliminationPlan(SparseRows hessian, SparseRows equalities)
    {
        (N, M) = (hessian.RowCount, equalities.RowCount);
        RowScales =
            [.. Enumerable.Range(0, M).Select(row => UnitScale(Vectors.MaxMagnitude(equalities.ValuesOf(row))))];
        var scaled = equalities.WithValues([.. equalities.Values]);
        for (int row = 0; row < M; row++) Vectors.Scale(scaled.ValuesOf(row), RowScales[row]);

        var ba = BaPivoting.Choose(hessian, scaled);
        Pivots = [.. ba.Pivots];
        int[] denseRows = [.. Enumerable.Range(0, M).Where(ba.Rows.IsActive)];
        var rescaling = denseRows.ToDictionary(row => row, row => UnitScale(ba.Rows.LargestEntry(row)));
        var graph = ba.Graph.ToPattern();
        (Variables, SparseCount) = OrderVariables(ba, graph, denseRows);
        Positions = Invert(Variables, 0);
        RowPositions = Invert([.. denseRows, .. Pivots.Select(pivot => pivot.Row)], N);

        Multipliers = ba.Multipliers.Build().Renumber(Positions, N);
        Couplings = Rescale(ba.Couplings.Build(), rescaling).Renumber(RowPositions, N + M);
        DenseRowEntries = ColumnsOf(ba.Rows, denseRows, Positions, row => rescaling[row])
            .Renumber([.. Enumerable.Range(N, denseRows.Length)], N + M);
        Columns = ColumnPatterns(ba, graph);
        (MultiplierUsers, ColumnUsers) = (Multipliers.Transpose(), Columns.Transpose());
        FillIn = Math.Max(0, (long)Columns.Indices.Length + Multipliers.Indices.Length + Couplings.Indices.Length
            + BaCount - GivenEntries(hessian, equalities));
    }

    public int N { get; }

    public int M { get; }

    public BaPivot[] Pivots { get; }

    public int BaCount => Pivots.Length;

    /// <summary>The number of variables in ba and sparse b pivots, which is where the dense block begins.</summary>
    public int SparseCount { get; }

    public int DenseRowCount => M - BaCount;

    public int DenseSize => N - SparseCount + DenseRowCount;

    /// <summary>The variable at each position.</summary>
    public int[] Variables { get; }

    public int[] Positions { get; }

    public int[] RowPositions { get; }

    /// <summary>The powers of two by which the rows of A are multiplied.</summary>
    public double[] RowScales { get; }

    /// <inheritdoc cref="BaPivoting.Multipliers"/>
    public SparseRows Multipliers { get; }

    /// <inheritdoc cref="BaPivoting.Couplings"/>
    public SparseRows Couplings { get; }

    /// <summary>For each variable's position, its entries in the dense rows after the ba pivots.</summary>
    public SparseRows DenseRowEntries { get; }

    /// <summary>For each sparse pivot, the pattern of its column below the diagonal.</summary>
    public SparseRows Columns { get; }

    /// <summary>For each position, the ba pivots whose multipliers have it.</summary>
    public SparseRows MultiplierUsers { get; }

    /// <summary>For each position, the pivots whose columns have it.</summary>
    public SparseRows ColumnUsers { get; }

    /// <summary>How many more entries the sparse pivots' columns hold than they did in H and A.</summary>
    public long FillIn { get; }

    /// <summary>The power of two that brings a magnitude between 1 and 2, so that scaling loses nothing.</summary>
    public static double UnitScale(double magnitude) =>
        double.IsNormal(magnitude) ? Math.ScaleB(1, -Math.ILogB(magnitude)) : 1;

    private static int[] Invert(int[] order, int offset)
    {
        int[] positions = new int[order.Length];
        for (int k = 0; k < order.Length; k++) positions[order[k]] = offset + k;
        return positions;
    }

    private static void RequireStorable(int denseSize)
    {
        if (denseSize > LargestDenseBlock)
        {
            throw new ArgumentException("The system fills in too much: its dense block would have "
                + $"{denseSize} rows or more, and the limit is {LargestDenseBlock}.");
        }
    }

    private (int[] Variables, int SparseCount) OrderVariables(BaPivoting ba, SparseRows graph, int[] denseRows)
    {
        RequireStorable(2 * denseRows.Length);
        int[] all = [.. Enumerable.Range(0, N)], substituted = Array.ConvertAll(Pivots, pivot => pivot.Variable);
        var (order, sparseCount) =
            MinimumDegree.Order(graph, Array.FindAll(all, variable => !ba.Graph.IsSubstituted(variable)));
        var condemned = CondemnedColumns.Choose(
            ColumnsOf(ba.Rows, denseRows, all, row => 1 / ba.Rows.Length(row)), order, denseRows);
        var isCondemned = condemned.ToHashSet();
        sparseCount -= order.Take(sparseCount).Count(isCondemned.Contains);
        RequireStorable(order.Count - sparseCount + denseRows.Length);
        order.RemoveAll(isCondemned.Contains);
        return ([.. substituted, .. order, .. condemned], BaCount + sparseCount);
    }

    private SparseRows ColumnsOf(ActiveRows rows, int[] denseRows, int[] places, Func<int, double> scaleOf)
    {
        var builder = new SparseRowsBuilder(N);
        foreach (int row in denseRows)
        {
            double scale = scaleOf(row);
            foreach (var (variable, entry) in rows[row]) builder.Add(places[variable], scale * entry);
            builder.EndRow();
        }

        return builder.Build().Transpose();
    }

    // Elimination changes the size of the dense rows, so they are scaled again, and their couplings with them.
    private SparseRows Rescale(SparseRows couplings, Dictionary<int, double> factors)
    {
        foreach (var (row, factor) in factors) RowScales[row] *= factor;
        for (int k = 0; k < couplings.Values.Length; k++)
            couplings.Values[k] *= factors.GetValueOrDefault(couplings.Indices[k], 1);
        return couplings;
    }

    // A b pivot's column holds its own entries and those of its children in the elimination tree.
    private SparseRows ColumnPatterns(BaPivoting ba, SparseRows graph)
    {
        var patterns = new SparseRowsBuilder(N + M);
        int[] seenAt = new int[N + M], firstChild = [.. Enumerable.Repeat(-1, N + M)];
        int[] nextSibling = new int[SparseCount];
        List<int> rows = [];
        for (int p = 0; p < SparseCount; p++)
        {
            rows.Clear();
            foreach (int variable in p < BaCount ? ba.Columns.IndicesOf(p) : graph.IndicesOf(Variables[p]))
                Include(p, Positions[variable]);
            foreach (int row in DenseRowEntries.IndicesOf(p)) Include(p, row);
            for (int child = firstChild[p]; child >= 0; child = nextSibling[child])
            {
                foreach (int row in patterns.IndicesOf(child)) Include(p, row);
            }

            CollectionsMarshal.AsSpan(rows).Sort();
            foreach (int row in rows) patterns.Add(row);
            patterns.EndRow();
            if (p >= BaCount && rows.Count > 0) (nextSibling[p], firstChild[rows[0]]) = (firstChild[rows[0]], p);
        }

        return patterns.Build();

        void Include(int p, int row)
        {
            if (row > p && seenAt[row] != p + 1) rows.Add(row);
            seenAt[row] = p + 1;
        }
    }

    // The entries of H and A, below the diagonal, that lie outside the dense block.
    private long GivenEntries(SparseRows hessian, SparseRows equalities)
    {
        long count = 0;
        for (int p = 0; p < SparseCount; p++)
        {
            foreach (int variable in hessian.IndicesOf(Variables[p])) count += Positions[variable] > p ? 1 : 0;
        }

        for (int row = 0; row < M; row++)
        {
            bool isDense = RowPositions[row] < N + DenseRowCount;
            foreach (int variable in equalities.IndicesOf(row))
                count += !isDense || Positions[variable] < SparseCount ? 1 : 0;
        }

        return count;
    }
}
