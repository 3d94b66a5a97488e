using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.FiniteDifferences.Cones;

/// <summary>One side of a constraint, seen from x: a scaled displacement d is allowed if Normal·d ≥ −Slack.</summary>
/// <param name="Normal">The unit normal, pointing inwards.</param>
/// <param name="Slack">The scaled distance from x; exactly 0 if x lies on the wall.</param>
/// <param name="Reach">How many steps towards the wall one stencil point can add up: 1 or 2.</param>
/// <param name="IsNearer">Whether this is the nearer side of its constraint.</param>
internal sealed record Wall(double[] Normal, double Slack, int Reach, bool IsNearer)
{
    /// <summary>
    /// The variable whose bound this is, or the number of variables plus the linear constraint's index.
    /// </summary>
    public int Constraint { get; init; }

    /// <summary>The constraint's scaled row is this multiple of the normal.</summary>
    public double Length { get; init; }
}

/// <summary>The feasible set as seen from x, in the variables divided by their scale.</summary>
internal sealed class NearbyConstraints
{
    /// <summary>A cosine below this is rounding: the direction runs along the wall.</summary>
    public const double Parallel = 1e-12;

    // A point typed with ten digits still lies on its constraint.
    private const double RelativeSlack = 1e-10;
    private const double ScaledSlack = 1e-13;

    private readonly List<Wall> sides = [];
    private readonly List<double[]> equalities = [];

    public NearbyConstraints(Polyhedron region, double[] x, double[] scale)
    {
        Size = x.Length;
        for (int i = 0; i < Size; i++)
        {
            if (double.IsInfinity(region.Lower[i]) && double.IsInfinity(region.Upper[i])) continue;
            int reach = region.Linear.Any(linear => linear.Row[i] != 0) ? 2 : 1;
            Add(i, Vectors.Unit(Size, i), region.Lower[i], region.Upper[i], reach, x, scale);
        }

        foreach (var (k, linear) in region.Linear.Index())
            Add(Size + k, linear.Row, linear.Lower, linear.Upper, 2, x, scale);
    }

    public int Size { get; }

    public IReadOnlyList<Wall> Sides => sides;

    /// <summary>The unit normals of the constraints that leave no room on either side.</summary>
    public IReadOnlyList<double[]> Equalities => equalities;

    /// <summary>The largest t ≤ limit for which t·direction is feasible.</summary>
    public double Room(double[] direction, double limit) => Room(direction, limit, _ => 1);

    /// <summary>The same, for both signs of the direction.</summary>
    public double RoomBothWays(double[] direction, double limit) =>
        Room(Vectors.Scaled(direction, -1), Room(direction, limit));

    /// <summary>The room along a direction, with enough left for a second step along another axis.</summary>
    public double RoomForPairs(double[] direction, double limit) => Room(direction, limit, wall => wall.Reach);

    private double Room(double[] direction, double limit, Func<Wall, int> reach)
    {
        double length = Vectors.Norm(direction);
        foreach (var wall in sides)
        {
            if (wall.Slack >= 2 * limit * length) continue;
            double approach = -Vectors.Dot(wall.Normal, direction);
            if (approach > 100 * Parallel * length) limit = Math.Min(limit, wall.Slack / (reach(wall) * approach));
        }

        return limit;
    }

    private void Add(int index, double[] row, double lower, double upper, int reach, double[] x, double[] scale)
    {
        double[] normal = [.. row.Select((entry, i) => entry * scale[i])];
        double length = Vectors.Normalize(normal);
        if (length == 0) return;

        double value = Vectors.Dot(row, x);
        double size = row.Select((entry, i) => Math.Abs(entry * x[i])).Sum();
        double tolerance = Math.Max(
            Polyhedron.Tolerance(row, x), Math.Min(RelativeSlack * size / length, 1e-9) * length);
        double below = Slack(value - lower), above = Slack(upper - value);
        if (below == 0 && above == 0)
        {
            equalities.Add(normal);
            return;
        }

        if (double.IsFinite(below)) AddSide(1, below, below <= above);
        if (double.IsFinite(above)) AddSide(-1, above, above < below);

        void AddSide(int sign, double slack, bool isNearer) => sides.Add(
            new Wall(Vectors.Scaled(normal, sign), slack, reach, isNearer)
            {
                Constraint = index,
                Length = sign * length,
            });

        double Slack(double gap) => gap <= tolerance || gap <= ScaledSlack * length ? 0 : gap / length;
    }
}
