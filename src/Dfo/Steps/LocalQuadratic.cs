using Dfo.Curvature.Factorizations;
using Dfo.Geometry;
using Dfo.Models;

namespace Dfo.Steps;

/// <summary>The merit's gradient and the Lagrangian's Hessian at a region's centre, by a step in its radii.</summary>
internal sealed record LocalQuadratic(TrustRegion Region, double[] Gradient, double[][] Hessian, Lagrangian Lagrangian)
{
    private int Variables => Region.Centre.Point.Length;

    /// <summary>The second derivative along one of the variables.</summary>
    public double Curvature(int variable) => Bend(Region.InRadii(Vectors.Unit(Variables, variable)));

    /// <summary>The size of the change that is expected of a displacement, or of its opposite.</summary>
    public double Effect(double[] displacement) =>
        Region.InRadii(displacement) is var u ? Math.Abs(Rows.Dot(Gradient, u)) + Math.Abs(Bend(u) / 2) : 0;

    /// <summary>That of a tenth of each variable's scale.</summary>
    public double[] Effects(double[] scale) =>
        [.. scale.Select((size, i) => Effect(Vectors.Scaled(Vectors.Unit(Variables, i), size / 10)))];

    /// <summary>The Hessian by the searched variables.</summary>
    public DenseBlock ByVariables() => DenseBlock.FromColumns(Region.Size, Hessian).Congruence(DenseBlock.FromColumns(
        Region.Size, [.. Enumerable.Range(0, Variables).Select(i => Region.InRadii(Vectors.Unit(Variables, i)))]));

    private double Bend(double[] u) => Rows.Dot(u, Frame.Product(Hessian, u));
}
