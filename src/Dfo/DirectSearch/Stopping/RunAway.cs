using Dfo.Trials;

namespace Dfo.DirectSearch.Stopping;

/// <summary>The end of a search on an objective that seems to have no lower bound.</summary>
internal static class RunAway
{
    // In units of the start's size: far beyond any error in a guess of the scale.
    private const double Distance = 1e12;
    private const double Decrease = 1e100;

    public static Stop? Find(SearchState state)
    {
        var (first, best, region) = (state.Progress.First, state.Progress.Best!, state.Region);
        double gain = first.Value - best.Value;
        bool hasRunAway = gain > Decrease * state.Progress.FirstSize;

        // While f has not even fallen by its own size, the unit of a variable may merely be enormous.
        double distance = gain > Math.Abs(first.Value) ? Distance : Distance * Distance;
        for (int i = 0; i < best.Point.Length; i++)
        {
            bool isUnlimited = double.IsInfinity(best.Point[i] > first.Point[i] ? region.Upper[i] : region.Lower[i]);
            double size = Math.Max(Math.Max(1, state.Scales.Current[i]), Math.Abs(first.Point[i]));
            hasRunAway |= isUnlimited && Math.Abs(best.Point[i] - first.Point[i]) > distance * size;
        }

        return hasRunAway
            ? Stop.Because(
                StopReason.Unbounded,
                $"The objective improved by {gain:G3} over steps that kept growing; bounds would hold it.")
            : null;
    }
}
