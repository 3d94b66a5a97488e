using Dfo.Curvature.FiniteDifferences.Cones;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>A function's slope along each axis of a frame.</summary>
internal sealed record AxisSlopes(StencilFrame Frame, double[] Values);
