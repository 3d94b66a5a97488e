using Dfo.Curvature.Factorizations;

namespace Dfo.DirectSearch.Geometry;

/// <summary>
/// Lines through the centre along the user's own variables at their local scale, whatever metric the search has
/// learned. Under equalities each line moves several variables.
/// </summary>
internal sealed class AxisLines
{
    private readonly SearchState state;

    public AxisLines(SearchState state)
    {
        this.state = state;
        Scale = state.Scales.Local();
        Frame = new Frame(state.ContinuousRegion, Scale);
    }

    public double[] Scale { get; }

    public Frame Frame { get; }

    /// <summary>The feasible multiple of a displacement that is nearest to the given one.</summary>
    public double Reach(double[] displacement, double length)
    {
        double[] direction = Vectors.Scaled(displacement, Math.Sign(length));
        double room = Feasibility.Room(state.ContinuousRegion, state.Centre.Point, direction, Scale);
        return Math.CopySign(Math.Min(Math.Abs(length), room), length);
    }

    /// <summary>The same, with the sign that has more room.</summary>
    public double LongerReach(double[] displacement, double length)
    {
        double ahead = Reach(displacement, length), behind = Reach(displacement, -length);
        return ahead >= -behind ? ahead : behind;
    }

    public double[] Point(double[] displacement, double length) => Feasibility.Move(
        state.ContinuousRegion, state.Centre.Point, Vectors.Scaled(displacement, Reach(displacement, length)));
}
