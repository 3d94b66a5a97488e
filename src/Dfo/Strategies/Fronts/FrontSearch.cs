using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch;
using Dfo.DirectSearch.Iteration;
using Dfo.Goals;
using Dfo.Trials;

namespace Dfo.Strategies.Fronts;

/// <summary>
/// The search for the front of several objectives: find a feasible design, spread the front from it, and let one local
/// search refine and check its knee. All share one ledger, each under a goal of its own.
/// </summary>
internal sealed class FrontSearch(Evaluator main)
{
    private const double DefaultTolerance = 0.02;

    /// <summary>
    /// A share of an objective's change near a design that is no trade-off, but the error of a search.
    /// </summary>
    private const double Negligible = 1e-7;

    private const int MostKnees = 3;

    private readonly Front front = new(main);

    private IEnumerable<Sample> Valued => main.Samples.Where(sample => !sample.Failed);

    public static ValueTask<Ending> RunAsync(Evaluator evaluator) => new FrontSearch(evaluator).ToEndAsync();

    private async ValueTask<Ending> ToEndAsync()
    {
        if (main.Best is null) await main.SampleAsync(main.Problem.Variables.Start);
        if (main.Best is null && await Start.RunAsync(main) is null) return Start.Failure(main);

        // Until more is known, each objective's size is its unit.
        var start = (await Start.RunAsync(ForSum([.. main.Best!.Objectives.Select(Size)])))!;
        main.Tolerances.Widen(start.Evaluator.Tolerances);
        double[] changes = Changes([.. Valued.Take(start.Size + 1)]);
        if (front.Members.Count == 0 || start.Size == 0)
        {
            var ending = await LowerSumAsync(changes, (_, _) => IsAnyFeasible() ? new(Cause.Front) : null);
            if (front.Members.Count == 0 || start.Size == 0) return ending;
        }

        var spread = Begin(start, new(front.Members[0].Objectives, changes));
        double tolerance = main.Problem.Options.Tolerance ?? DefaultTolerance;
        var stop = await spread.RunAsync(tolerance);
        if (stop.Cause == Cause.Front && spread.IsNarrow)
        {
            var lowest = await LowerSumAsync(changes, null);
            spread.Floor = 10 * Negligible;
            stop = await spread.RunAsync(tolerance);
            if (stop.Cause == Cause.Front && IsBestInAll(lowest.Point!, start))
                return lowest with { Stop = new(Cause.NoConflict), Multipliers = null, BoundPrices = null };
        }

        for (int knees = 1; stop.Cause == Cause.Front && main.Problem.Options.Check; knees++)
        {
            var before = spread.Measure();
            var knee = await Knee.RefineAsync(main, Knee.Of(front.Members));

            // A knee that could be much improved shows that the models had missed something.
            bool isMoved = before.Share(front.Members.Select(member => member.Objectives)) > tolerance / 2;
            if (!isMoved || knees == MostKnees || main.Exhausted) return knee with { Stop = Graver(knee.Stop, stop) };
            stop = await spread.RunAsync(tolerance);
        }

        return new(stop, Knee.Of(front.Members));

        static double Size(double value) => value == 0 ? 1 : Math.Abs(value);
    }

    /// <summary>A knee that stalls shows in its verdict, and the front stands all the same.</summary>
    private static Stop Graver(Stop knee, Stop front) =>
        knee.Reason is StopReason.Converged or StopReason.Stalled or StopReason.Infeasible ? front : knee;

    /// <summary>
    /// A typical change of each objective among some samples, which a penalty among them leaves alone.
    /// </summary>
    private static double[] Changes(Sample[] samples) => [.. samples[0].Objectives.Select((first, i) =>
    {
        double[] gaps =
            [.. samples.Select(sample => Math.Abs(sample.Objectives[i] - first)).Where(gap => gap > 0).Order()];
        return gaps is [] ? first == 0 ? 1 : Math.Abs(first) : Math.Min(gaps[^1], 30 * gaps[(gaps.Length - 1) / 2]);
    })];

    private bool IsAnyFeasible() => front.Members.Count > 0;

    /// <summary>The objectives' sum in these units, times the first unit.</summary>
    private Evaluator ForSum(double[] units) =>
        main.For(main.Problem.With(new Scalarization.Sum([.. units.Select(unit => units[0] / unit)])));

    private async ValueTask<Ending> LowerSumAsync(double[] units, Cutoff? cutoff)
    {
        var evaluator = ForSum(units);
        _ = evaluator.Samples;
        evaluator.Tolerances.Widen(main.Tolerances);
        var ending = await LocalSearch.RunAsync((await Start.RunAsync(evaluator))!, cutoff);
        main.Tolerances.Widen(evaluator.Tolerances);
        return ending with { Point = main.Find(ending.Point!), Effects = [] };
    }

    private Spread Begin(Position start, Extent neutral)
    {
        var problem = main.Problem.With(new Scalarization.Aimed());

        // A first outcome fixes the lengths of lists, and with them the tape that holds the aim.
        _ = main.For(problem).Samples;
        problem.Goal.Compiled.AimAt(neutral.Ideal, neutral.Span);
        var evaluator = main.For(problem);
        evaluator.Tolerances.Widen(main.Tolerances);
        var first = evaluator.Find(front.Members[0])!;
        var at = Position.Of(evaluator, first.Point, start.Scales.Current, Position.FirstRadius).At(first);
        var spread = new Spread(at with { First = first }, neutral);
        evaluator.Tolerances.Widen(main.Tolerances);
        main.Tolerances.Widen(evaluator.Tolerances);
        return spread;
    }

    /// <summary>Whether no member beats a design in any objective by more than a search's error.</summary>
    private bool IsBestInAll(Sample design, Position start)
    {
        var around = Valued.Select(sample => (sample, Far: Vectors.Norm(start.Frame.Step(design.Point, sample.Point))))
            .Where(one => one.Far > 0.05).OrderBy(one => one.Far).Take((2 * start.Size) + 2).Select(one => one.sample);
        double[] changes = Changes([design, .. around]);
        return front.Members.All(member =>
            changes.Select((change, i) => design.Objectives[i] - member.Objectives[i] <= Negligible * change)
                .All(holds => holds));
    }
}
