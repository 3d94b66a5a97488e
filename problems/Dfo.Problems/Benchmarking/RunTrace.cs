namespace Dfo.Problems.Benchmarking;

/// <summary>Watches one run from the objective's side, so that no solver is taken at its word.</summary>
internal sealed class RunTrace
{
    private readonly List<(int Call, double Value)> improvements = [];
    private readonly int budget;
    private readonly double goal;
    private int calls, infeasible;
    private bool wasEnded;
    private MinimizeResult? result;

    private RunTrace(int budget, double goal) => (this.budget, this.goal) = (budget, goal);

    /// <summary>The lowest feasible value, or +∞.</summary>
    public double Best => improvements.Count > 0 ? improvements[^1].Value : double.PositiveInfinity;

    /// <summary>
    /// Ends the run when the budget is spent short of the goal and, if asked, when it is reached. NaN is no goal.
    /// </summary>
    public static RunTrace Record(Solver solver, TestProblem problem, double goal, bool endAtGoal)
    {
        var trace = new RunTrace(ResultRow.BudgetInGradients * (problem.Size + 1), goal);
        using var stop = new CancellationTokenSource();
        trace.result = solver.Run(problem, Objective, stop.Token);
        return trace;

        double Objective(double[] x)
        {
            double value = problem.Evaluate(x);
            if (trace.wasEnded) return value;
            trace.Add(value, problem.Region.Contains(x));
            trace.wasEnded = trace.Best <= goal ? endAtGoal : trace.calls >= trace.budget;
            if (trace.wasEnded) stop.Cancel();
            return value;
        }
    }

    /// <summary>The first call with a feasible value this low, if it was within the budget.</summary>
    public int? CallsToReach(double level) =>
        improvements.Find(step => step.Value <= level).Call is > 0 and int call && call <= budget ? call : null;

    public RunDetails Details()
    {
        if (wasEnded) return new(calls, infeasible, Best, null, null);
        if (CallsToReach(goal) is not { } reached) return new(calls, infeasible, Best, result?.Stop, null);
        int check = result?.History.Skip(reached).Count(point => point.Phase == Phase.Check) ?? 0;
        return new(calls, infeasible, Best, result?.Stop, new RunTail(calls - reached - check, check));
    }

    private void Add(double value, bool isFeasible)
    {
        calls++;
        if (!isFeasible) infeasible++;
        else if (value < Best) improvements.Add((calls, value));
    }
}
