namespace Dfo.Curvature.Lagrangian;

/// <summary>
/// The verdict under curved constraints. A multiplier is the change in the least objective for each unit that the
/// active limit rises: 0 if the constraint is not active, and NaN where no claim can rest on one.
/// </summary>
/// <param name="Curvature">The verdict, with the way down if there is one.</param>
/// <param name="Multipliers">One for each row.</param>
/// <param name="Active">Whether each row is at a limit.</param>
/// <param name="RegionMultipliers">One for each variable's bounds, and then one for each linear constraint.</param>
internal sealed record LagrangianResult(
    CurvatureResult Curvature, double[] Multipliers, bool[] Active, double[] RegionMultipliers)
{
    /// <summary>The c for which x + t·d + t²·c follows the constraints, d being the verdict's direction.</summary>
    public double[]? Correction { get; init; }

    /// <summary>
    /// The same for the steepest way down, with d of length 1 in the scaled variables; c is not scaled.
    /// </summary>
    public double[]? DownhillCorrection { get; init; }

    /// <summary>
    /// From the objective and the rows at a point nearby, the displacement that the measured slopes say would take it
    /// back to the active constraints. Null, or giving null, where that is not known.
    /// </summary>
    public Func<double[], double[]?>? Return { get; init; }

    /// <summary>The active rows that have a slope.</summary>
    public IReadOnlyList<ActiveSide> Sides { get; init; } = [];

    /// <summary>From the check of one number.</summary>
    public static LagrangianResult WithoutRows(CurvatureResult verdict, Polyhedron region, double[] x) =>
        new(verdict, [], [], RegionPrices.Of(verdict, region, x));
}
