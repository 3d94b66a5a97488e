using Dfo.DirectSearch.Geometry;

namespace Dfo.DirectSearch.Poll;

/// <summary>
/// A parabola along each variable in turn. Kinks and regions of failure often involve few variables, and leave the
/// model no way to see that the others could still gain.
/// </summary>
internal static class AxisSweep
{
    private const double Length = 0.05;

    public static async ValueTask RunAsync(SearchState state)
    {
        state.Enter(Phase.Poll);
        var lines = new AxisLines(state);
        foreach (double[] axis in lines.Frame.Axes)
        {
            state.MoveToBest();
            double ahead = lines.Reach(axis, Length), behind = lines.Reach(axis, -Length);
            double[] values = await state.ValuesAsync([lines.Point(axis, ahead), lines.Point(axis, behind)]);
            double slopeAhead = (values[0] - state.Value) / ahead;
            double slopeBehind = (values[1] - state.Value) / behind;
            double vertex = (ahead - (slopeAhead * (ahead - behind) / (slopeAhead - slopeBehind))) / 2;
            if (slopeAhead > slopeBehind && double.IsFinite(vertex))
                await state.ValueAsync(lines.Point(axis, Math.Clamp(vertex, -1, 1)));
        }

        state.MoveToBest();
    }
}
