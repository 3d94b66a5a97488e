namespace Dfo.Steps;

/// <summary>What kind of step is wanted.</summary>
/// <param name="Radii">The radius of its ball.</param>
/// <param name="Caution">How many times further inside the constraints than usual it aims.</param>
/// <param name="AvoidsEdges">Whether it keeps clear of where evaluations fail, trip or jump.</param>
/// <param name="IsStrict">Whether allowed values that meet the constraints come before any that do not.</param>
/// <param name="Branch">A limit on a discrete variable.</param>
internal sealed record StepRequest(
    double Radii = 1, double Caution = 1, bool AvoidsEdges = true, bool IsStrict = true, Branch? Branch = null)
{
    /// <summary>For each row, a further distance that it keeps from its limit.</summary>
    public double[]? Margins { get; init; }
}
