namespace Dfo.Steps;

/// <summary>What kind of step is wanted.</summary>
/// <param name="Radii">The radius of its ball.</param>
/// <param name="Caution">How many times further inside the constraints than usual it aims.</param>
/// <param name="AvoidsFailures">Whether it keeps to the good side of where evaluations seem to fail.</param>
/// <param name="IsStrict">Whether allowed values that meet the constraints come before any that do not.</param>
/// <param name="Branch">A limit on a discrete variable.</param>
internal sealed record StepRequest(
    double Radii = 1, double Caution = 1, bool AvoidsFailures = true, bool IsStrict = true, Branch? Branch = null);
