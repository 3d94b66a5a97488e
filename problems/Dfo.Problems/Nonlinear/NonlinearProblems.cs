namespace Dfo.Problems.Nonlinear;

/// <summary>
/// Fifty problems with nonlinear constraints from Hock and Schittkowski (Test examples for nonlinear programming codes,
/// 1981). The constraints have the order, signs and constants that CUTEst gives them.
/// </summary>
internal static class NonlinearProblems
{
    public static IReadOnlyList<TestProblem> All { get; } = [.. SmallDesigns.All.Concat(LargerDesigns.All).Select(
        design => design.ToProblem("HS", $"Hock–Schittkowski problem {design.Key}, with its constraints as outputs"))];
}
