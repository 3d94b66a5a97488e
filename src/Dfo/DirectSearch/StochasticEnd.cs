using Dfo.Curvature;
using Dfo.DirectSearch.Iteration;
using Dfo.DirectSearch.Stochastic;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>
/// Ends a search among random draws. It averages while the budget lasts, and keeps a part of it for fresh draws at the
/// result, on which alone the estimate, its errors and every claim rest.
/// </summary>
internal sealed class StochasticEnd(Position start, int budget)
{
    private readonly Evaluator evaluator = start.Evaluator;
    private readonly Averaging averaging = new(start);
    private readonly List<Measurement> measured = [];
    private readonly int since = start.Evaluator.Paid;

    private int Left => evaluator.Unspent - (start.Problem.Budget - budget);

    /// <summary>
    /// The draws of one confirmation. Two are kept back, in case the first shows a limit to be missed.
    /// </summary>
    private int Batch => Math.Max(2, Math.Min(budget - since, 4 * Math.Max(evaluator.Paid - since, 20))
        / (start.Goal.IsConstrained ? 9 : 20));

    /// <summary>
    /// Ends the ordinary search once it has met noise or closed in, or has had its share of the budget.
    /// </summary>
    public static Cutoff HandOver(Position start, int budget) => (at, _) =>
        at.Precision.IsNoisy || at.Radius < 0.01
            || at.Evaluator.Paid >= start.Evaluator.Paid + (0.25 * (budget - start.Evaluator.Paid))
            ? new(Cause.Noise)
            : null;

    public async ValueTask<Ending> RunAsync(Stop reached)
    {
        var stop = reached.Reason is StopReason.Unbounded or StopReason.Failed ? reached : await AverageAsync();
        var tolerances = evaluator.Tolerances;
        if (stop.Cause is Cause.Budget or Cause.Averaged or Cause.NoModel) await ConfirmAsync();
        var best = Best();
        if (best is not null && stop.Cause is Cause.Averaged or Cause.Budget && IsAtTarget(best))
            stop = TargetStop(best);
        if (stop.Reason == StopReason.Converged && best?.Broken(tolerances) is [_, ..] broken)
        {
            var cause = averaging.Step?.FallsShort == true ? Cause.Infeasible : Cause.Missed;
            stop = new(cause, best.Mean.Violation) { Constraints = broken };
        }

        return new(stop with { Draws = best?.Mean.Draws ?? 1, Doubtful = best?.Doubtful(tolerances) ?? [] }, best?.Mean
            ?? Unconfirmed())
        {
            Errors = best?.Errors,
            IsFeasible = best?.IsFeasible(tolerances) ?? !start.Goal.IsConstrained,
            Effects = averaging.Effects,
            Curvature = start.Problem.Options.Check
                ? new CurvatureResult { Scale = start.Scale, Message = "The curvature of random draws is not checked." }
                : null,
        };
    }

    private async ValueTask<Stop> AverageAsync()
    {
        var (guard, next) = (new Guard(), 0);
        while (!evaluator.IsStopped())
        {
            if (Left <= 2 * Batch) return new(Cause.Budget, start.Problem.Budget);
            if ((await guard.FindAsync(averaging.At)
                ?? await averaging.RoundAsync(Left - (2 * Batch), Batch)) is { } stop)
                return stop;
            var at = averaging.At;
            if (evaluator.Paid < next || !(at.Centre.Value <= at.Goal.Sign * at.Problem.Options.Target)) continue;
            if (await MeasureAsync(at.Centre.Point, Math.Min(Batch, 12)) is { } found && IsAtTarget(found))
                return TargetStop(found);
            next = evaluator.Paid + (evaluator.Paid / 2);
        }

        return evaluator.Stop!;
    }

    /// <summary>
    /// Measures the minimizer; and then, unless that settles it, a safer point or an earlier, better one.
    /// </summary>
    private async ValueTask ConfirmAsync()
    {
        double[] point = averaging.Step is null ? Unconfirmed().Point : averaging.At.Centre.Point;
        int batch = Batch;
        var first = await MeasureAsync(point, Left < 4 ? Left : batch);
        if (Left < 2 || evaluator.Exhausted) return;
        if (first?.IsFeasible(evaluator.Tolerances) != true && averaging.Move(batch / 1.5))
            point = averaging.At.Centre.Point;
        else if (Best() is { } best) point = best.Mean.Point;
        await MeasureAsync(point, batch);
    }

    private async ValueTask<Measurement?> MeasureAsync(double[] point, int count)
    {
        var found = await Measurement.OfAsync(evaluator, point, Math.Min(count, Left), since);
        measured.RemoveAll(earlier => found is not null && earlier.Mean.Point.SequenceEqual(point));
        if (found is not null) measured.Add(found);
        return found;
    }

    /// <summary>
    /// The lowest measured point that is surely feasible, or else may be; unless any earlier point is surely feasible
    /// where that is surely not, or is surely lower.
    /// </summary>
    private Measurement? Best()
    {
        var tolerances = evaluator.Tolerances;
        var best = measured.MinBy(one => one.IsFeasible(tolerances) ? (0, one.Mean.Value)
            : (one.Broken(tolerances) is [] ? 1 : 2, tolerances.Distance(one.Mean.Rows)));
        var known = best is null ? null : evaluator.Samples.Where(sample => !sample.Failed).Select(best.Lent)
            .Where(one => one.IsFeasible(tolerances)).MinBy(one => one.Mean.Value + (2 * one.Error));
        if (known is null || best!.Broken(tolerances) is not []) return known ?? best;

        // A few draws may agree by chance, and then the regression knows their scatter better.
        double margin = Math.Max(2 * best.Error, best.Mean.Draws < 5 ? 4 * averaging.At.Errors.Scatter : 0);
        return known.IsBelow(best.Mean.Value - margin) ? known : best;
    }

    /// <summary>Without fresh draws, all that is known is single ones.</summary>
    private Sample Unconfirmed() => evaluator.Best!;

    private bool IsAtTarget(Measurement found) => start.Problem.Options.Target is { } target
        && found.IsBelow(start.Goal.Sign * target) && found.IsFeasible(evaluator.Tolerances);

    private Stop TargetStop(Measurement found) =>
        new(Cause.Target, start.Goal.Sign * found.Mean.Value, start.Problem.Options.Target!.Value);
}
