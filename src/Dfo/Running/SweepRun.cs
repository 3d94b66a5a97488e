using Dfo.Spaces;
using Dfo.Text;
using Dfo.Trials;
using Dfo.Trials.History;

namespace Dfo.Running;

/// <summary>
/// One sweep over given points. Constructing it checks them and opens the history, and its end closes that.
/// </summary>
internal sealed class SweepRun : IDisposable
{
    private readonly double[][] points;
    private readonly IHistory? history;
    private readonly PoolScheduler scheduler;
    private readonly Evaluator evaluator;

    public SweepRun(Problem problem, double[][] points, Driver driver, CancellationToken token)
    {
        problem.RefuseCases("a table or a sample of points");
        this.points = points;
        foreach (var (index, x) in points.Index())
        {
            if (Fault(problem, x) is { } fault) throw new ArgumentException($"Point {index + 1} {fault}.");
        }

        if (problem.Options.History is { } path)
        {
            var identity = problem.Identity with { Budget = points.Length };
            history = HistoryFile.Open(path, identity, problem.Options.Resume, problem.Options.Logger);
        }

        scheduler = new PoolScheduler(problem, Drivers.Detached(driver), history, token);
        evaluator = new Evaluator(problem, scheduler);
    }

    public async Task<IReadOnlyList<EvaluatedPoint>> ToEndAsync()
    {
        using (this)
        {
            scheduler.AdoptUnreplayed();
            double[][] missing = [.. Match().Zip(points).Where(pair => pair.First is null).Select(pair => pair.Second)];
            int known = scheduler.Ledger.Paid.Count - (points.Length - missing.Length);
            scheduler.Entered = row => evaluator.Problem.Options.Progress?.Invoke(
                MinimizeProgress.After(row, evaluator, known + points.Length));
            await scheduler.EvaluateAsync(missing, Phase.Start);
            history?.Sort();
            return scheduler.Stop is { Cause: Cause.Aborted } abort
                ? throw new IOException(abort.Detail)
                : [.. Match().OfType<EvaluatedPoint>()];
        }
    }

    public void Dispose() => scheduler.Dispose();

    private static string? Fault(Problem problem, double[] x)
    {
        var (names, variables) = (problem.Names, problem.Variables);
        if (x.Length != names.Length) return $"has {x.Length} values for {names.Length} variables";
        for (int i = 0; i < x.Length; i++)
        {
            bool isInside = double.IsFinite(x[i]) && x[i] >= variables.UserRegion.Lower[i]
                && x[i] <= variables.UserRegion.Upper[i] && (x[i] > 0 || !variables.Logarithmic[i]);
            if (isInside && (variables.Lattice[i]?.Nearest(x[i]) ?? x[i]) == x[i]) continue;
            return $"has {names[i]} = {NumberText.Format(x[i])}, which is "
                + (isInside ? "not one of its allowed values" : "outside its bounds");
        }

        return variables.UserRegion.Contains(x) ? null : "breaks a linear constraint";
    }

    /// <summary>For each point, a row of its own, or null.</summary>
    private EvaluatedPoint?[] Match()
    {
        var rows = scheduler.Ledger.Paid.OrderBy(row => row.Number).GroupBy(row => row.Point, PointComparer.Instance)
            .ToDictionary(same => same.Key, same => new Queue<EvaluatedPoint>(same), PointComparer.Instance);
        return Array.ConvertAll(points, x => rows.GetValueOrDefault(x) is { Count: > 0 } left ? left.Dequeue() : null);
    }
}
