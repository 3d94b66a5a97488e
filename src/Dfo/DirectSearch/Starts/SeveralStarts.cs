using Dfo.DirectSearch.Scaling;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch.Starts;

/// <summary>
/// Local searches in turn, within one budget and one history. Each one's models use the points of all.
/// </summary>
internal static class SeveralStarts
{
    /// <summary>
    /// A later search's first radius, as a share of the ranges. A longer one would skip the basins between.
    /// </summary>
    private const double FirstRadius = 0.15;

    public static async ValueTask<Ending> RunAsync(Problem problem, Evaluator evaluator)
    {
        var ranges = new Ranges(problem);
        var basins = new Basins(ranges, evaluator);
        var first = await Start.RunAsync(problem, evaluator);
        var last = first is null ? null : await SearchAsync(first);
        double[] scale = [.. problem.Scale.Select((given, i) => ranges.Width(i) > 0 ? ranges.Width(i) : 1)];
        foreach (double[] start in ranges.Spread(problem.Options.Starts - 1))
        {
            if (evaluator.Exhausted || EndsAll(last)) break;
            var state = new SearchState(problem, evaluator, start, [.. scale], []);
            state.Trust.Radius = FirstRadius;
            if (double.IsNaN(await state.Evaluator.ValueAsync(start))) continue;
            await new FirstSteps(state).FinishAsync();
            last = await SearchAsync(state);
        }

        if (last is null) return Start.Failure(evaluator);
        var minima = basins.Ranked;
        var best = minima[0].End;
        var stop = evaluator.Stop ?? (EndsAll(last) ? last.Stop : best.Stop);
        return best with { Stop = stop, Minima = minima };

        async ValueTask<Ending> SearchAsync(SearchState state)
        {
            var ending = await Optimizer.SearchAsync(state, basins);
            basins.Add(ending);
            return ending;
        }
    }

    private static bool EndsAll(Ending? end) =>
        end?.Stop.Reason is StopReason.Unbounded or StopReason.Failed or StopReason.Budget;
}
