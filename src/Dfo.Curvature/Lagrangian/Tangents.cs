using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences;

namespace Dfo.Curvature.Lagrangian;

/// <summary>
/// The straight tangents along which the Lagrangian's curvature counts, and what the errors of the slopes do to it.
/// Where a side cannot be told from others it is left out, which only widens the cone: "nonnegative" then still holds,
/// and a way down is tested against every side by <see cref="ReturnCurve"/>.
/// </summary>
internal sealed class Tangents
{
    private readonly Multipliers multipliers;
    private readonly EntrySlopes objective;

    /// <param name="multipliers">Those of the active sides.</param>
    /// <param name="objective">What was measured of the objective.</param>
    /// <param name="assumed">Sides that are taken to hold, though their multipliers are in doubt.</param>
    public Tangents(Multipliers multipliers, EntrySlopes objective, IReadOnlyList<ActiveSide> assumed)
    {
        (this.multipliers, this.objective) = (multipliers, objective);
        var space = multipliers.Space;
        var rows = multipliers.Held.Where(side => !side.IsWall).ToList();
        double[] bends = [.. objective.Bends];
        foreach (var row in rows) Vectors.AddScaled(bends, -multipliers.Weight(row) / row.Length, row.Measured!.Bends);
        Stiffness = Vectors.MaxMagnitude(bends);
        HessianNorm = Weighted(entry => entry.HessianNorm);
        GradientDoubt = Weighted(entry => entry.Error) + (HessianNorm * space.Distance);

        var empty = new SideSpace(objective.Gradient.Length, []);
        var firm = empty.With(
            multipliers.Held.Where((side, k) => side.IsEquality || IsClearlyPositive(k) || assumed.Contains(side)));
        var implied = firm.With(ImplicitEqualities.Among(multipliers.Sides, firm));
        if (implied.Angle < SideSpace.LargestAngle) firm = implied;

        // A wall comes before a row that says the same, since the region keeps every wall exactly.
        var walls = multipliers.Sides.Where(side => side.IsWall).ToList();
        Fixed = empty.With(walls.Where(firm.Holds).Concat(firm.Sides));
        var withWalls = Fixed.With(walls);
        var all = withWalls.With(multipliers.Held.Concat(multipliers.Sides));
        Loose = [.. all.Sides.Skip(withWalls.Sides.Count)];
        Angle = Math.Max(space.Angle, all.Angle);
    }

    /// <summary>The sides that a direction must run along: equalities, and those with a clear multiplier.</summary>
    public SideSpace Fixed { get; }

    /// <summary>The rows whose multipliers are about zero, which a direction may leave inwards.</summary>
    public IReadOnlyList<ActiveSide> Loose { get; }

    /// <summary>The Lagrangian's largest curvature along an axis.</summary>
    public double Stiffness { get; }

    /// <summary>
    /// How far the Lagrangian's gradient may be from the one at the true multipliers, on the constraints.
    /// </summary>
    public double GradientDoubt { get; }

    /// <summary>Whether the normals stay independent within their errors, and on the way to the constraints.</summary>
    public bool IsRegular => multipliers.Space is var space
        && Math.Max(space.Angle, space.Bend * space.Distance) < 2 * SideSpace.LargestAngle;

    /// <summary>
    /// The error of the Lagrangian's slope along a tangent. It is of second order: the tangent's error, times the
    /// gradient that the multipliers' errors leave across it. Off a row that has a weight, it is that gradient itself.
    /// </summary>
    public double SlopeDoubt => Weighted(entry => entry.Error)
        * (multipliers.Held.All(side => side.IsWall || Fixed.Holds(side)) ? Angle : 1);

    /// <summary>The size of a multiplier that would matter.</summary>
    public double TypicalSlope => Math.Max(Vectors.Norm(objective.Gradient), Slope.Typical(objective.Value, Stiffness));

    /// <summary>What the step to the constraints can gain.</summary>
    public double GainDoubt =>
        multipliers.Held.Sum(side => Math.Abs(multipliers.Weight(side)) * (Math.Abs(side.Gap) + side.Blur));

    /// <summary>The angle by which the tangent space may be off, here or on the constraints.</summary>
    public double Turn => Angle + (multipliers.Space.Bend * multipliers.Space.Distance);

    /// <summary>
    /// The curvature that errors can add if nothing is known of how the Hessian couples tangents and normals.
    /// </summary>
    public double CurvatureDoubt => DoubtWith(Vectors.Norm(multipliers.Residual)) + (2 * Turn * HessianNorm);

    /// <summary>
    /// The rest of that doubt, if the multipliers change so much as the point settles: their errors times the rows' own
    /// curvature, the tangents' turn to second order, and the change on the way to the constraints.
    /// </summary>
    public double DoubtWith(double settling) => (multipliers.Space.Bend * (GradientDoubt + settling))
        + (Turn * Turn * HessianNorm) + (Weighted(entry => entry.Bounds.Lipschitz) * multipliers.Space.Distance);

    /// <summary>How fast the curvature that counts changes along the constraints, as they turn.</summary>
    public double Bending => 3 * multipliers.Space.Bend * HessianNorm;

    private double Angle { get; }

    /// <summary>An estimate from above, for the Lagrangian.</summary>
    public double HessianNorm { get; }

    /// <summary>The size in the Lagrangian of a quantity that the objective and each row have.</summary>
    public double Weighted(Func<EntrySlopes, double> size) => size(objective) + multipliers.Held
        .Where(side => !side.IsWall)
        .Sum(side => Math.Abs(multipliers.Weight(side)) * side.PerLength(size(side.Measured!)));

    /// <summary>The part of the region whose points lie on these tangents from x.</summary>
    public Polyhedron Within(Polyhedron region, double[] x, double[] scale)
    {
        double[] lower = [.. region.Lower], upper = [.. region.Upper];
        List<LinearConstraint> linear = [.. region.Linear];
        foreach (var wall in Fixed.Sides.Where(side => side.IsWall))
        {
            if (wall.Index < x.Length) lower[wall.Index] = upper[wall.Index] = x[wall.Index];
            else linear[wall.Index - x.Length] = Through(linear[wall.Index - x.Length].Row, isEquality: true);
        }

        linear.AddRange(Fixed.Sides.Where(side => !side.IsWall).Select(side => Through(Unscaled(side), true)));
        linear.AddRange(Loose.Select(side => Through(Unscaled(side), isEquality: false)));
        return new Polyhedron(lower, upper, linear);

        double[] Unscaled(ActiveSide side) =>
            [.. side.Normal.Select((entry, i) => lower[i] < upper[i] ? entry / scale[i] : 0)];

        LinearConstraint Through(double[] row, bool isEquality) =>
            new(row, Vectors.Dot(row, x), isEquality ? Vectors.Dot(row, x) : double.PositiveInfinity);
    }

    /// <summary>The error of a held side's weight.</summary>
    public double WeightError(int k) => multipliers.Space.Leverage(k) * GradientDoubt;

    /// <summary>As at a bound, a multiplier must also outlast the settling of the other slopes.</summary>
    private bool IsClearlyPositive(int k)
    {
        double settling = (FirstOrder.MultiplierWithin * Stiffness)
            + Math.Min(FirstOrder.StationaryWithin * Stiffness, 30 * Vectors.Norm(multipliers.Residual));
        return multipliers.Weight(multipliers.Held[k])
            > WeightError(k) + (multipliers.Space.Leverage(k) * settling) + (1e-12 * Vectors.Norm(objective.Gradient));
    }
}
