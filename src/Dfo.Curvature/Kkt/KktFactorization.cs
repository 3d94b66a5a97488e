using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Kkt.Numeric;
using Dfo.Curvature.Kkt.Ordering;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Kkt;

/// <summary>
/// The factors of [H + E, Aᵀ; A, 0] for one Hessian. Immutable, and safe to use from several threads.
/// </summary>
public sealed class KktFactorization
{
    private const int MostRefinements = 10;

    private readonly SparseRows hessian, equalities;
    private readonly ModifiedFactors factors;

    internal KktFactorization(SparseRows hessian, SparseRows equalities, ModifiedFactors factors) =>
        (this.hessian, this.equalities, this.factors) = (hessian, equalities, factors);

    /// <summary>The diagonal of E.</summary>
    public IReadOnlyList<double> Modification => Array.AsReadOnly(factors.Modification);

    /// <summary>How many entries of E are not zero.</summary>
    public int Modifications => factors.Modification.Count(value => value != 0);

    /// <summary>
    /// How many pivots were modified provisionally, to be undone as far as possible: the order of Gould's G.
    /// </summary>
    public int PseudoModifications => factors.PseudoModificationCount;

    /// <summary>‖E‖/‖H‖ in the ∞-norm, the largest row sum; infinite if H = 0 had to be modified.</summary>
    public double RelativeModification => Modifications == 0
        ? 0
        : factors.Modification.Max()
            / Enumerable.Range(0, N).Max(row => Vectors.SumOfMagnitudes(hessian.ValuesOf(row)));

    /// <summary>The variant that made the factors.</summary>
    public KktVariant Variant => factors.IsImplicit ? KktVariant.Implicit : KktVariant.Explicit;

    private int N => hessian.RowCount;

    private int M => equalities.RowCount;

    /// <summary>Solves (H + E)·step + Aᵀ·multipliers = −g and A·step = 0, with iterative refinement.</summary>
    /// <param name="gradient">g, with one entry per variable.</param>
    /// <param name="change">If given, A·step = change instead; b − Ax leads from an infeasible x onto Ax = b.</param>
    /// <exception cref="ArgumentException">A vector has the wrong length or an entry that is not finite.</exception>
    public KktSolution Solve(Vector<double> gradient, Vector<double>? change = null)
    {
        if (change is not null && change.Count != M)
            throw new ArgumentException($"The change has {change.Count} entries for {M} equalities.");
        double[] rowSide = change is null ? new double[M] : DenseArguments.Vector(change, M, "change");
        double[] rightSide = [.. DenseArguments.Vector(gradient, N, "gradient"), .. rowSide];
        Vectors.Scale(rightSide.AsSpan(0, N), -1);

        double[] x = factors.Solve(rightSide), residual = Residual(x, rightSide);
        double given = Vectors.Norm(rightSide), size = Vectors.Norm(residual);
        int refinements = 0;
        while (refinements < MostRefinements && size > Roundoff.Epsilon * given)
        {
            double[] refined = factors.Solve(residual);
            Vectors.AddScaled(refined, 1, x);
            double[] next = Residual(refined, rightSide);
            double nextSize = Vectors.Norm(next);
            if (!(nextSize < size)) break;
            bool hasStalled = nextSize > size / 2;
            (x, residual, size, refinements) = (refined, next, nextSize, refinements + 1);
            if (hasStalled) break;
        }

        return new KktSolution
        {
            Step = Array.AsReadOnly(x[..N]),
            Multipliers = Array.AsReadOnly(x[N..]),
            Residual = given > 0 ? size / given : 0,
            Refinements = refinements,
        };
    }

    private double[] Residual(double[] x, double[] rightSide)
    {
        double[] residual = [.. rightSide];
        for (int j = 0; j < N; j++) residual[j] -= hessian.Dot(j, x) + factors.Modification[j] * x[j];
        for (int i = 0; i < M; i++)
        {
            equalities.AddTo(residual, -x[N + i], i);
            residual[N + i] -= equalities.Dot(i, x);
        }

        return residual;
    }
}
