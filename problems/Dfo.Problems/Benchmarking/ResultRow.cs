namespace Dfo.Problems.Benchmarking;

/// <summary>
/// One solver on one problem. Evaluations maps each tolerance to what it cost, or null if it was not reached.
/// </summary>
internal sealed record ResultRow(
    string Suite, string Problem, int N, double F0, double Lowest, string Solver,
    IReadOnlyDictionary<double, int?> Evaluations)
{
    /// <summary>The budget, in units of n + 1 evaluations.</summary>
    public const int BudgetInGradients = 100;

    /// <summary>What else is known of a run made here; null for a row that was read.</summary>
    public RunDetails? Details { get; init; }

    /// <summary>Dfo's own account of a run made here.</summary>
    public MinimizeResult? Result { get; init; }

    /// <summary>All evaluations until the run's own stop, within the budget. For a run made here.</summary>
    public int Bill => Math.Min(Details?.Calls ?? int.MaxValue, BudgetInGradients * (N + 1));

    /// <summary>The share of the first gap that remains at the best point of a run made here.</summary>
    public double Remaining => ((Details?.Best ?? double.NaN) - Lowest) / (F0 - Lowest);

    /// <summary>What a ratio charges: an unsolved problem counts as twice the budget.</summary>
    public int Cost(double tolerance) => Evaluations[tolerance] ?? 2 * BudgetInGradients * (N + 1);
}

/// <summary>The whole of a run.</summary>
/// <param name="Calls">Every evaluation, also those after the last tolerance.</param>
/// <param name="Infeasible">
/// Calls outside the bounds or the linear constraints. They cost, but bring no progress.
/// </param>
/// <param name="Best">The lowest feasible value.</param>
/// <param name="Stop">Why Dfo stopped; null for another solver, and for a run that the runner ended.</param>
/// <param name="Tail">
/// What followed the tightest tolerance; null unless the run got there and went on to its own stop.
/// </param>
internal sealed record RunDetails(int Calls, int Infeasible, double Best, StopReason? Stop, RunTail? Tail);

/// <summary>
/// The evaluations between the tightest tolerance and the stop: the curvature check's, and all the others.
/// </summary>
internal sealed record RunTail(int BeyondCheck, int Check);
