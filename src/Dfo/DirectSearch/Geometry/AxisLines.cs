namespace Dfo.DirectSearch.Geometry;

/// <summary>
/// Lines through the centre along the user's own variables at their local scale, whatever metric the search has
/// learned. Under equalities each line moves several variables.
/// </summary>
internal sealed class AxisLines
{
    private readonly Position position;

    public AxisLines(Position position)
    {
        this.position = position;
        Scale = position.LocalScale();
        Frame = new Frame(position.Region, Scale);
    }

    public double[] Scale { get; }

    public Frame Frame { get; }

    /// <summary>The feasible multiple of a displacement that is nearest to the given one.</summary>
    public double Reach(double[] displacement, double length) => Math.CopySign(
        Math.Min(Math.Abs(length), Feasibility.Room(
            position.Region, position.Centre.Point, Times(displacement, Math.Sign(length)), Scale)),
        length);

    /// <summary>The same, with the sign that has more room.</summary>
    public double LongerReach(double[] displacement, double length) =>
        Reach(displacement, length) is var ahead && Reach(displacement, -length) is var behind && ahead >= -behind
            ? ahead
            : behind;

    public double[] Point(double[] displacement, double length) =>
        Feasibility.Move(position.Region, position.Centre.Point, Times(displacement, Reach(displacement, length)));

    private static double[] Times(double[] displacement, double factor) =>
        Array.ConvertAll(displacement, entry => factor * entry);
}
