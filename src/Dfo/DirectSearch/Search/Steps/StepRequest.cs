using Dfo.DirectSearch.Discrete;

namespace Dfo.DirectSearch.Search.Steps;

/// <summary>What kind of step is wanted.</summary>
/// <param name="Radii">The radius of its ball.</param>
/// <param name="IsLeading">Whether it is the iteration's own step, from which the penalty and the metric learn.</param>
/// <param name="Caution">How many times further inside the constraints than usual it aims.</param>
/// <param name="IsStrict">Whether allowed values that meet the constraints come before any that do not.</param>
/// <param name="Branch">A limit on a discrete variable.</param>
internal sealed record StepRequest(
    double Radii = 1, bool IsLeading = false, double Caution = 1, bool IsStrict = true, Branch? Branch = null);
