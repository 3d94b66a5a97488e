using Dfo.DirectSearch;
using Dfo.DirectSearch.Starts;
using Dfo.Evaluation;
using Dfo.Evaluation.History;

namespace Dfo;

/// <summary>
/// One run of the optimizer under any driver. Constructing it checks the input and opens the history.
/// </summary>
internal sealed class Run
{
    private readonly Problem problem;
    private readonly IHistory? history;
    private readonly Gateway gateway;

    public Run(IEnumerable<double> start, MinimizeOptions? options, Driver driver, CancellationToken token)
    {
        problem = new Problem(start, options ?? new());
        if (problem.Options.Starts > 1) _ = new Ranges(problem);
        if (problem.Options.History is { } path)
            history = HistoryFile.Open(path, problem.Identity, problem.Options.Resume, problem.Options.Logger);
        gateway = new Gateway(problem, driver, history, token);
    }

    /// <summary>
    /// Runs on the thread pool, so that no continuation waits for the caller's synchronization context.
    /// </summary>
    public Task<MinimizeResult> InBackground() => Task.Run(ToEndAsync);

    public async Task<MinimizeResult> ToEndAsync()
    {
        using (history)
        {
            gateway.WarmStart(problem.WarmStart);
            Ending ending;
            do
            {
                ending = await Optimizer.RunAsync(problem, gateway);
            }
            while (gateway.ForgetRecordedOutage(ending.Stop) || gateway.AdoptUnreplayed());

            var result = Results.Of(problem, gateway, ending);
            gateway.Finish(result);
            return result;
        }
    }
}
