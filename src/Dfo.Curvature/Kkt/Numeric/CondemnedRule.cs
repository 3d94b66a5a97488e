using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Kkt.Ordering;

namespace Dfo.Curvature.Kkt.Numeric;

/// <summary>
/// Section 4.2: a b− pivot stands if it would be positive once the condemned submatrix C was eliminated. The first one
/// that fails proves H insufficient, and the rule gives up. Going on with (4.21) would drive C towards singularity:
/// on Example 4.1 each modification would be about the square of the last.
/// </summary>
internal sealed class CondemnedRule(EliminationPlan plan, ScaledHessian hessian) : IPivotRule
{
    // A pivot that passes but is smaller than this share of its column is pseudo-modified, as in section 4.2.3.
    private const double StableShare = 1e-2;

    private readonly int size = 2 * plan.DenseRowCount;
    private UpdatedQr? condemned;
    private int pseudoModifications;

    /// <summary>Each has taken one of C's negative eigenvalues.</summary>
    public int NegativePivots { get; private set; }

    public double? Choose(PivotColumn column)
    {
        bool isPositive = column.IsSafelyPositive(hessian.Threshold);
        if (isPositive && condemned is null) return column.Diagonal;

        double[] border = Border(column);
        if (condemned is null && !TryStart(column, border)) return null;
        if (!Passes(column, border, condemned!.Solve(border))) return null;

        bool isStable = isPositive
            || Math.Abs(column.Diagonal)
                >= Math.Max(hessian.Threshold, StableShare * Vectors.MaxMagnitude(column.Values));
        if (!isStable && ++pseudoModifications > PseudoModifications.Most) return null;
        double pivot = isStable ? column.Diagonal : column.Lifted(hessian.Floor);
        if (pivot < 0) NegativePivots++;
        condemned.AddRankOne(-1 / pivot, border, border);
        return pivot;
    }

    /// <summary>
    /// Whether the final dense block has the right inertia: C's is right, and (4.19) needs no modification.
    /// </summary>
    public bool Confirms(DenseBlock dense)
    {
        if (FactorIfInertiaHolds(Submatrix(dense)) is not { } factors) return false;
        int rest = dense.Rows - size;
        DenseBlock schur = dense.Slice(0, 0, rest, rest).Copy(), border = dense.Slice(rest, 0, size, rest);
        MatrixProduct.Add(schur, -1, border, factors.Solve(border), ProductForm.TransposeLeft | ProductForm.LowerOnly);
        return ModifiedCholesky.Factor(schur, hessian.Threshold).ModifiedCount == 0;
    }

    // The b+ pivots so far may already have spoilt C's inertia, and then H is not sufficient either.
    private bool TryStart(PivotColumn column, double[] border)
    {
        var matrix = Submatrix(column.Dense);
        if (FactorIfInertiaHolds(matrix) is not { } factors || !Passes(column, border, factors.Solve(border)))
            return false;
        condemned = UpdatedQr.Factor(matrix);
        return true;
    }

    // (4.22)
    private bool Passes(PivotColumn column, double[] border, double[] solved) =>
        column.Diagonal - Vectors.Dot(border, solved) >= hessian.Threshold;

    private Ldlt? FactorIfInertiaHolds(DenseBlock matrix)
    {
        var factors = Ldlt.Factor(matrix);
        return factors.Inertia.Zero == 0 && factors.Inertia.Negative == plan.DenseRowCount - NegativePivots
            ? factors
            : null;
    }

    private DenseBlock Submatrix(DenseBlock dense)
    {
        var matrix = dense.Slice(dense.Rows - size, dense.Rows - size).Copy();
        for (int j = 0; j < size; j++)
        {
            for (int i = j + 1; i < size; i++) matrix[j, i] = matrix[i, j];
        }

        return matrix;
    }

    // s₁ of (4.18)
    private double[] Border(PivotColumn column)
    {
        double[] border = new double[size];
        int first = plan.N - plan.DenseRowCount;
        for (int k = column.Rows.Length - 1; k >= 0 && column.Rows[k] >= first; k--)
            border[column.Rows[k] - first] = column.Values[k];
        return border;
    }
}
