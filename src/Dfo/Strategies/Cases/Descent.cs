using Dfo.DirectSearch;
using Dfo.DirectSearch.Iteration;
using Dfo.Trials;

namespace Dfo.Strategies.Cases;

/// <summary>A local search that can be cut short and taken up again. It runs every case, if there are any.</summary>
internal class Descent(Position start)
{
    public Position At { get; protected set; } = start;

    /// <summary>From the problem's start, or the best known point. Null if no evaluation succeeded.</summary>
    public static async ValueTask<Descent?> BeginAsync(Evaluator evaluator)
    {
        // A fit needs every experiment, and code may use any output.
        if (evaluator.Problem.Goal is { HasRuns: true, IsFit: false, Statement.Delegates: [] }
            && (evaluator.Best ?? await evaluator.SampleAsync(evaluator.Problem.Variables.Start)) is { } known)
            return await Screening.BeginAsync(evaluator, known);
        return await Start.RunAsync(evaluator) is { } at ? new(at) : null;
    }

    public virtual ValueTask<Ending> RunAsync(Cutoff? cutoff = null) => LocalSearch.RunAsync(At, (at, aim) =>
    {
        At = at;
        return cutoff?.Invoke(at, aim);
    });
}
