using Dfo.Curvature;
using Microsoft.Extensions.Logging;

namespace Dfo;

/// <summary>
/// How to run the optimizer. Immutable; every member has a default. Vectors have one entry per variable.
/// </summary>
public sealed record MinimizeOptions
{
    /// <summary>The most evaluations to pay for, the final check included. The default is 500(n + 1).</summary>
    public int? Budget { get; init; }

    /// <summary>Stop once a value is at least this good.</summary>
    public double? Target { get; init; }

    /// <summary>Lower bounds, which no evaluation crosses. An entry may be −∞.</summary>
    public IEnumerable<double>? Lower { get; init; }

    /// <summary>Upper bounds, which no evaluation crosses. An entry may be +∞.</summary>
    public IEnumerable<double>? Upper { get; init; }

    /// <summary>Linear equalities and inequalities, which no evaluation breaks by more than rounding.</summary>
    public IEnumerable<LinearConstraint>? Linear { get; init; }

    /// <summary>
    /// The size of a large change in each variable. By default, and where NaN, the start suggests it.
    /// </summary>
    public IEnumerable<double>? Scale { get; init; }

    /// <summary>
    /// Which variables are positive and searched by ratio. Their scale is that of their natural logarithm.
    /// </summary>
    public IEnumerable<bool>? Logarithmic { get; init; }

    /// <summary>The variables' names in histories and messages. The default is x1, x2, and so on.</summary>
    public IEnumerable<string>? Names { get; init; }

    /// <summary>Look for the greatest value. The curvature verdict is then about −f.</summary>
    public bool Maximize { get; init; }

    /// <summary>What to try before polling.</summary>
    public SearchStep Search { get; init; }

    /// <summary>How the escape step and the final check look for negative curvature.</summary>
    public NesaOptions Nesa { get; init; } = new();

    /// <summary>A Lipschitz constant of the Hessian, in your variables. With it the verdict is certified.</summary>
    public double? Lipschitz { get; init; }

    /// <summary>A bound on the absolute error of each value. By default it is estimated.</summary>
    public double? Noise { get; init; }

    /// <summary>How many evaluations may run at once. The same number gives the same run. The default is 1.</summary>
    public int Workers { get; init; } = 1;

    /// <summary>Seeds the few random directions that the method uses.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// A CSV file that receives each evaluation before it is used. An existing one is never overwritten.
    /// </summary>
    public string? History { get; init; }

    /// <summary>Continue the run in <see cref="History"/>, without paying again for what it holds.</summary>
    public bool Resume { get; init; }

    /// <summary>Names the objective in the history, so that a history of another one is refused on resuming.
    /// An external program names itself.</summary>
    public string? ObjectiveName { get; init; }

    /// <summary>Earlier points and values. They feed the model and cost none of the budget.</summary>
    public IEnumerable<KnownPoint>? WarmStart { get; init; }

    /// <summary>Called after each evaluation, in the history's order and never concurrently.</summary>
    public Action<MinimizeProgress>? Progress { get; init; }

    /// <summary>
    /// Receives failures as warnings, escapes and the stop as information, and evaluations at debug level.
    /// </summary>
    public ILogger? Logger { get; init; }

    /// <summary>Off only to measure what the escape step contributes.</summary>
    internal bool Escape { get; init; } = true;
}
