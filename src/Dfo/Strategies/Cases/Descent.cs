using Dfo.DirectSearch;
using Dfo.DirectSearch.Iteration;
using Dfo.Trials;

namespace Dfo.Strategies.Cases;

/// <summary>A local search that can be cut short and taken up again. It runs every case, if there are any.</summary>
internal class Descent(Position start)
{
    /// <summary>The first radius at a point that suits a problem much like this one.</summary>
    private const double NearRadius = 0.25;

    public Position At { get; protected set; } = start;

    /// <summary>
    /// From a known point at a given scale, or else from the best known point or the problem's start.
    /// </summary>
    /// <returns>Null if no evaluation succeeded.</returns>
    public static async ValueTask<Descent?> BeginAsync(Evaluator evaluator, (Sample Point, double[] Scale)? from = null)
    {
        // A fit needs every experiment, and code may use any output.
        var known = evaluator.Problem.Goal is { HasRuns: true, IsFit: false, Statement.Delegates: [] }
            ? from?.Point ?? evaluator.Best ?? await evaluator.SampleAsync(evaluator.Problem.Variables.Start)
            : null;
        var cases = known is null ? null : new WorkingSet(evaluator);
        var own = cases?.Revise(known!) ?? evaluator;
        var at = from is var (point, scale)
            ? await Start.FromAsync(own, point.Point, scale, NearRadius)
            : await Start.RunAsync(own);
        return at is null ? null : cases is null ? new Descent(at) : new Screening(evaluator, cases, at, known!.Point);
    }

    public virtual ValueTask<Ending> RunAsync(Cutoff? cutoff = null) => LocalSearch.RunAsync(At, (at, aim) =>
    {
        At = at;
        return cutoff?.Invoke(at, aim);
    });
}
