using Dfo.Curvature;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>How a search ended, and what is known about its point.</summary>
/// <param name="Stop">Why it ended.</param>
/// <param name="Point">Its result; null if no evaluation succeeded.</param>
internal sealed record Ending(Stop Stop, Sample? Point)
{
    public CurvatureResult? Curvature { get; init; }

    /// <summary>For each constraint; null where none is known.</summary>
    public double[]? Multipliers { get; init; }

    /// <summary>For each variable, the gain for each unit that its active bound is loosened.</summary>
    public double[]? BoundPrices { get; init; }

    public YieldResult? Yield { get; init; }

    /// <summary>At a front's knee, the price of each objective after the first; null if none was measured.</summary>
    public double[]? Exchange { get; init; }

    public FitResult? Fit { get; init; }

    /// <summary>If the point's outputs are estimates, the standard error of each node of the goal's tape.</summary>
    public double[]? Errors { get; init; }

    /// <summary>Whether such estimates show the point to be feasible; null where its values decide.</summary>
    public bool? IsFeasible { get; init; }

    /// <summary>What a move of a tenth of its scale would change the objective by, for each variable.</summary>
    public double[] Effects { get; init; } = [];

    /// <summary>
    /// With several starts, their distinct ends, each with the number of searches that it stands for.
    /// </summary>
    public IReadOnlyList<(Ending End, int Count)> Minima { get; init; } = [];

    /// <summary>With choices, what became of each label that the result does not have.</summary>
    public IReadOnlyList<Alternative> Alternatives { get; init; } = [];
}
