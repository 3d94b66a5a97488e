using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>
/// The feasible directions along which the slope is zero at a stationary point. By Contesse's theorem the point is a
/// local minimizer exactly if none has negative curvature. The coordinates are weights on the edges off the loose
/// members, those with zero multipliers; at a degenerate point the other active constraints cut that orthant further.
/// </summary>
internal sealed class CriticalCone
{
    private readonly Member[] loose;
    private readonly DenseBlock edges;
    private readonly DenseBlock theta;
    private readonly List<double[]> cuts;
    private readonly double rateTolerance;

    /// <summary>Brings every independent active constraint into the working set, as the theorem assumes.</summary>
    public CriticalCone(ScaledProblem problem, Iterate iterate, IEnumerable<Member> firm)
    {
        const double Independent = 1e-9;
        var working = iterate.Working;
        Halfspace[] active =
            [.. problem.Constraints.Where(constraint => !constraint.IsEquality && iterate.IsActive(constraint))];
        foreach (var constraint in active.Except(working.Constraints).ToArray())
        {
            if (working.Independence(constraint.Normal) > Independent) working.Add(constraint);
        }

        loose = [.. working.Members.Except(firm)];
        edges = DenseBlock.FromColumns(problem.Size, [.. loose.Select(working.Edge)]);
        theta = problem.Hessian.Congruence(edges);
        rateTolerance = problem.RateTolerance / 2;
        cuts = [.. active.Except(working.Constraints).Select(constraint => Rates(constraint.Normal)).Where(Cuts)];
    }

    /// <summary>
    /// Whether the curvature is at least −tolerance throughout the cone. A direction is a vector of weights.
    /// </summary>
    public ConeCurvature Test(double tolerance)
    {
        var orthant = Copositivity.Test(theta, [.. loose.Select(member => member.IsArtificial)], tolerance);
        if (cuts.Count == 0 || orthant.Verdict == Verdict.Nonnegative) return orthant;
        if (orthant.Direction is { } weights && cuts.TrueForAll(cut => Vectors.Dot(cut, weights) >= -rateTolerance))
            return orthant;
        var signs = loose.Index().Where(entry => !entry.Item.IsArtificial)
            .Select(entry => Vectors.Unit(loose.Length, entry.Index));
        return FaceSearch.Test(theta, [.. signs, .. cuts], tolerance, rateTolerance);
    }

    public Escape Along(double[] weights)
    {
        double[] direction = edges.Times(weights);
        Vectors.Normalize(direction);
        return new Escape(direction, [.. loose.Where((_, k) => Math.Abs(weights[k]) > rateTolerance)]);
    }

    private double[] Rates(double[] normal) =>
        Array.ConvertAll(edges.TransposeTimes(normal), rate => Math.Abs(rate) <= rateTolerance ? 0 : rate);

    // A constraint that no edge moves toward is implied by the orthant.
    private bool Cuts(double[] rates) =>
        rates.Where((rate, k) => rate < 0 || (rate > 0 && loose[k].IsArtificial)).Any();
}
