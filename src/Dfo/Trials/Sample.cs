using Dfo.Goals;

namespace Dfo.Trials;

/// <summary>A known point as the algorithm sees it.</summary>
/// <param name="Point">In the variables that are searched.</param>
/// <param name="Value">The objective, signed so that lower is better; NaN if the evaluation failed.</param>
/// <param name="UserPoint">Exactly what the blackbox was given.</param>
/// <param name="Reading">Every output, and what the constraints make of them; null if the evaluation failed.</param>
internal sealed record Sample(double[] Point, double Value, double[] UserPoint, Reading? Reading = null)
{
    /// <summary>In a stochastic run, how many draws the outputs are the mean of.</summary>
    public int Draws { get; init; } = 1;

    /// <summary>Whether its outputs come from a warm start, and the blackbox has not given them in this run.</summary>
    public bool IsGiven { get; init; }

    public bool Failed => double.IsNaN(Value);

    public double[] Outputs => Reading?.Outputs ?? [];

    public double[] Rows => Reading?.Rows ?? [];

    /// <inheritdoc cref="Reading.Objectives"/>
    public double[] Objectives => Reading?.Objectives ?? [];

    public double Violation => Reading?.Violation ?? double.NaN;
}
