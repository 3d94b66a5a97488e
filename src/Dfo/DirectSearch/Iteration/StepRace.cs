using Dfo.Steps;
using Dfo.Trials;

namespace Dfo.DirectSearch.Iteration;

/// <summary>
/// Tests a step in an asynchronous run. Free workers get its companions, and since any point of which the models expect
/// much tests them as well as the step does, the search goes on with the first such point to end.
/// </summary>
internal static class StepRace
{
    /// <summary>The share of the step's gain that another point must promise to stand in for it.</summary>
    private const double Promised = 0.5;

    /// <summary>What is known at the step's end, or at the point that stands in for it.</summary>
    /// <param name="at">Where the step starts.</param>
    /// <param name="planner">It holds the models that proposed the step.</param>
    /// <param name="step">The step.</param>
    /// <param name="others">Further steps, which go before the companions.</param>
    public static async ValueTask<Sample?> RunAsync(
        Position at, Planner planner, Proposal step, IEnumerable<double[]> others)
    {
        var pending = at.Evaluator.Ledger.Pending
            .Select(trial => at.Frame.Step(at.Centre.Point, at.Problem.Variables.ToSearch(trial.Point)));
        var known = planner.Points.Select(point => point.Step).Concat(pending);
        var spare = others.Concat(Companions.Of(at.Region, step.Step, known, planner.Quadratic!.Gradient));
        var (own, winner) = await at.Evaluator.In(Phase.Search)
            .RaceAsync(step.Point, spare.Select(one => at.Region.PointAt(one)), StandsIn);
        return own ?? winner;

        bool StandsIn(Sample sample) => !sample.Failed && planner.Predict(sample.Point) >= Promised * step.Gain;
    }
}
