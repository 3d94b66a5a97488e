using Dfo.Curvature;

namespace Dfo;

/// <summary>The verdict at a point, with how the objective and each constraint stand there. Immutable.</summary>
public sealed record CheckResult
{
    internal CheckResult(CurvatureResult curvature) => Curvature = curvature;

    /// <summary>The verdict. Under active constraints it is about the Lagrangian, along them.</summary>
    public CurvatureResult Curvature { get; }

    /// <summary>
    /// The point that was checked: yours, moved onto any linear formula that it breaks or all but meets.
    /// </summary>
    public IReadOnlyList<double> X { get; internal init; } = [];

    /// <summary>The objective there; NaN if the evaluation failed.</summary>
    public double F { get; internal init; } = double.NaN;

    /// <summary>Each output and definition by name. A list's members are named as in stress[3].</summary>
    public IReadOnlyDictionary<string, double> Outputs { get; internal init; } = new Dictionary<string, double>();

    /// <summary>Whether the point meets every constraint, within its tolerance.</summary>
    public bool Feasible { get; internal init; }

    /// <summary>How each constraint stands, and its price, in the order given.</summary>
    public IReadOnlyList<ConstraintResult> Constraints { get; internal init; } = [];
}
