using Dfo.Curvature;
using Dfo.Trials;

namespace Dfo.Checks;

/// <summary>What the check of a goal found, in the searched variables.</summary>
/// <param name="Curvature">The verdict.</param>
/// <param name="Multipliers">
/// Each of the user's constraints' price, as <see cref="ConstraintResult"/> defines it.
/// </param>
/// <param name="Active">Whether each of them is at its limit.</param>
/// <param name="Correction">
/// The c for which x + t·Direction + t²·c follows the constraints and kinks; null if a straight line does.
/// </param>
internal sealed record GoalVerdict(CurvatureResult Curvature, double[] Multipliers, bool[] Active, double[]? Correction)
{
    /// <summary>
    /// The same where the point is not stationary, for the d that is Downhill, normalized, times Scale.
    /// </summary>
    public double[]? DownhillCorrection { get; init; }

    /// <summary>
    /// The displacement that takes a sample on either curve closer to the constraints and kinks, by the measured
    /// slopes. A curve misses them at the third order, which can outweigh a slight negative curvature.
    /// </summary>
    public Func<Sample, double[]?>? Return { get; init; }

    /// <summary>
    /// The gain for each unit that a variable's active bound is loosened; 0 if none is, NaN if unknown.
    /// </summary>
    public double[] BoundPrices { get; init; } = [];

    /// <summary>
    /// The same for each linear constraint of the region; the user's own come first. An equality's is NaN.
    /// </summary>
    public double[] LinearPrices { get; init; } = [];

    /// <summary>For each of the goal's rows that was measured, its change over one scale, and its noise.</summary>
    public (int Row, double Size, double Noise)[] RowSizes { get; init; } = [];

    /// <summary>Whether the check's points lay on both sides of a formula's jump.</summary>
    public bool IsAtJump { get; init; }

    /// <summary>Why an active constraint has no price, as a sentence; empty if none lacks one.</summary>
    public string PriceNote { get; init; } = "";

    /// <summary>The statistics of a sum of squares, without its residuals.</summary>
    public FitResult? Fit { get; init; }

    /// <summary>This verdict, or one carried over from it, as the user reads it.</summary>
    public CurvatureResult Final(CurvatureResult verdict) =>
        verdict with { Message = $"{verdict.Message} {PriceNote}".TrimEnd() };
}
