using Dfo.Spaces;

namespace Dfo.Trials;

/// <summary>
/// Evaluates designs by running their cases. Its ledger has a design once that has run in each of these cases, so the
/// scheduler of all cases knows no design that could still turn out infeasible.
/// </summary>
internal sealed class CaseScheduler : IScheduler
{
    private readonly IScheduler runs;
    private readonly CaseScheduler? all;
    private readonly DesignTable table;
    private readonly int budget, count, reserve;
    private int read;
    private Stop? spent;

    /// <summary>The scheduler of all cases.</summary>
    public CaseScheduler(Problem problem, IScheduler runs)
        : this(problem, runs, [.. Enumerable.Range(0, problem.Goal.Statement.RunLayouts.Length)], null)
    {
    }

    private CaseScheduler(Problem problem, IScheduler runs, int[] cases, CaseScheduler? all)
    {
        (this.runs, this.all, table) = (runs, all, new(problem.Goal, cases));
        (budget, count, reserve) = (problem.Budget, cases.Length, all?.count - cases.Length ?? 0);
        CatchUp();
    }

    public Ledger Ledger { get; } = new();

    public int Workers => Math.Max(1, runs.Workers / count);

    public bool IsAsynchronous => false;

    public Stop? Stop => runs.Stop ?? spent ?? all?.spent;

    /// <summary>A scheduler of some cases. It keeps back enough of the budget to run the others once.</summary>
    public CaseScheduler Of(Problem relaxed, int[] cases) => new(relaxed, runs, cases, this);

    /// <summary>The first case in which a design failed; all of them if only a formula did.</summary>
    public IEnumerable<int> Failing(double[] design) => runs.Ledger.Paid
        .Where(run => run.Outcome.Failure is not null && run.Point.AsSpan(..^1).SequenceEqual(design))
        .Select(run => (int)run.Point[^1]).Take(1).ToArray() is [_] failed ? failed : Enumerable.Range(0, count);

    /// <summary>Ends the run, once what was kept back has been used.</summary>
    public void Close() => spent = new(Cause.Budget, budget);

    public bool IsStopped() => runs.IsStopped() || Stop is not null;

    public void MarkEscape() => runs.MarkEscape();

    public async ValueTask EvaluateAsync(IReadOnlyList<double[]> points, Phase phase, Meanwhile? meanwhile = null)
    {
        CatchUp();
        List<double[]> wanted = [];
        foreach (double[] design in points.TakeWhile(_ => Stop is null))
        {
            double[][] missing = [.. table.Missing(design)];
            if (reserve > 0 && runs.Ledger.Paid.Count + wanted.Count + missing.Length + reserve > budget) Close();
            else wanted.AddRange(missing);
        }

        await runs.EvaluateAsync(wanted, phase);
        CatchUp();
    }

    /// <summary>Enters the designs that the runs since the last call have completed.</summary>
    public void CatchUp()
    {
        all?.CatchUp();
        while (read < runs.Ledger.Paid.Count)
        {
            var run = runs.Ledger.Paid[read++];
            if (!runs.Ledger.IsWithdrawn(run) && table.Add(run) is { } design) Ledger.Add(design);
        }
    }
}
