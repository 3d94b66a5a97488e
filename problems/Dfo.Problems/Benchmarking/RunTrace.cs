namespace Dfo.Problems.Benchmarking;

/// <summary>Watches one run from the objective's side, so that no solver is taken at its word.</summary>
internal sealed class RunTrace
{
    private readonly List<(int Call, double Value)> improvements = [];
    private readonly int budget;
    private readonly double goal;
    private int calls, infeasible;
    private bool wasEnded;

    private RunTrace(int budget, double goal) => (this.budget, this.goal) = (budget, goal);

    public MinimizeResult? Result { get; private set; }

    /// <summary>The lowest feasible value, or +∞.</summary>
    public double Best => improvements.Count > 0 ? improvements[^1].Value : double.PositiveInfinity;

    /// <summary>
    /// Ends the run when the budget is spent short of the goal and, if asked, when it is reached. NaN is no goal.
    /// </summary>
    public static RunTrace Record(Solver solver, TestProblem problem, double goal, SuiteOptions options)
    {
        var trace = new RunTrace(ResultRow.BudgetInGradients * (problem.Size + 1), goal);
        using var stop = new CancellationTokenSource();
        var judge = Progress.Judge(problem);
        var watched = problem with
        {
            Objective = x => Factor(0) * problem.Evaluate(Watched(x)),
            Outputs = problem.Outputs is { } outputs
                ? x => [.. outputs(Watched(x)).Select((y, i) => Factor(i) * y)]
                : null,
            Minimum = Factor(0) * problem.Minimum,
            Limits = [.. problem.Limits.Select((limit, i) =>
                new Limit(Factor(i + 1) * limit.Lower, Factor(i + 1) * limit.Upper))],
        };
        trace.Result = solver.Run(watched, watched.Objective, stop.Token);
        return trace;

        double Factor(int output) => options.Factors[output % options.Factors.Count];

        double[] Watched(double[] x)
        {
            if (trace.wasEnded) return x;
            trace.Add(judge(x), Progress.IsAllowed(problem, x));
            trace.wasEnded = trace.Best <= goal ? options.EndEarly : trace.calls >= trace.budget;
            if (trace.wasEnded) stop.Cancel();
            return x;
        }
    }

    /// <summary>The first call with a feasible value this low, if it was within the budget.</summary>
    public int? CallsToReach(double level) =>
        improvements.Find(step => step.Value <= level).Call is > 0 and int call && call <= budget ? call : null;

    public RunDetails Details()
    {
        if (wasEnded) return new(calls, infeasible, Best, null, null);
        if (CallsToReach(goal) is not { } reached) return new(calls, infeasible, Best, Result?.Stop, null);
        int check = Result?.History.Skip(reached).Count(point => point.Phase == Phase.Check) ?? 0;
        return new(calls, infeasible, Best, Result?.Stop, new RunTail(calls - reached - check, check));
    }

    private void Add(double value, bool isFeasible)
    {
        calls++;
        if (!isFeasible) infeasible++;
        else if (value < Best) improvements.Add((calls, value));
    }
}
