namespace Dfo.Curvature.Quadratic;

/// <summary>
/// What is known of dᵀMd over the unit vectors of a cone. <see cref="Verdict.Negative"/> comes with a unit direction in
/// the cone and its curvature, <see cref="Verdict.Nonnegative"/> is a proof, and the rest is undecided.
/// </summary>
internal sealed record ConeCurvature(Verdict Verdict, double[]? Direction = null, double Curvature = double.NaN)
{
    public static ConeCurvature Proven { get; } = new(Verdict.Nonnegative);

    public static ConeCurvature Undecided { get; } = new(Verdict.Inconclusive);
}
