using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;

namespace Dfo.Steps;

/// <summary>
/// What a step on the models must keep: the half-spaces, the ball, and a limit for each of the goal's rows.
/// </summary>
/// <param name="Linear">In the step u.</param>
/// <param name="Radius">Of the ball, in radii.</param>
/// <param name="Rows">
/// The value that each row must stay under or, for an equality, at; null to leave the rows free.
/// </param>
internal sealed record Limits(IReadOnlyList<Halfspace> Linear, double Radius, double[]? Rows = null)
{
    /// <summary>
    /// A row is left out of a subproblem if its slope would not take it to its limit in so many diameters.
    /// </summary>
    public const double Reach = 2;

    /// <summary>An equality whose normal is this close to a combination of earlier ones only repeats them.</summary>
    private const double Repeated = 1e-7;

    /// <summary>
    /// False if an equality repeats those whose orthonormal basis is given; otherwise it joins the basis.
    /// </summary>
    public static bool IsNew(List<double[]> basis, ReadOnlySpan<double> normal)
    {
        double[] rest = [.. normal];
        Vectors.Normalize(rest);
        foreach (double[] earlier in basis) Vectors.AddScaled(rest, -Vectors.Dot(rest, earlier), earlier);
        if (!(Vectors.Normalize(rest) > Repeated)) return false;
        basis.Add(rest);
        return true;
    }
}
