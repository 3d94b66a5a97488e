namespace Dfo.Goals;

/// <summary>What the goal makes of one evaluation, besides the objective's value.</summary>
/// <param name="Goal">The goal that judged it.</param>
/// <param name="Outputs">The blackbox's numbers, followed by the value of each delegate.</param>
/// <param name="Rows">The value of each of the goal's rows.</param>
/// <param name="Violation">The most that a constraint is missed by, in its own units.</param>
internal sealed record Reading(Goal Goal, double[] Outputs, double[] Rows, double Violation)
{
    /// <summary>With several objectives, their values, signed so that lower is better.</summary>
    public double[] Objectives { get; init; } = [];
}
