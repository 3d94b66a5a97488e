using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.Geometry;
using Dfo.Goals;
using Dfo.Models;
using Dfo.Trials;

namespace Dfo.Steps;

/// <summary>A quantity that a step holds constant: an active row, or one piece of a kink less another.</summary>
/// <param name="Node">Its place on the tape.</param>
/// <param name="Less">The other piece; null for a row.</param>
/// <param name="Normal">Its gradient by a step in radii.</param>
internal sealed record HeldQuantity(int Node, int? Less, double[] Normal);

/// <summary>
/// The Lagrangian at a region's centre, with the models' multipliers. Along the tangents of the active constraints and
/// kinks, its curvature is the one that tells a saddle from a minimum. Without any, it is the objective.
/// </summary>
internal sealed record Lagrangian(Goal Goal, TrustRegion Region, (int Node, double Weight)[] Terms, HeldQuantity[] Held)
{
    /// <summary>The feasible set, cut down to those tangents.</summary>
    public Polyhedron Tangents => Region.ContinuousRegion is var all
        ? new(all.Lower, all.Upper, [.. all.Linear, .. Held.Select(held =>
            Region.Frame.Combination(Region.Frame.Duals, held.Normal) is var row
                && Rows.Dot(row, Region.Centre.Point) is var value
                ? new LinearConstraint(row, value, value)
                : null!)])
        : null!;

    public double At(Sample sample) =>
        Goal.Evaluate(sample.UserPoint, sample.Outputs) is var values
            ? Terms.Sum(term => term.Weight * values[term.Node])
            : 0;

    /// <summary>Whether a model's Hessian curves downward along the tangents and the active bounds.</summary>
    public bool IsSaddle(double[][] hessian)
    {
        var face = new Face(Region.Size);
        face.Reset(hessian);
        var spacing = new Spacing(Region);
        var normals = Held.Select(held => held.Normal.ToArray()).Concat(spacing.Movable.Select(Region.Frame.Rates))
            .Concat(Region.Frame.Halfspaces(Region.Centre.Point, 1e-6 * Region.Radius).Select(limit => limit.Normal));
        foreach (double[] normal in normals.Where(normal => Vectors.Normalize(normal) > 0)) face.Add(normal);
        double size = hessian.Max(row => Vectors.MaxMagnitude(row));
        return size > 0 && !Cholesky.FactorShifted(face.Hessian, 0.01 * size, Rows.Triangle(face.Dimension));
    }

    /// <summary>The displacement that takes a sample back to the held values, by the models' slopes.</summary>
    public double[]? Return(Sample sample)
    {
        if (Held is []) return null;
        double[] from = Goal.Evaluate(Region.Centre.UserPoint, Region.Centre.Outputs);
        double[] drift = Frame.Difference(from, Goal.Evaluate(sample.UserPoint, sample.Outputs));
        List<Halfspace> back = [.. Held.Select(held =>
                Halfspace.Equality(
                    [.. held.Normal], Region.Radius * (drift[held.Node] - (held.Less is { } less ? drift[less] : 0)))),
            .. new Spacing(Region).Movable.Select(i => Halfspace.Equality(Region.Frame.Rates(i), 0)),
            .. Region.Frame.Halfspaces(sample.Point, double.MaxValue)];
        return Projection.Of(back, new double[Region.Size]).Point is { } step ? Region.Frame.Displacement(step) : null;
    }
}
