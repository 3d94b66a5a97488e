using Dfo.Trials;

namespace Dfo;

/// <summary>The state of a run just after an evaluation. Immutable.</summary>
public sealed class MinimizeProgress
{
    private MinimizeProgress(EvaluatedPoint latest, IReadOnlyList<double> x, double f, int failures, int budget)
    {
        Latest = latest;
        X = x;
        F = f;
        Failures = failures;
        Budget = budget;
    }

    /// <summary>The evaluation that just ended.</summary>
    public EvaluatedPoint Latest { get; }

    /// <summary>The best point so far; the start until an evaluation succeeds.</summary>
    public IReadOnlyList<double> X { get; }

    /// <summary>The value at <see cref="X"/>; NaN until an evaluation succeeds.</summary>
    public double F { get; }

    /// <summary>Whether <see cref="X"/> meets every constraint.</summary>
    public bool Feasible { get; internal init; }

    /// <summary>How many evaluations have ended. Without rounds they end in any order.</summary>
    public int Evaluations { get; private init; }

    /// <summary>The trials that have been asked for, and whose outcomes have not been used yet.</summary>
    public IReadOnlyList<Trial> Pending { get; private init; } = [];

    /// <summary>How many evaluations have failed.</summary>
    public int Failures { get; }

    /// <summary>The most evaluations that the run will pay for.</summary>
    public int Budget { get; }

    internal static MinimizeProgress After(EvaluatedPoint row, Evaluator evaluator, int budget, Ledger? runs = null)
    {
        var (problem, ledger, best) = (evaluator.Problem, runs ?? evaluator.Ledger, evaluator.Best);
        var x = Array.AsReadOnly(best?.UserPoint ?? problem.UserStart);
        return new(problem.Goal.Shown(row), x, problem.Goal.Sign * best?.Value ?? double.NaN, ledger.Failures, budget)
        {
            Feasible = evaluator.IsFeasible(best),
            Evaluations = ledger.Paid.Count,
            Pending = [.. ledger.Pending.Select(problem.Goal.Shown)],
        };
    }
}
