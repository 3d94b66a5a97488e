namespace Dfo.Curvature.Kkt.Ordering;

/// <summary>A 2×2 pivot: the row of A gives the variable in terms of the others.</summary>
internal readonly record struct BaPivot(int Row, int Variable, double Entry);

/// <summary>
/// Chooses the ba pivots of Gould's section 3 by Markowitz cost. They depend on A's values but only on H's pattern.
/// Together they build a null-space basis, whose column lengths say how much H and its rounding errors grow.
/// </summary>
internal sealed class BaPivoting
{
    private const double Threshold = 1e-4; // υ in (3.8)
    private const double DensityLimit = 0.1; // δa
    private const double CautiousGrowth = 10, RelaxedGrowth = 1e7;
    private const long NegligibleWork = 1_000_000;

    // A row whose pivot would touch this many entries per variable is cheaper kept as a dense row, whatever A's
    // density.
    private const double CostLimitPerVariable = 2;

    // Costs are renewed at once only where that is cheap; the others are checked when they reach the front of the
    // queue.
    private const int ShortRow = 64, ShortColumn = 3;

    private readonly int n, m;
    private readonly double growthLimit;
    private readonly CombinationLengths basis;
    private readonly PriorityQueue<int, double> queue = new();
    private readonly long[] queuedCosts;
    private long work;
    private double growth;

    private BaPivoting(SparseRows hessian, SparseRows equalities, double growthLimit)
    {
        (n, m, this.growthLimit) = (hessian.RowCount, equalities.RowCount, growthLimit);
        (Graph, Rows) = (new HessianGraph(hessian), new ActiveRows(equalities));
        (Multipliers, Couplings, Columns) =
            (new SparseRowsBuilder(n), new SparseRowsBuilder(m), new SparseRowsBuilder(n));
        basis = new CombinationLengths(n);
        queuedCosts = new long[m];
        for (int row = 0; row < m; row++) Enqueue(row, Cheapest(row).Cost);
    }

    public List<BaPivot> Pivots { get; } = [];

    /// <summary>For each pivot, the weights of the other variables in its variable.</summary>
    public SparseRowsBuilder Multipliers { get; }

    /// <summary>For each pivot, its variable's entries in the other rows of A.</summary>
    public SparseRowsBuilder Couplings { get; }

    /// <summary>For each pivot, the pattern of its column in H.</summary>
    public SparseRowsBuilder Columns { get; }

    public HessianGraph Graph { get; }

    /// <summary>What is left of A: the dense rows.</summary>
    public ActiveRows Rows { get; }

    /// <summary>
    /// A short basis keeps the modification small, so it is preferred unless it costs several times the work. It does
    /// for discretized dynamics, where only a pivot on the control's small coefficient keeps H banded. For very short
    /// time steps even υ forbids that pivot, so it is relaxed if that alone keeps the work linear.
    /// </summary>
    /// <exception cref="ArgumentException">The rows are dependent.</exception>
    public static BaPivoting Choose(SparseRows hessian, SparseRows equalities)
    {
        long linear = NegligibleWork + 10L * (hessian.Indices.Length + equalities.Indices.Length);
        var sparse = Attempt(1 / Threshold, linear) ?? Attempt(RelaxedGrowth, linear)
            ?? Attempt(1 / Threshold, long.MaxValue)!;
        return sparse.growth <= CautiousGrowth
            ? sparse
            : Attempt(CautiousGrowth, NegligibleWork + 3 * sparse.work) ?? sparse;

        BaPivoting? Attempt(double growthLimit, long workLimit) =>
            new BaPivoting(hessian, equalities, growthLimit) is var pivoting && pivoting.Run(workLimit)
                ? pivoting
                : null;
    }

