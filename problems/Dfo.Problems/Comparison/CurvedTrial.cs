using Dfo.Curvature;

namespace Dfo.Problems.Comparison;

/// <summary>A <see cref="CurvedCase"/> put to the check or the optimizer, and judged against its truth.</summary>
internal sealed record CurvedTrial(CurvedCase Case, CheckResult Result)
{
    public Verdict Verdict => Result.Curvature.Verdict;

    public bool IsWrong => Result.Curvature.Stationary is false || Verdict switch
    {
        Verdict.Negative => Case.Lowest >= 0,
        Verdict.Nonnegative => Case.Lowest <= 0,
        _ => false,
    };

    /// <summary>Whether every multiplier is given, and within 1% of the truth.</summary>
    public bool IsPriced => Case.Prices.Zip(Result.Constraints)
        .All(pair => Math.Abs(pair.Second.Multiplier - pair.First) <= 0.01 * Math.Abs(pair.First));

    public static CurvedTrial Check(CurvedCase planted) => new(planted, CurvatureCheck.WithOutputs(
        planted.Outputs,
        planted.X,
        new() { Constraints = Constraints(planted), Lower = planted.Lower, Upper = planted.Upper }));

    /// <summary>Whether a run that starts at the point ends feasible and clearly lower.</summary>
    public static bool IsLeft(CurvedCase planted)
    {
        var result = Minimizer.MinimizeOutputs(
            planted.Outputs,
            planted.X,
            new() { Constraints = Constraints(planted), Lower = planted.Lower, Upper = planted.Upper });

        // Third derivatives of size 10 let a curvature λ gain at least about λ³/200.
        return result.Feasible && result.F < planted.Outputs(planted.X)[0] + (Math.Pow(planted.Lowest, 3) / 1e4);
    }

    private static Constraint[] Constraints(CurvedCase planted) => [.. planted.Limits.Select((limits, k) =>
        Constraint.Between((_, outputs) => outputs[k + 1], limits.Lower, limits.Upper))];
}
