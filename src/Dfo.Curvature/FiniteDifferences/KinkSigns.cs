using Dfo.Curvature.Factorizations;
using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// The signs of a kink within a step of x. Differences across one see a large noise or curvature and none of
/// its slope, so they would call any point of a ridge a stationary minimum.
/// </summary>
internal static class KinkSigns
{
    /// <summary>
    /// Whether the stiffest axis looks less than half as stiff, or as steep, at four times the step. Across a kink both
    /// fall to a quarter; on a smooth function they stay or grow. It costs two evaluations.
    /// </summary>
    public static async ValueTask<bool> FadesAsync(Sampler sampler, Stencil stencil, ErrorBounds bounds)
    {
        int k = Enumerable.Range(0, stencil.Frame.Count).MaxBy(axis => Math.Abs(stencil.Diagonal[axis]));
        var (axis, walls, noise) = (stencil.Frame.Axes[k], stencil.Frame.Walls, bounds with { Lipschitz = 0 });
        if (!(Math.Abs(stencil.Diagonal[k]) > 2 * noise.Difference(0, axis.Step))) return false;
        double room = axis.IsOneSided
            ? walls.Room(axis.Direction, 8 * axis.Step) / 2
            : walls.RoomBothWays(axis.Direction, 4 * axis.Step);
        Axis near = axis with { Step = room / 4 }, far = axis with { Step = room };
        var both = await Stencil.ReadDiagonalAsync(sampler, new(walls, [near, far])).ConfigureAwait(false);
        double bend = Math.Abs(both.Diagonal[0]) - noise.Difference(0, near.Step);
        double slope = Math.Abs(both.Slopes[0]) - noise.Slope(near);
        return Math.Abs(both.Diagonal[1]) < bend / 2
            || (Math.Abs(both.Slopes[1]) < slope / 2 && slope > bend * near.Step / 2 && bend > 0);
    }

    /// <summary>
    /// Whether the slope along a line into a cone is clearly not what the slopes along its edges add up to, as where a
    /// ridge starts at the corner.
    /// </summary>
    public static bool Contradicts(LineTable table, Stencil stencil, ErrorBounds bounds)
    {
        var frame = stencil.Frame;
        var span = new AxisSpan(frame);
        double[] terms = table.Polynomial(2), gradient = span.Gradient(stencil.Slopes);
        double seen = (terms[1] + (2 * terms[2] * table.Nodes[0])) / table.Span;
        double error = (span.Amplification * frame.Axes.Sum(bounds.Slope)) + (10 * bounds.Noise / table.Span)
            + (bounds.Lipschitz * table.Span * table.Span) + (1e-2 * table.Range / table.Span);
        return Math.Abs(seen - Vectors.Dot(gradient, table.Line)) > (10 * error) + (0.01 * Vectors.Norm(gradient));
    }
}
