using System.Runtime.InteropServices;
using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;

namespace Dfo.DirectSearch.Geometry;

/// <summary>
/// The half-spaces normal·s ≤ slack that a step from the centre can run into. Normals have unit length.
/// </summary>
internal sealed class Walls(int size)
{
    private readonly List<double[]> normals = [];
    private readonly List<double> slacks = [];

    public int Count => slacks.Count;

    public double[] Normal(int wall) => normals[wall];

    public double Slack(int wall) => slacks[wall];

    public void Clear() => slacks.Clear();

    public List<Halfspace> Halfspaces() =>
        [.. slacks.Select((slack, wall) => new Halfspace([.. normals[wall]], slack, -1))];

    /// <summary>Restates the walls in another unit of length.</summary>
    public void ScaleSlacks(double factor) => Vectors.Scale(CollectionsMarshal.AsSpan(slacks), factor);

    /// <summary>Adds sign·normal·s ≤ slack, unless no step up to the reach can break it.</summary>
    public void Add(ReadOnlySpan<double> normal, double sign, double slack, double reach)
    {
        double length = Vectors.Norm(normal);
        if (!(slack < reach * length)) return;
        if (normals.Count == Count) normals.Add(new double[size]);
        normal.CopyTo(normals[Count]);
        Vectors.Scale(normals[Count], sign / length);
        slacks.Add(Math.Max(0, slack) / length);
    }
}
