namespace Dfo.Curvature.Quadratic;

/// <summary>A unit direction downhill, and the members of the working set that it moves off.</summary>
internal sealed record Escape(double[] Direction, IReadOnlyList<Member> Released);
