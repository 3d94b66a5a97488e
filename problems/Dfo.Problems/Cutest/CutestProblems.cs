namespace Dfo.Problems.Cutest;

/// <summary>
/// The 49 problems of Hare and Royer's Table 1, at the sizes given there, as the CUTEst collection (Gould, Orban and
/// Toint, 2015) defines them. Where that differs from a problem's original source, CUTEst is followed.
/// </summary>
internal static class CutestProblems
{
    public const string Prefix = "cutest-";

    public static IReadOnlyList<CutestProblem> All { get; } =
        [.. SmallProblems.All.Concat(FittingProblems.All).Concat(StructuredProblems.All)
            .OrderBy(problem => problem.Name, StringComparer.Ordinal)];

    public static IReadOnlyList<TestProblem> Suite =>
    [
        .. All.Select(problem =>
            new TestProblem(
                Prefix + problem.Name.ToLowerInvariant(), problem.Description, [.. problem.Start], problem.Value)
            {
                TableName = problem.Name,
            }),
    ];
}
