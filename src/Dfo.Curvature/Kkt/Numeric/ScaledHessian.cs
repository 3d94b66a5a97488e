using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Kkt.Ordering;

namespace Dfo.Curvature.Kkt.Numeric;

/// <summary>
/// H multiplied by a power of two, so that its largest entry is about 1 like those of the scaled rows of A.
/// </summary>
/// <param name="Entries">The scaled matrix, in the variables' own order.</param>
/// <param name="Scale">The power of two.</param>
/// <param name="Threshold">σ₁, below which a pivot is not sufficiently positive.</param>
/// <param name="Floor">σ₂, the least value of a modified pivot.</param>
internal sealed record ScaledHessian(SparseRows Entries, double Scale, double Threshold, double Floor)
{
    /// <summary>Added to the diagonal of every variable that no ba pivot removes.</summary>
    public double Shift { get; init; }

    /// <summary>The share of each pseudo modification that stays even where it could be undone.</summary>
    public double KeptShare { get; init; }

    /// <summary>
    /// Section 5.1 has σ₁ = 1e-8 and σ₂ = 1 in the user's units. They shrink with an H that is smaller than 1, and σ₂
    /// grows with one whose typical entry is large. The largest would not do: a barrier term makes a few enormous.
    /// </summary>
    public static ScaledHessian Of(SparseRows hessian)
    {
        double scale = EliminationPlan.UnitScale(Vectors.MaxMagnitude(hessian.Values)), unit = Math.Min(1, scale);
        double[] values = Vectors.Scaled(hessian.Values, scale);
        double typical = values.Length == 0 ? 0 : Math.Pow(2, values.Average(Math.ILogB));
        return new(hessian.WithValues(values), scale, Threshold: 1e-8 * unit, Floor: Math.Max(unit, 1e-3 * typical));
    }
}
