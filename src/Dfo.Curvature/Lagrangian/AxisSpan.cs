using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.Lagrangian;

/// <summary>The space that a frame's axes span. Across it nothing may be evaluated, so no slope is known.</summary>
internal sealed class AxisSpan(StencilFrame frame)
{
    private readonly NullSpace? oblique = frame.Gram() is null
        ? null
        : NullSpace.Of(frame.Walls.Size, [.. frame.Axes.Select(axis => axis.Direction)]);

    /// <summary>The most by which an error in the slopes grows in the gradient.</summary>
    public double Amplification => 1 / Math.Min(1, oblique?.SmallestSingularValue ?? 1);

    /// <summary>The gradient within the space that has these slopes along the axes.</summary>
    public double[] Gradient(double[] slopes) => oblique?.ShortestSolution(slopes) ?? frame.Combine(slopes);

    /// <summary>The walls that x lies on, as far as they bound the space.</summary>
    public IEnumerable<ActiveSide> Walls() =>
        from wall in frame.Walls.Sides
        where wall.Slack == 0
        let normal = Gradient([.. frame.Axes.Select(axis => Vectors.Dot(axis.Direction, wall.Normal))])
        let share = Vectors.Normalize(normal)
        where share > 1e3 * NearbyConstraints.Parallel
        select new ActiveSide(wall.Constraint, normal, share * wall.Length) { IsWall = true };
}
