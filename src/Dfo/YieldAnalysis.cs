namespace Dfo;

/// <summary>
/// Estimates how many parts meet all constraints if the variables differ from a design as
/// <see cref="MinimizeOptions.Varies"/> says. The parts that are evaluated may leave the bounds, the linear constraints
/// and the allowed values. Options about the search do not apply.
/// </summary>
public static class YieldAnalysis
{
    /// <summary>The yield of the design x, for a function that gives the outputs. It blocks until the end.</summary>
    /// <exception cref="ArgumentException">
    /// The design, an option, a formula or the history is invalid. Nothing was evaluated.
    /// </exception>
    public static YieldResult Estimate(
        Func<double[], double[]> outputs, IReadOnlyList<double> x, MinimizeOptions options,
        CancellationToken cancellationToken = default) =>
        Minimizer.MinimizeOutputs(outputs, x, At(x, options), cancellationToken).Yield!;

    /// <summary>The yield of the design x, for a blackbox such as an external program.</summary>
    /// <exception cref="ArgumentException">
    /// The design, an option, a formula or the history is invalid. Nothing was evaluated.
    /// </exception>
    public static Task<YieldResult> EstimateAsync(
        IBlackbox blackbox, IReadOnlyList<double> x, MinimizeOptions options,
        CancellationToken cancellationToken = default)
    {
        return YieldOf(Minimizer.MinimizeAsync(blackbox, x, At(x, options), cancellationToken));

        static async Task<YieldResult> YieldOf(Task<MinimizeResult> run) => (await run).Yield!;
    }

    /// <summary>The options of a run that estimates the yield at x in place of a search.</summary>
    internal static MinimizeOptions At(IReadOnlyList<double> x, MinimizeOptions options)
    {
        ArgumentNullException.ThrowIfNull(x);
        ArgumentNullException.ThrowIfNull(options);
        return options with
        {
            YieldAt = [.. x],
            Yield = null,
            Target = null,
            Starts = 1,
            Asynchronous =
            false,
            Stochastic = false
        };
    }
}
