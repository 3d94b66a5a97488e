using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Lagrangian;

/// <summary>The span of independent sides' normals, and how well their errors let it be known.</summary>
internal sealed class SideSpace(int size, IReadOnlyList<ActiveSide> sides)
{
    /// <summary>Past this angle between the measured tangent space and the true one, nothing is claimed.</summary>
    public const double LargestAngle = 0.1;

    private readonly NullSpace space = NullSpace.Of(size, [.. sides.Select(side => side.Normal)]);
    private double[]? leverages;

    public IReadOnlyList<ActiveSide> Sides => sides;

    /// <summary>The sine of the angle between the measured tangent space and the true one, at most.</summary>
    public double Angle => Levered(side => side.Error);

    /// <summary>How fast the tangent space turns, at most.</summary>
    public double Bend => Levered(side => side.Bend);

    /// <summary>The length of the shortest step to where all the sides are met, as far as the values tell.</summary>
    public double Distance =>
        Vectors.Norm(space.ShortestSolution([.. sides.Select(side => side.Gap)])) + Levered(side => side.Blur);

    /// <summary>The most that a side's share changes for each unit of change in the vector.</summary>
    public double Leverage(int k) => (leverages ??=
        [.. sides.Select((_, i) => Vectors.Norm(Dual(i)))])[k];

    /// <summary>The shortest step that leaves one side by a unit, inwards, and stays on the others.</summary>
    public double[] Dual(int k) => space.ShortestSolution(Vectors.Unit(sides.Count, k));

    /// <summary>The weights of the combination of normals that is nearest to a vector.</summary>
    public double[] Shares(double[] vector) => space.Multipliers(vector);

    public double[] Remainder(double[] vector)
    {
        double[] remainder = [.. vector];
        space.Project(remainder);
        return remainder;
    }

    /// <summary>How far errors alone could put a side's normal from the span.</summary>
    public double ErrorBeside(ActiveSide side) =>
        side.Error + sides.Zip(Shares(side.Normal), (other, share) => Math.Abs(share) * other.Error).Sum();

    /// <summary>Whether a side's normal lies in the span, for all that the errors can tell.</summary>
    public bool Holds(ActiveSide side) => Vectors.Norm(Remainder(side.Normal)) <= ErrorBeside(side);

    /// <summary>The space with each of these sides added that it does not hold by then.</summary>
    public SideSpace With(IEnumerable<ActiveSide> others) =>
        others.Aggregate(this, (grown, side) => grown.Holds(side) ? grown : new(size, [.. grown.Sides, side]));

    // Errors of different rows are unrelated, so they add as squares.
    private double Levered(Func<ActiveSide, double> quantity) =>
        Vectors.Norm([.. sides.Select((side, k) => side.IsWall ? 0 : Leverage(k) * quantity(side))]);
}
