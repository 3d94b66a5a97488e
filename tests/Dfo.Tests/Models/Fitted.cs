using Dfo.DirectSearch.Iteration;
using Dfo.Models;
using Dfo.Running;
using Dfo.Spaces;

namespace Dfo.Tests.Models;

/// <summary>Positions and models with no search behind them.</summary>
internal static class Fitted
{
    /// <summary>The position at a start, after this many random points within half a unit of it.</summary>
    public static Position At(
        Func<double[], double[]> outputs, double[] start, MinimizeOptions options, int points, Random random)
    {
        var evaluator = Scheduler.ForCheck(
            new Problem(start, options), Drivers.Blocking(x => Outcome.OfOutputs(outputs(x))), default);
        var samples = evaluator.SamplesAsync([start, .. Enumerable.Range(0, points).Select(
            _ => Array.ConvertAll(start, x => x + random.NextDouble() - 0.5))]).AsTask().Result;
        return Position.Of(evaluator, start, Array.ConvertAll(start, _ => 1.0), 1).At(samples[0]).WithErrors(null);
    }

    public static Surrogate Of(Position at)
    {
        var surrogate = new Surrogate(at.Problem, at.Evaluator.YesNo, at.Region, Surrogate.Capacity(at.Size));
        for (int fits = 0; fits < 5; fits++)
        {
            surrogate.Points.Update(at.Evaluator.Samples, at.Region, at.Merit, 0);
            Assert.True(surrogate.Fit(at.Region, at.Scale, at.Errors.Outputs));
        }

        return surrogate;
    }

    public static Position OfFormulas(double[] start, MinimizeOptions options) =>
        At(_ => [], start, options with { Outputs = [] }, 0, new(0));

    public static double[] Draw(this Random random, int n, double size) =>
        [.. Enumerable.Range(0, n).Select(_ => size * ((2 * random.NextDouble()) - 1))];
}
