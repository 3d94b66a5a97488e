namespace Dfo.Problems.Comparison;

/// <summary>What a whole optimization costs with each variant: to each tolerance, and to its own stop.</summary>
internal sealed record WholeRuns(IReadOnlyList<Variant> Variants, IReadOnlyList<double> Tolerances, double Epsilon)
{
    /// <summary>One result for each variant, or fewer if a run failed or was cancelled: that one comes last.</summary>
    public async Task<List<MinimizeResult>> RunAsync(
        SharedBlackbox blackbox, double[] start, MinimizeOptions options, CancellationToken token)
    {
        List<MinimizeResult> results = [];
        foreach (var variant in Variants)
        {
            var nesa = variant.Options with { Epsilon = Epsilon };
            results.Add(await Minimizer.MinimizeAsync(blackbox, start, options with { Nesa = nesa }, token));
            if (IsBroken(results[^1])) break;
        }

        return results;
    }

    public static bool IsBroken(MinimizeResult result) => result.Stop is StopReason.Cancelled or StopReason.Failed;

    /// <summary>
    /// Moré and Wild's test f ≤ lowest + τ·(f₀ − lowest), where lowest is the best that any variant found.
    /// </summary>
    public IEnumerable<CostRow> Rows(string subject, IReadOnlyList<MinimizeResult> results, bool maximize)
    {
        double sign = maximize ? -1 : 1;
        int n = results[0].X.Count;
        double first = sign * results[0].History.First(row => row.Outcome.Failure is null).Outcome.Value;
        double lowest = results.Min(result => sign * result.F);
        foreach (double tolerance in Tolerances)
        {
            double level = lowest + (tolerance * (first - lowest));
            yield return new(subject, n, [.. results.Select(result => CostTo(result, level))])
            {
                Tolerance = tolerance,
            };
        }

        yield return new CostRow(
            subject, n,
            [.. results.Select(result => new Cost(result.Stop != StopReason.Budget, null, result.Evaluations))]);

        Cost CostTo(MinimizeResult result, double level)
        {
            int before = result.History.TakeWhile(row => !(sign * row.Outcome.Value <= level)).Count();
            return new Cost(before < result.Evaluations, null, Math.Min(before + 1, result.Evaluations));
        }
    }
}
