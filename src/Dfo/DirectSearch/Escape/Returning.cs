using Dfo.Checks;
using Dfo.DirectSearch.Geometry;

namespace Dfo.DirectSearch.Escape;

/// <summary>
/// Takes a point that a check proposed back to the constraints and kinks that it was meant to follow.
/// </summary>
internal static class Returning
{
    private const int MostReturns = 2;

    /// <summary>Where an evaluated point ends up, and the merit there.</summary>
    public static async ValueTask<(double[] Point, double Value)> RunAsync(
        SearchState state, GoalVerdict? found, double[] point, double value)
    {
        for (int returns = 0; returns < MostReturns && state.Evaluator.Find(point) is { Failed: false } sample; returns++)
        {
            if (returns > 0 && state.Evaluator.IsFeasible(sample)) break;
            if (found?.Return?.Invoke(sample) is not { } back) break;
            value = await state.ValueAsync(point = Feasibility.Move(state.Region, point, back));
        }

        return (point, value);
    }
}
