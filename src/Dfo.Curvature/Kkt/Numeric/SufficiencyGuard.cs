using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Kkt.Ordering;

namespace Dfo.Curvature.Kkt.Numeric;

/// <summary>
/// Large pivots do not prove a large eigenvalue, which Gould leaves as an open question. So inverse iteration finds
/// about the flattest direction of the null space, and if H + E is nearly singular there, the diagonal is shifted.
/// </summary>
internal static class SufficiencyGuard
{
    private const int InverseIterations = 3;

    // Curvature relative to the size of the terms that sum to it. An unmodified H need only be clear of rounding, while
    // a modified one might as well give a step that can be computed accurately.
    private const double LeastUnmodified = 1e-13, LeastModified = 1e-5;
    private const double KeptShare = 0.3, FirstShift = 1e-3, ShiftGrowth = 30, LargestShift = 1e16;

    /// <exception cref="ArgumentException">No shift helps, since the null space itself is lost in rounding.</exception>
    public static ModifiedFactors Factorize(EliminationPlan plan, SparseRows hessian, bool isImplicit)
    {
        for (var scaled = ScaledHessian.Of(hessian); scaled.Shift < LargestShift;)
        {
            var factors = ModifiedFactors.Create(plan, scaled, isImplicit);
            if (plan.N == plan.M || IsSufficient(plan, factors, scaled, out double size)) return factors;
            double first = FirstShift * Math.Max(scaled.Floor, double.IsFinite(size) ? size : 1);

            // Undoing pseudo modifications right up to singularity is the likeliest cause, and would undo a shift too.
            scaled = factors.PseudoModificationCount > 0 && scaled.KeptShare == 0
                ? scaled with { KeptShare = KeptShare }
                : scaled with { Shift = scaled.Shift > 0 ? ShiftGrowth * scaled.Shift : first };
        }

        throw new ArgumentException(
            "The equalities are too close to rank-deficient, or the Hessian to overflow, for a step to be computed.");
    }

    private static bool IsSufficient(
        EliminationPlan plan, ModifiedFactors factors, ScaledHessian hessian, out double size)
    {
        double[] direction = Vectors.Generic(plan.N), rightSide = new double[plan.N + plan.M];
        double predicted = 0, curvature = size = 0;
        for (int k = 0; k < InverseIterations; k++)
        {
            double[] previous = direction;
            for (int j = 0; j < plan.N; j++) rightSide[j] = previous[j] / hessian.Scale;
            direction = factors.Solve(rightSide)[..plan.N];
            double length = Vectors.Normalize(direction);
            predicted = Vectors.Dot(previous, direction) / length;
        }

        var entries = hessian.Entries;
        for (int i = 0; i < plan.N; i++)
        {
            double added = factors.Modification[i] * hessian.Scale * direction[i] * direction[i];
            (curvature, size) = (curvature + added + direction[i] * entries.Dot(i, direction), size + added);
            for (int k = entries.Starts[i]; k < entries.Starts[i + 1]; k++)
                size += Math.Abs(direction[i] * entries.Values[k] * direction[entries.Indices[k]]);
        }

        // Far less curvature than the factors predict means that their smallest pivot is rounding error.
        double least = factors.Modification.Any(value => value > 0) ? LeastModified : LeastUnmodified;
        return !factors.IsSingular && predicted > 0 && curvature > Math.Max(least * size, predicted / 10);
    }
}
