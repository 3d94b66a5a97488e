using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Quadratic;

/// <summary>The null-space method, from the factors of ZᵀHZ (Conn and Gould, section 3.2).</summary>
internal sealed class NullSpaceSystem(DenseBlock hessian, DenseBlock basis, double tolerance)
    : StationarySystem(hessian.Congruence(basis), weights => basis.Times(weights), 1, tolerance)
{
    private readonly DenseBlock basis = basis;

    public override int NegativeCount => WithSign(Pivots, -1).Length;

    public override double[] Step(double[] gradient) =>
        Lift(Solve(basis.TransposeTimes([.. gradient.Select(entry => -entry)])));

    public override double[] NegativeDirection() =>
        Lift(Factors.Combine(Vectors.Unit(Pivots.Length, Array.IndexOf(Pivots, Pivots.Min()))));
}
