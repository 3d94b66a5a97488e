using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Scaling;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch.Starts;

/// <summary>Finds a first value, and from it the position that the search starts in.</summary>
internal static class Start
{
    private const double HugeValue = 1e6;

    /// <summary>A fit's first steps stand in for a Jacobian, so they are short, and its first move is not.</summary>
    private const double FitDifference = 0.1, FitRadius = 0.7;

    /// <summary>A design usually ends on limits that lie a whole scale from its start.</summary>
    private const double ConstrainedRadius = 1;

    /// <summary>Bounds keep a long first move safe, and the answer often lies on them.</summary>
    private const double BoundedRadius = 2;

    // A simulator that fails everywhere is most likely set up wrongly, and each try may cost minutes.
    private static readonly double[] RescueLengths = [0.5, 0.1, 1, 0.01];

    /// <summary>Null if no evaluation succeeded.</summary>
    public static async ValueTask<SearchState?> RunAsync(Problem problem, Evaluator evaluator)
    {
        double[] start = problem.Variables.Start, scale = ScaleGuess.For(problem, start);
        if (evaluator.Best is { } known)
            return await WarmAsync(problem, evaluator, [.. ScaleGuess.For(problem, known.Point).Zip(scale, Math.Max)]);

        var state = new SearchState(problem, evaluator, start, scale, []);
        state.Trust.Radius = problem.Goal.IsFit ? FitDifference
            : problem.Goal.IsConstrained ? ConstrainedRadius
            : TrustRegion.FirstRadius;
        var steps = new FirstSteps(state);
        await steps.BeginAsync();
        await RescueAsync(state, () => evaluator.Best is null);
        if (evaluator.Best is not { } first) return null;
        await steps.FinishAsync();
        if (problem.Goal.IsFit) state.Trust.Radius = FitRadius;
        else if (!problem.Goal.IsConstrained && MayLeap(problem)) state.Trust.Radius = BoundedRadius;

        // The same huge value everywhere is a penalty, and so is one that dwarfs the next. Neither shows any scale.
        await RescueAsync(state, () => first.Value >= HugeValue && state.Progress.IsConstant);
        if (!Progress.IsPenalty(first, evaluator.Best)) return state;
        state = new SearchState(problem, evaluator, start, ScaleGuess.For(problem, start), state.Progress.Visited);
        await new FirstSteps(state).FinishAsync();
        return state;
    }

    /// <summary>The ending of a run in which no evaluation succeeded.</summary>
    public static Ending Failure(Evaluator evaluator) =>
        new(evaluator.Stop is { Reason: not StopReason.Budget } stop ? stop : Unsuccessful(evaluator), null);

    /// <summary>Whether most variables have a bound. Allowed values would round a long move to a poor choice.</summary>
    private static bool MayLeap(Problem problem) =>
        problem.Variables is { Lattice.Discrete: [], Region: var region }
        && 2 * region.Lower.Zip(region.Upper).Count(limits => double.IsFinite(limits.First)
            || double.IsFinite(limits.Second)) > region.Lower.Length;

    private static Stop Unsuccessful(Evaluator evaluator) => new(
        StopReason.Failed,
        evaluator.Ledger.Paid is [var first, ..]
            ? $"No evaluation at or around the start succeeded ({evaluator.Ledger.Paid.Count} tried"
                + (evaluator.Exhausted ? ", and the budget is spent); " : "); ")
                + $"at the start, {first.Outcome.Failure}"
            : "The warm start marks the start and every point around it as failed.");

    /// <summary>Looks around a useless start, along both signs of a few random directions.</summary>
    private static async ValueTask RescueAsync(SearchState state, Func<bool> isNeeded)
    {
        var (problem, evaluator) = (state.Problem, state.Evaluator);
        if (!isNeeded() || state.Size == 0) return;
        var points = RescueLengths.SelectMany(
            (length, attempt) => new[] { Around(length, attempt, 1), Around(length, attempt, -1) });
        foreach (double[][] round in points.Chunk(evaluator.BatchSize))
        {
            if (isNeeded()) await evaluator.ValuesAsync(round);
        }

        double[] Around(double length, int attempt, int sign) => state.PointAt(state.Steps.Across(
            state.Centre.Point,
            Vectors.Generic(state.Size, (RescueLengths.Length * problem.Options.Seed) + attempt),
            sign,
            length));
    }

    /// <summary>
    /// With n known points around the best one, the radius is theirs, and the poll adds what directions they lack.
    /// </summary>
    private static async ValueTask<SearchState> WarmAsync(Problem problem, Evaluator evaluator, double[] scale)
    {
        if (evaluator.Ledger.Paid.Count == 0) await evaluator.ValueAsync(problem.Variables.Start);
        var state = new SearchState(problem, evaluator, problem.Variables.Start, scale, evaluator.Samples);
        state.MoveToBest();
        double[] step = new double[state.Size];
        double[] distances = [.. evaluator.Samples.Where(sample => !sample.Failed).Select(Distance).Order()];
        if (distances.Length > state.Size)
            state.Trust.Radius = Math.Clamp(distances[state.Size], 1e-4, TrustRegion.FirstRadius);
        else
            await new FirstSteps(state).FinishAsync();
        return state;

        double Distance(Sample sample)
        {
            state.Frame.ToStep(state.Centre.Point, sample.Point, step);
            return Vectors.Norm(step);
        }
    }
}
