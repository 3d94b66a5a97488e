using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.FiniteDifferences.Cones;

/// <summary>One direction of a stencil.</summary>
/// <param name="Direction">A unit vector in the scaled variables.</param>
/// <param name="Step">At most h; less where the feasible set is narrow.</param>
/// <param name="IsOneSided">Whether the stencil goes two steps forwards, for want of room behind.</param>
/// <param name="IsRay">Whether only the forward sign is a feasible direction.</param>
internal sealed record Axis(double[] Direction, double Step, bool IsOneSided, bool IsRay)
{
    /// <summary>The variable that moves most.</summary>
    public int Variable { get; } = Vectors.IndexOfMaxMagnitude(Direction);
}

/// <summary>
/// Axes that generate the cone of feasible directions, such that one step along each of any two is feasible. Without
/// linear constraints they are the coordinates.
/// </summary>
internal sealed class StencilFrame(NearbyConstraints walls, Axis[] axes)
{
    public NearbyConstraints Walls { get; } = walls;

    public Axis[] Axes { get; } = axes;

    public int Count => Axes.Length;

    /// <summary>The frame for the cone of the walls that x lies on. Null if that cone has too many rays.</summary>
    public static StencilFrame? OnTangentCone(NearbyConstraints walls, double h) =>
        Create(walls, h, wall => wall.Slack == 0);

    /// <summary>The frame for the cone of the walls that a step of length h can meet.</summary>
    public static StencilFrame? WithinStep(NearbyConstraints walls, double h) =>
        Create(walls, h, wall => wall.IsNearer && wall.Slack < wall.Reach * h);

    public StencilFrame Select(IEnumerable<int> indices) => new(Walls, [.. indices.Select(i => Axes[i])]);

    /// <summary>The displacement with these coefficients on the axes.</summary>
    public double[] Combine(double[] coefficients)
    {
        double[] sum = new double[Walls.Size];
        for (int k = 0; k < Count; k++)
        {
            if (coefficients[k] != 0) Vectors.AddScaled(sum, coefficients[k], Axes[k].Direction);
        }

        return sum;
    }

    /// <summary>The same, scaled to unit length.</summary>
    public double[] Direction(double[] coefficients)
    {
        double[] direction = Combine(coefficients);
        Vectors.Normalize(direction);
        return direction;
    }

    /// <summary>The cosines between the axes, or null if they are orthonormal.</summary>
    public DenseBlock? Gram()
    {
        if (Walls.Sides.Count == 0) return null;
        var directions = DenseBlock.FromColumns(Walls.Size, [.. Axes.Select(axis => axis.Direction)]);
        var gram = directions.TransposeTimes(directions);
        bool isOblique = Enumerable.Range(0, Count).Any(j => Vectors.MaxMagnitude(gram.Column(j)[..j]) > 1e-14);
        return isOblique ? gram : null;
    }

    private static StencilFrame? Create(NearbyConstraints walls, double h, Func<Wall, bool> isActive)
    {
        var cone = new ConeGenerators(walls.Size);
        foreach (double[] normal in walls.Equalities) cone.Restrict(normal);
        if (!walls.Sides.Where(isActive).All(wall => cone.Cut(wall.Normal))) return null;
        var close = walls.Sides.Where(wall => !isActive(wall) && wall.Slack < wall.Reach * h);
        foreach (var wall in close.OrderBy(wall => wall.Slack)) cone.Avoid(wall.Normal);

        var axes = cone.Lines.Concat(cone.HalfLines).Select(line => AlongLine(walls, line, h))
            .Concat(cone.Rays.Select(ray => new Axis(ray, walls.Room(ray, 2 * h) / 2, IsOneSided: true, IsRay: true)));
        return new StencilFrame(walls, [.. axes.OrderBy(axis => axis.Variable)]);
    }

    /// <summary>Central differences unless one side alone allows a longer step.</summary>
    public static Axis AlongLine(NearbyConstraints walls, double[] line, double h)
    {
        double[] back = Vectors.Scaled(line, -1);
        double central = Math.Min(walls.RoomForPairs(line, h), walls.Room(back, h));
        double forwards = walls.Room(line, 2 * h) / 2, backwards = walls.Room(back, 2 * h) / 2;
        return central >= Math.Max(forwards, backwards)
            ? new Axis(line, central, IsOneSided: false, IsRay: false)
            : new Axis(
                forwards >= backwards ? line : back, Math.Max(forwards, backwards), IsOneSided: true, IsRay: false);
    }
}
