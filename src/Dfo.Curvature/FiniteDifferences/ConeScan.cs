namespace Dfo.Curvature.FiniteDifferences;

/// <summary>Decides which rays their slopes block, and scans the cone that is left.</summary>
/// <param name="sampler">Has just read the diagonal.</param>
/// <param name="all">The diagonal on every axis.</param>
/// <param name="slopes">What its slopes say.</param>
/// <param name="measured">The result so far.</param>
/// <param name="cost">The evaluations that a whole scan takes.</param>
/// <param name="scan">Makes the scan of a part of the stencil.</param>
internal sealed class ConeScan(
    Sampler sampler, Stencil all, FirstOrder slopes, CurvatureResult measured, int cost,
    Func<Stencil, NesaOptions, PointScan> scan)
{
    private readonly (double, double, double) afterDiagonal = sampler.Record;

    /// <summary>The rays that the latest scan left out.</summary>
    public bool[] Blocked { get; private set; } = [];

    /// <param name="options">For the scan.</param>
    /// <param name="noise">A bound on the error of the value at x.</param>
    public async ValueTask<CurvatureResult> RunAsync(NesaOptions options, double noise)
    {
        Blocked = await slopes.FindBlockedAsync(FirstOrder.MultiplierWithin).ConfigureAwait(false);
        var first = await ScanAsync(options, noise).ConfigureAwait(false);
        if (first.Verdict != Verdict.Inconclusive || sampler.IsOutOfBudget || !slopes.IsMeasured) return first;

        // Across a narrow valley a multiplier drowns in the stiff curvature, which also leaves the sign open. So the
        // rays in doubt are assumed to be blocked, and tested once the other directions are known.
        bool[] assumed = slopes.MayBeBlocked();
        if (!assumed.Where((isAssumed, k) => isAssumed && !Blocked[k]).Any()) return first;
        bool[] clear = await slopes.FindBlockedAsync(0).ConfigureAwait(false);
        Blocked = [.. assumed.Zip(clear, (a, b) => a || b)];
        var second = await ScanAsync(options, noise).ConfigureAwait(false);
        bool holds = Enumerable.Range(0, clear.Length).All(
            k => clear[k] || !Blocked[k] || new Slope(second.Slopes!.Values[k], second.Slopes.Errors[k]).IsRising);
        return holds || second.Verdict == Verdict.Negative ? second
            : second.Stationary is false ? first with { Stationary = false, Downhill = second.Downhill }
            : first;
    }

    private async ValueTask<CurvatureResult> ScanAsync(NesaOptions given, double noise)
    {
        sampler.Recall(afterDiagonal);
        var (stencil, options) = all.Without(k => Blocked[k], given);
        int missing = all.Diagonal.Count(entry => !double.IsFinite(entry));
        var found = stencil.Frame.Count > 0 ? await scan(stencil, options).RunAsync(missing).ConfigureAwait(false)
            : missing == 0 ? Verdicts.AllBlocked(measured)
            : Verdicts.Unfinished(measured, sampler, cost);
        return found.Verdict == Verdict.Nonnegative && slopes.IsMeasured
            ? found with { Slopes = await slopes.SettledAsync(found.Quadratic, Blocked, noise).ConfigureAwait(false) }
            : found;
    }
}
