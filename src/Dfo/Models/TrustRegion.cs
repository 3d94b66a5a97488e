using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.Geometry;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.Models;

/// <summary>The ball around the best point in which a model is fitted and trusted.</summary>
/// <param name="Variables">The space that it lies in.</param>
/// <param name="Centre">The point from which steps are taken.</param>
/// <param name="Frame">The coordinates in which it is round.</param>
/// <param name="Radius">The longest step, in those coordinates.</param>
internal sealed record TrustRegion(Variables Variables, Sample Centre, Frame Frame, double Radius)
{
    /// <summary>The number of free directions.</summary>
    public int Size => Frame.Size;

    /// <summary>The feasible set with each discrete variable held at the centre's value.</summary>
    public Polyhedron ContinuousRegion => Variables.Lattice.Hold(Variables.Region, Centre.Point);

    /// <summary>The allowed point that a step reaches.</summary>
    public double[] PointAt(ReadOnlySpan<double> step) => Variables.Snap(Frame.Point(Centre.Point, step));

    /// <summary>The allowed point furthest along a unit direction, or against it where there is no room.</summary>
    public double[] Across(double[] direction, double length) => PointAt(Frame.Across(Centre.Point, direction, length));

    /// <summary>A displacement as a step in units of the radius, which is how models take it.</summary>
    public double[] InRadii(double[] displacement) => Vectors.Scaled(Frame.Step(displacement), 1 / Radius);
}
