namespace Dfo.Problems.Benchmarking;

/// <summary>Watches one run from the objective's side, so that no solver is taken at its word.</summary>
internal sealed class RunTrace
{
    private readonly List<(int Call, double Value)> _improvements = [];
    private readonly int _budget;
    private readonly double _goal;
    private int _calls, _infeasible;
    private bool _wasEnded;
    private MinimizeResult? _result;

    private RunTrace(int budget, double goal) => (_budget, _goal) = (budget, goal);

    /// <summary>The lowest feasible value, or +∞.</summary>
    public double Best => _improvements.Count > 0 ? _improvements[^1].Value : double.PositiveInfinity;

    /// <summary>
    /// Ends the run when the budget is spent short of the goal and, if asked, when it is reached. NaN is no goal.
    /// </summary>
    public static RunTrace Record(Solver solver, TestProblem problem, double goal, bool endAtGoal)
    {
        var trace = new RunTrace(ResultRow.BudgetInGradients * (problem.Size + 1), goal);
        using var stop = new CancellationTokenSource();
        trace._result = solver.Run(problem, Objective, stop.Token);
        return trace;

        double Objective(double[] x)
        {
            double value = problem.Evaluate(x);
            if (trace._wasEnded) return value;
            trace.Add(value, problem.Region.Contains(x));
            trace._wasEnded = trace.Best <= goal ? endAtGoal : trace._calls >= trace._budget;
            if (trace._wasEnded) stop.Cancel();
            return value;
        }
    }

    /// <summary>The first call with a feasible value this low, if it was within the budget.</summary>
    public int? CallsToReach(double level) =>
        _improvements.Find(step => step.Value <= level).Call is > 0 and int call && call <= _budget ? call : null;

    public RunDetails Details()
    {
        if (_wasEnded) return new(_calls, _infeasible, Best, null, null);
        if (CallsToReach(_goal) is not { } reached) return new(_calls, _infeasible, Best, _result?.Stop, null);
        int check = _result?.History.Skip(reached).Count(point => point.Phase == Phase.Check) ?? 0;
        return new(_calls, _infeasible, Best, _result?.Stop, new RunTail(_calls - reached - check, check));
    }

    private void Add(double value, bool isFeasible)
    {
        _calls++;
        if (!isFeasible) _infeasible++;
        else if (value < Best) _improvements.Add((_calls, value));
    }
}
