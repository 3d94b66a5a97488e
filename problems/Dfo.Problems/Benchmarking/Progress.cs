namespace Dfo.Problems.Benchmarking;

/// <summary>
/// What a benchmark wants low. That is f; but under constraints on outputs it is the larger of the worst violation and
/// (f − minimum)/max(1, |minimum|), which is counted from 1 down to 0 whatever the start.
/// </summary>
internal static class Progress
{
    public static double First(TestProblem problem) =>
        IsShare(problem) ? 1 : problem.Evaluate([.. problem.Start]);

    public static double Lowest(TestProblem problem) =>
        IsShare(problem) ? 0 : problem.Minimum;

    public static double At(TestProblem problem, double[] x)
    {
        if (problem.Score is { } score) return score(x);
        if (problem.Front is not null) return Judge(problem)(x);
        if (problem.Limits.Count == 0) return problem.Evaluate(x);
        double[] outputs = problem.Outputs!(x);
        double excess = (outputs[0] - problem.Minimum) / Math.Max(1, Math.Abs(problem.Minimum));
        return problem.Limits.Select((limit, i) => limit.Violation(outputs[i + 1])).Aggregate(excess, Math.Max);
    }

    /// <summary>The measure for one run. That of a front is the share of its hypervolume still missing.</summary>
    public static Func<double[], double> Judge(TestProblem problem) =>
        problem.Front?.Judge() is { } judge ? x => judge(problem.Outputs!(x)) : x => At(problem, x);

    /// <summary>Whether x meets all that the solver was told beforehand.</summary>
    public static bool IsAllowed(TestProblem problem, double[] x) =>
        problem.Region.Contains(x) && !x.Where((value, i) => problem.Integers?[i] == true && value % 1 != 0).Any();

    private static bool IsShare(TestProblem problem) =>
        problem.Limits.Count > 0 || problem.Score is not null || problem.Front is not null;
}
