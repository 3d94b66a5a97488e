using Dfo.DirectSearch;
using Dfo.DirectSearch.Iteration;
using Dfo.Trials;

namespace Dfo.Strategies;

/// <summary>
/// Local searches in turn, within one budget and one history. Each one's models use the points of all.
/// </summary>
internal static class SeveralStarts
{
    /// <summary>
    /// A later search's first radius, as a share of the ranges. A longer one would skip the basins between.
    /// </summary>
    private const double FirstRadius = 0.15;

    public static async ValueTask<Ending> RunAsync(Evaluator evaluator)
    {
        var problem = evaluator.Problem;
        var ranges = new Ranges(problem);
        var basins = new Basins(ranges, evaluator);
        var first = await Start.RunAsync(evaluator);
        var last = first is null ? null : await SearchAsync(first);
        double[] scale =
            [.. problem.Scale.Select((given, i) => given > 0 ? given : ranges.Width(i) > 0 ? ranges.Width(i) : 1)];
        foreach (double[] start in ranges.Spread(problem.Options.Starts - 1))
        {
            if (evaluator.Exhausted || EndsAll(last)) break;
            if (await Start.FromAsync(evaluator, start, scale, FirstRadius) is { } at) last = await SearchAsync(at);
        }

        if (last is null) return Start.Failure(evaluator);
        var minima = basins.Ranked;
        var best = minima[0].End;
        var stop = evaluator.Stop ?? (EndsAll(last) ? last.Stop : best.Stop);
        return best with { Stop = stop, Minima = minima };

        async ValueTask<Ending> SearchAsync(Position start)
        {
            var ending = await LocalSearch.RunAsync(start, basins.Joined);
            basins.Add(ending);
            return ending;
        }
    }

    private static bool EndsAll(Ending? end) =>
        end?.Stop.Reason is StopReason.Unbounded or StopReason.Failed or StopReason.Budget;
}
