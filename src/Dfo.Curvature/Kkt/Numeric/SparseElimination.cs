using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Kkt.Ordering;

namespace Dfo.Curvature.Kkt.Numeric;

/// <summary>
/// Carries out the plan's sparse pivots. A sparse column gathers its updates when its turn comes, while the dense block
/// gets them at once. With multipliers m, a ba pivot adds mcᵀ + cmᵀ, where c = b + βm/2; that is (3.2).
/// </summary>
internal sealed class SparseElimination
{
    private readonly EliminationPlan plan;
    private readonly ScaledHessian hessian;
    private readonly double[] work, diagonals;

    private SparseElimination(EliminationPlan plan, ScaledHessian hessian)
    {
        (this.plan, this.hessian) = (plan, hessian);
        Columns = plan.Columns.WithValues(new double[plan.Columns.Indices.Length]);
        (Pivots, Lifts) = (new double[plan.SparseCount], new double[plan.SparseCount]);
        Dense = new DenseBlock(plan.DenseSize, plan.DenseSize);
        (work, diagonals) = (new double[plan.N + plan.M], new double[plan.N + plan.M]);
        for (int p = plan.BaCount; p < plan.N; p++)
        {
            int variable = plan.Variables[p], k = hessian.Entries.IndicesOf(variable).BinarySearch(variable);
            diagonals[p] = hessian.Shift + (k >= 0 ? hessian.Entries.ValuesOf(variable)[k] : 0);
        }

        for (int p = plan.SparseCount; p < plan.N; p++)
        {
            LoadGiven(p);
            var given = work.AsSpan(p, plan.N + plan.DenseRowCount - p);
            given.CopyTo(Dense.Column(p - plan.SparseCount)[(p - plan.SparseCount)..]);
            given.Clear();
        }
    }

    /// <summary>For a ba pivot c, and for a b pivot the entries s below it.</summary>
    public SparseRows Columns { get; }

    /// <summary>Each pivot's β, as used.</summary>
    public double[] Pivots { get; }

    /// <summary>What the rule added to each pivot.</summary>
    public double[] Lifts { get; }

    /// <summary>The lower triangle of what is left.</summary>
    public DenseBlock Dense { get; }

    /// <summary>Returns null if the rule gives up.</summary>
    public static SparseElimination? Run(EliminationPlan plan, ScaledHessian hessian, IPivotRule rule)
    {
        var elimination = new SparseElimination(plan, hessian);
        for (int p = 0; p < plan.BaCount; p++) elimination.EliminateBa(p);
        for (int p = plan.BaCount; p < plan.SparseCount; p++)
        {
            if (!elimination.TryEliminateB(p, rule)) return null;
        }

        return elimination;
    }

    private void EliminateBa(int p)
    {
        var multipliers = plan.Multipliers;
        Pivots[p] = Load(p);
        multipliers.AddTo(work, Pivots[p] / 2, p);
        for (int k = multipliers.Starts[p]; k < multipliers.Starts[p + 1]; k++)
            diagonals[multipliers.Indices[k]] += 2 * multipliers.Values[k] * work[multipliers.Indices[k]];
        Store(p);
        AddToDense(p, 1, multipliers, Columns);
        AddToDense(p, 1, Columns, multipliers);
    }

    private bool TryEliminateB(int p, IPivotRule rule)
    {
        double diagonal = Load(p);
        Store(p);
        var column = new PivotColumn
        {
            Diagonal = diagonal,
            Rows = Columns.IndicesOf(p),
            Values = Columns.ValuesOf(p),
            HessianCount = Columns.Seek(p, plan.N) - Columns.Starts[p],
            Diagonals = diagonals,
            Dense = Dense,
        };
        if (rule.Choose(column) is not { } pivot) return false;
        (Pivots[p], Lifts[p]) = (pivot, pivot - diagonal);
        for (int k = 0; k < column.Rows.Length; k++)
            diagonals[column.Rows[k]] -= column.Values[k] / pivot * column.Values[k];
        AddToDense(p, -1 / pivot, Columns, Columns);
        return true;
    }

    // Puts the Schur complement's column in the work vector, and returns its diagonal entry.
    private double Load(int p)
    {
        LoadGiven(p);
        var users = plan.MultiplierUsers;
        for (int k = users.Starts[p]; k < users.Starts[p + 1]; k++)
            AddFrom(p, users.Values[k], Columns, users.Indices[k]);
        foreach (int earlier in plan.ColumnUsers.IndicesOf(p))
        {
            int k = Columns.Seek(earlier, p);
            if (earlier < plan.BaCount) AddFrom(p, Columns.Values[k], plan.Multipliers, earlier);
            else Columns.AddTo(work, -Columns.Values[k] / Pivots[earlier], k, Columns.Starts[earlier + 1]);
        }

        return work[p];
    }

    private void LoadGiven(int p)
    {
        var entries = hessian.Entries;
        int variable = plan.Variables[p];
        for (int k = entries.Starts[variable]; k < entries.Starts[variable + 1]; k++)
        {
            int row = plan.Positions[entries.Indices[k]];
            if (row >= p) work[row] = entries.Values[k];
        }

        if (p >= plan.BaCount) work[p] += hessian.Shift;
        plan.DenseRowEntries.AddTo(work, 1, p);
    }

    private void AddFrom(int p, double factor, SparseRows source, int pivot) =>
        source.AddTo(work, factor, source.Seek(pivot, p), source.Starts[pivot + 1]);

    private void Store(int p)
    {
        work[p] = 0;
        for (int k = Columns.Starts[p]; k < Columns.Starts[p + 1]; k++)
            (Columns.Values[k], work[Columns.Indices[k]]) = (work[Columns.Indices[k]], 0);
    }

    // Adds factor·uvᵀ to the lower triangle, where u and v are pivot p's rows of the two matrices.
    private void AddToDense(int p, double factor, SparseRows left, SparseRows right)
    {
        int offset = plan.SparseCount, first = left.Seek(p, offset), end = left.Starts[p + 1];
        for (int k = right.Seek(p, offset); k < right.Starts[p + 1]; k++)
        {
            while (first < end && left.Indices[first] < right.Indices[k]) first++;
            var target = Dense.Column(right.Indices[k] - offset);
            ReadOnlySpan<int> rows = left.Indices.AsSpan(first..end);
            ReadOnlySpan<double> values = left.Values.AsSpan(first, rows.Length);
            double weight = factor * right.Values[k];
            for (int i = 0; i < rows.Length; i++) target[rows[i] - offset] += weight * values[i];
        }
    }
}