    private bool Run(long workLimit)
    {
        long previousCost = 0;
        while (work <= workLimit && Next() is var (pivot, cost))
        {
            // Section 5.1: a run of equally cheap pivots is not interrupted.
            double variablesLeft = n - Pivots.Count;
            bool isDense = Rows.EntryCount > DensityLimit * variablesLeft * (m - Pivots.Count);
            if (cost > 0 && ((isDense && cost != previousCost) || cost > CostLimitPerVariable * variablesLeft)) break;
            Eliminate(pivot);
            (previousCost, work) = (cost, work + cost);
        }

        work += (long)(m - Pivots.Count) * (n - Pivots.Count);
        return work <= workLimit;
    }

    private (BaPivot Pivot, long Cost)? Next()
    {
        while (queue.TryDequeue(out int row, out double priority))
        {
            if (!Rows.IsActive(row) || priority != Priority(row)) continue;
            var (pivot, cost) = Cheapest(row);
            if (cost <= queuedCosts[row]) return (pivot, cost);
            Enqueue(row, cost);
        }

        return null;
    }

    // Test (3.8) bounds one step's growth only, and a chain of steps can still grow exponentially. So a pivot must also
    // keep the basis within the limit, or be about the best that its row offers.
    private (BaPivot Pivot, long Cost) Cheapest(int row)
    {
        double largest = Rows.LargestEntry(row), steadiest = 0;
        foreach (var (variable, entry) in Rows[row]) steadiest = Math.Max(steadiest, Steadiness(variable, entry));
        double needed = Math.Min(largest / growthLimit, steadiest / 2);

        (long Cost, double Risk, int Variable, double Entry) best = (long.MaxValue, 0, 0, 0);
        foreach (var (variable, entry) in Rows[row])
        {
            double steadiness = Steadiness(variable, entry);
            if (steadiness < needed) continue;
            var candidate = (MarkowitzCost(Rows.Count(row), variable), -steadiness, variable, entry);
            if (candidate.CompareTo(best) < 0) best = candidate;
        }

        return (new BaPivot(row, best.Variable, best.Entry), best.Cost);

        double Steadiness(int variable, double entry) =>
            Math.Abs(entry) >= Math.Min(Threshold, 1 / growthLimit) * largest ? Math.Abs(entry) / basis[variable] : 0;
    }

    // (3.10), with the pivot's own entries left out of the counts.
    private long MarkowitzCost(int rowCount, int variable)
    {
        long others = rowCount - 1, column = Rows.CountIn(variable) - 1 + Graph.Degree(variable);
        return 2 * others * column + (Graph.HasDiagonal(variable) ? others * others : 0);
    }

    private void Eliminate(BaPivot pivot)
    {
        growth = Math.Max(growth, Rows.LargestEntry(pivot.Row) / Math.Abs(pivot.Entry) * basis[pivot.Variable]);
        foreach (var (other, entry) in Rows[pivot.Row])
        {
            if (other == pivot.Variable) continue;
            Multipliers.Add(other, -entry / pivot.Entry);
            basis.Add(other, -entry / pivot.Entry, pivot.Variable);
        }

        Multipliers.EndRow();
        var others = Multipliers.IndicesOf(Pivots.Count);
        Rows.Eliminate(pivot, Couplings);
        Graph.Substitute(pivot.Variable, others, Columns);
        foreach (int row in Couplings.IndicesOf(Pivots.Count)) RenewCost(row);
        foreach (int other in others)
        {
            if (Rows.CountIn(other) > ShortColumn) continue;
            foreach (var (row, _) in Rows.RowsIn(other)) RenewCost(row);
        }

        Pivots.Add(pivot);
    }

    private void RenewCost(int row)
    {
        if (Rows.Count(row) <= ShortRow && Cheapest(row).Cost is var cost && cost < queuedCosts[row])
            Enqueue(row, cost);
    }

    private void Enqueue(int row, long cost)
    {
        queuedCosts[row] = cost;
        queue.Enqueue(row, Priority(row));
    }

    // The fraction breaks ties by row, which sweeps a banded matrix in order.
    private double Priority(int row) => queuedCosts[row] + (double)row / m;
}
