using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.Lagrangian;

/// <summary>
/// An active constraint as the scaled variables see it. All is divided by its gradient's length, so that multiplying a
/// constraint changes nothing.
/// </summary>
/// <param name="index">The row, or for a wall the index of the region's constraint.</param>
/// <param name="normal">The unit normal, pointing inwards.</param>
/// <param name="length">The constraint's gradient is this multiple of the normal.</param>
internal sealed class ActiveSide(int index, double[] normal, double length)
{
    public int Index => index;

    public double[] Normal => normal;

    public double Length => length;

    /// <summary>Whether it bounds the region, and is therefore flat and known exactly.</summary>
    public bool IsWall { get; init; }

    public bool IsEquality { get; init; }

    /// <summary>The distance of x from it; negative outside.</summary>
    public double Gap { get; init; }

    /// <summary>Whether x is clearly inside, so that the side counts only if reaching it gains little.</summary>
    public bool IsDistant { get; init; }

    /// <summary>What was measured of a row.</summary>
    public EntrySlopes? Measured { get; init; }

    /// <summary>The error of a normal that was not measured: rounding, unless it was derived from others.</summary>
    public double OwnError { get; init; } = 1e-12;

    /// <summary>A bound on the error of the normal.</summary>
    public double Error => OwnError + PerLength(Measured?.Error);

    /// <summary>How fast the normal turns, at most.</summary>
    public double Bend => PerLength(Measured?.HessianNorm);

    /// <summary>The distance that noise in the values hides.</summary>
    public double Blur => PerLength(Measured?.Noise);

    /// <summary>The walls that x lies on or near, as far as they bound the space of a frame's axes.</summary>
    public static IEnumerable<ActiveSide> WallsOf(StencilFrame frame, AxisSpan span, double within = 0) =>
        from wall in frame.Walls.Sides
        where wall.Slack <= within && wall.IsNearer
        let normal = span.Gradient([.. frame.Axes.Select(axis => Vectors.Dot(axis.Direction, wall.Normal))])
        let share = Vectors.Normalize(normal)
        where share > 1e3 * NearbyConstraints.Parallel
        select new ActiveSide(wall.Constraint, normal, share * wall.Length)
        {
            IsWall = true,
            Gap = wall.Slack / share,
            IsDistant = wall.Slack > 0,
        };

    public double PerLength(double? size) => (size ?? 0) / Math.Abs(length);
}
