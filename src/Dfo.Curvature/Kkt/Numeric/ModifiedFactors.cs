using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Kkt.Ordering;

namespace Dfo.Curvature.Kkt.Numeric;

/// <summary>One complete factorization of the scaled system, step 2 of Gould's section 4.1.3.</summary>
internal sealed class ModifiedFactors
{
    private readonly EliminationPlan plan;
    private readonly double scale;
    private readonly SparseRows columns;
    private readonly double[] pivots;
    private readonly ReducedFactors reduced;
    private readonly PseudoModifications? pseudo;

    private ModifiedFactors(EliminationPlan plan, ScaledHessian hessian, SparseElimination sparse, Pass pass)
    {
        IsImplicit = pass == Pass.Lifted;
        (this.plan, scale, columns, pivots) = (plan, hessian.Scale, sparse.Columns, sparse.Pivots);
        double[] added = new double[plan.N + plan.M];
        if (pass != Pass.Confirmed)
            ForsgrenMurray.Modification(sparse.Dense, plan.DenseRowCount, hessian).CopyTo(added, plan.SparseCount);
        for (int k = 0; k < plan.DenseSize; k++) sparse.Dense[k, k] += added[plan.SparseCount + k];

        // With the modification known the pivots are free again, and rook pivoting gives the more accurate solves.
        var dense = Ldlt.FactorInPlace(sparse.Dense);
        IsSingular = dense.Inertia.Zero > 0;
        reduced = new ReducedFactors(plan, columns, pivots, dense);
        if (pass != Pass.Modified && sparse.Lifts.Any(lift => lift > 0))
            pseudo = new PseudoModifications(reduced, sparse.Lifts, hessian);
        else sparse.Lifts.CopyTo(added, 0);
        pseudo?.AddRemainders(added);
        Modification = Array.ConvertAll(
            plan.Positions, p => (added[p] + (p >= plan.BaCount ? hessian.Shift : 0)) / scale);
    }

    private enum Pass
    {
        Lifted, // every b− pivot is pseudo-modified
        Tested, // every b− pivot passed the condemned submatrix's test, and none is negative
        Confirmed, // some are negative, and the dense block is known to need no modification
        Modified, // every b− pivot is modified for good
    }

    /// <summary>The diagonal of E, in the user's order and units.</summary>
    public double[] Modification { get; }

    /// <summary>Whether a pivot came out as exactly zero. Solves skip it, so they would never show it.</summary>
    public bool IsSingular { get; }

    public bool IsImplicit { get; }

    public int PseudoModificationCount => pseudo?.Count ?? 0;

    public static ModifiedFactors Create(EliminationPlan plan, ScaledHessian hessian, bool isImplicit)
    {
        var lifting = new DominanceRule(hessian, PseudoModifications.Most);
        if (isImplicit && SparseElimination.Run(plan, hessian, lifting) is { } lifted)
            return new(plan, hessian, lifted, Pass.Lifted);

        // Forsgren and Murray's rules do not hold after a negative pivot, so then the dense block must do as it stands.
        var rule = new CondemnedRule(plan, hessian);
        if (SparseElimination.Run(plan, hessian, rule) is { } tested
            && (rule.NegativePivots == 0 || rule.Confirms(tested.Dense)))
        {
            return new(plan, hessian, tested, rule.NegativePivots > 0 ? Pass.Confirmed : Pass.Tested);
        }


        // H is not sufficient, so every b− pivot is modified for good: the alternative of section 4.2.2.
        var modified = SparseElimination.Run(plan, hessian, new DominanceRule(hessian, int.MaxValue))!;
        return new(plan, hessian, modified, Pass.Modified);
    }

    /// <summary>
    /// Solves the modified system. Both vectors hold the variables' entries and then the rows', in the user's units.
    /// </summary>
    public double[] Solve(double[] rightSide)
    {
        double[] x = new double[rightSide.Length], solution = new double[rightSide.Length];
        for (int j = 0; j < plan.N; j++) x[plan.Positions[j]] = scale * rightSide[j];
        for (int i = 0; i < plan.M; i++) x[plan.RowPositions[i]] = plan.RowScales[i] * rightSide[plan.N + i];

        for (int p = 0; p < plan.BaCount; p++) Substitute(p, x);
        reduced.Solve(x);
        pseudo?.Undo(x);
        for (int p = plan.BaCount - 1; p >= 0; p--) Recover(p, x);

        for (int j = 0; j < plan.N; j++) solution[j] = x[plan.Positions[j]];
        for (int i = 0; i < plan.M; i++) solution[plan.N + i] = x[plan.RowPositions[i]] / scale * plan.RowScales[i];
        return solution;
    }

    // The pivot's variable is offset + m·x; this moves that into the later equations.
    private void Substitute(int p, double[] x)
    {
        double offset = x[RowPosition(p)] /= plan.Pivots[p].Entry;
        plan.Multipliers.AddTo(x, x[p] - pivots[p] * offset / 2, p);
        columns.AddTo(x, -offset, p);
        plan.Couplings.AddTo(x, -offset, p);
    }

    private void Recover(int p, double[] x)
    {
        double offset = x[RowPosition(p)], combination = plan.Multipliers.Dot(p, x);
        double unbalanced = x[p] - pivots[p] * (offset + combination / 2)
            - columns.Dot(p, x) - plan.Couplings.Dot(p, x);
        (x[p], x[RowPosition(p)]) = (offset + combination, unbalanced / plan.Pivots[p].Entry);
    }

    private int RowPosition(int p) => plan.N + plan.DenseRowCount + p;
}
