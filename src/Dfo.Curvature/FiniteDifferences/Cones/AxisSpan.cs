using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.FiniteDifferences.Cones;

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
}
