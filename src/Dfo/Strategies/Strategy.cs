using Dfo.DirectSearch;
using Dfo.Strategies.Cases;
using Dfo.Strategies.Fronts;
using Dfo.Strategies.Yields;
using Dfo.Trials;

namespace Dfo.Strategies;

/// <summary>Chooses how local searches are put to work on a problem.</summary>
internal static class Strategy
{
    public static async ValueTask<Ending> RunAsync(Evaluator evaluator) =>
        evaluator.Problem.Options.YieldAt is { } x ? await YieldStrategy.EstimateAsync(evaluator, x)
        : evaluator.Problem.Options.Yield is { } yield ? await YieldStrategy.DesignAsync(evaluator, yield, RunAsync)
        : evaluator.Problem.Conflict is { } conflict ? new(new(Cause.Conflict) { Detail = conflict }, null)
        : evaluator.Problem.Labels.Any ? await new Choices.Race(evaluator).RunAsync()
        : evaluator.Problem.Goal.HasSeveralObjectives ? await FrontSearch.RunAsync(evaluator)
        : evaluator.Problem.Options.Starts > 1 ? await SeveralStarts.RunAsync(evaluator)
        : await Descent.BeginAsync(evaluator) is { } descent ? await descent.RunAsync()
        : Start.Failure(evaluator);
}
