using Dfo.Curvature.Kkt.Numeric;
using Dfo.Curvature.Kkt.Ordering;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Kkt;

/// <summary>
/// The pivot order for Newton systems under sparse equalities A, after Gould. One analysis serves every Hessian of the
/// same pattern. Immutable, and safe to use from several threads.
/// </summary>
public sealed class KktAnalysis
{
    private readonly SparseRows pattern, equalities;
    private readonly EliminationPlan plan;

    /// <summary>Analyzes A's values and H's pattern. Sparse matrices are never made dense.</summary>
    /// <param name="hessian">A symmetric matrix that is nonzero wherever any of your Hessians is.</param>
    /// <param name="equalities">A, with one independent row per constraint; null if there is none.</param>
    /// <exception cref="ArgumentException">
    /// The sizes do not match, an entry is not finite, H is not symmetric, A is rank-deficient, or the factors would
    /// need a dense block of over 15,000 rows.
    /// </exception>
    public KktAnalysis(Matrix<double> hessian, Matrix<double>? equalities)
    {
        ArgumentNullException.ThrowIfNull(hessian);
        pattern = SparseArguments.Hessian(hessian);
        int n = pattern.RowCount;
        if (equalities is not null && equalities.ColumnCount != n)
        {
            throw new ArgumentException(
                $"The equalities have {equalities.ColumnCount} columns, but the Hessian has {n}.");
        }

        if (equalities?.RowCount > n)
            throw new ArgumentException(
                $"The equalities are rank-deficient: there are {equalities.RowCount} rows for {n} variables.");
        this.equalities = equalities is null
            ? new SparseRowsBuilder(n).Build()
            : SparseArguments.Matrix(equalities, "equalities");
        plan = new EliminationPlan(pattern, this.equalities);
    }

    /// <summary>
    /// How many more entries the sparse factors hold than H's lower triangle and A do in the same places.
    /// </summary>
    public long FillIn => plan.FillIn;

    /// <summary>The rows of A in the final dense block.</summary>
    public int DenseEqualities => plan.DenseRowCount;

    /// <summary>The rows of H in the final dense block.</summary>
    public int DenseVariables => plan.N - plan.SparseCount;

    /// <summary>
    /// Finds a nonnegative diagonal E such that H + E is positive definite on A's null space, and factorizes the
    /// system. E = 0 whenever H is sufficiently so.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// H has another size, is not symmetric or not finite, or is nonzero outside the analyzed pattern; or A proves too
    /// close to rank-deficient.
    /// </exception>
    public KktFactorization Factorize(Matrix<double> hessian, KktVariant variant = KktVariant.Explicit)
    {
        ArgumentNullException.ThrowIfNull(hessian);
        if (!Enum.IsDefined(variant)) throw new ArgumentException($"There is no variant {variant}.");
        var entries = SparseArguments.Hessian(hessian);
        SparseArguments.RequireWithin(entries, pattern);
        var factors = SufficiencyGuard.Factorize(plan, entries, isImplicit: variant == KktVariant.Implicit);
        return new KktFactorization(entries, equalities, factors);
    }
}
