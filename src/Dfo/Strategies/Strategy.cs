using Dfo.DirectSearch;
using Dfo.Trials;

namespace Dfo.Strategies;

/// <summary>Chooses how local searches are put to work on a problem.</summary>
internal static class Strategy
{
    public static async ValueTask<Ending> RunAsync(Evaluator evaluator) =>
        evaluator.Problem.Conflict is { } conflict ? new(new(Cause.Conflict) { Detail = conflict }, null)
        : evaluator.Problem.Options.Starts > 1 ? await SeveralStarts.RunAsync(evaluator)
        : await Start.RunAsync(evaluator) is { } start ? await LocalSearch.RunAsync(start)
        : Start.Failure(evaluator);
}
