using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>A function's slope along each axis of a frame.</summary>
/// <param name="Frame">The axes.</param>
/// <param name="Values">The slopes.</param>
/// <param name="Errors">For each ray, a bound on how far its slope is from the one at the minimum close by.</param>
internal sealed record AxisSlopes(StencilFrame Frame, double[] Values, double[] Errors);
