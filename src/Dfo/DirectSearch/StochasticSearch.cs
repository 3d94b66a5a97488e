using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Iteration;
using Dfo.Models;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>
/// The descent where every value is a random draw. No single value is believed, so none becomes the centre: the centre
/// is the regression's own minimizer, and the draws lie around it as widely as the model still fits them.
/// </summary>
internal sealed class StochasticSearch(Position at)
{
    /// <summary>The fit takes this many points. Beyond a part of that, points are repeated rather than added.</summary>
    private const int Capacity = 240, DrawsPerRepeat = 120;

    /// <summary>
    /// This share of the budget is kept for fresh draws at the end, which no choice among values has biased.
    /// </summary>
    private const double Reserve = 0.05;

    /// <summary>
    /// By default the search ends once twice the draws gain less than this share of one draw's scatter.
    /// </summary>
    private const double Negligible = 0.02;

    private readonly Planner planner = new(at, Math.Max(Capacity, Surrogate.Capacity(at.Size)));
    private readonly Random random = new(at.Problem.Options.Seed);
    private readonly int begun = at.Evaluator.Paid;
    private (double[] Point, int Draws, int Calm) milestone = (at.Centre.Point, 4 * (at.Size + 1), 0);
    private Proposal? step;

    /// <summary>The standard error of the centre's value.</summary>
    private double Error { get; set; } = double.NaN;

    private int Draws => at.Evaluator.Paid - begun;

    /// <summary>The draws that are left before the reserve.</summary>
    private int Left =>
        at.Evaluator.Unspent - Math.Max(
            2, (int)(Reserve * Math.Min(at.Problem.Budget, 4 * at.Evaluator.Paid)));

    public async ValueTask<Ending> RunAsync(Cutoff? cutoff)
    {
        var guard = new Guard();
        at = at.WithErrors(null);
        Stop? stop = null;
        while (stop is null && !at.Evaluator.IsStopped())
        {
            stop = cutoff?.Invoke(at, at.Centre.Point) ?? await guard.FindAsync(at)
                ?? (await DrawAsync() is { } end ? await ConfirmAsync(end) : null);
        }

        var ending = new FinalCheck().Conclude(at, stop ?? at.Evaluator.Stop!);
        return ending with
        {
            Error = Error,
            Effects = planner.Quadratic?.Effects(at.Scale) ?? [],
            Curvature = ending.Curvature is { } open
                ? open with { Message = "The curvature of random draws is not checked." } : null,
        };
    }

    private async ValueTask<Stop?> DrawAsync()
    {
        if (Left <= 0) return new(Cause.Budget, at.Problem.Budget);
        planner.Fit(at);
        double[][] design = Design();
        double[] expected = Array.ConvertAll(design, planner.Predict);
        int repeats = 1 + (Draws / DrawsPerRepeat);

        // One point is always repeated, which measures the scatter.
        double[][] draws = [design[0], .. design.SelectMany(point => Enumerable.Repeat(point, repeats))];
        await at.Evaluator.In(Phase.Search).DrawAsync(draws[..Math.Min(draws.Length, Left)], mayLag: draws.Length / 2);
        at = at.WithErrors(null);
        double resize = Resize(design, expected);
        planner.Points.Reload();
        planner.Fit(at);
        if (planner.Estimate(at.Centre.Point) is not { } here)
        {
            at = at.With(2 * at.Radius);
            return Draws < 20 * (at.Size + 1) ? null : new(Cause.NoModel);
        }

        (at, step) = planner.Propose(at.At(here with { Draws = draws.Length }).WithErrors(null), new());
        bool isCalm = IsCalm(step), isHeld = step.Length > 0.9 * at.Radius;
        at = at.At((planner.Estimate(step.Point) ?? here) with { Draws = draws.Length });
        at = at.With(at.Radius * (isHeld ? Math.Max(resize, Math.Min(resize * 1.4, 2)) : resize));
        Error = at.Errors.Scatter / Math.Sqrt(draws.Length);
        return at.Problem.Options.Target is { } target && at.Value + (2 * Error) <= at.Goal.Sign * target
            ? new(Cause.Target, at.Goal.Sign * at.Value, target)
            : isCalm ? new(Cause.Averaged, Threshold: Tolerance) : null;
    }

    /// <summary>Ends with fresh draws at the centre, whose mean is the result.</summary>
    private async ValueTask<Stop> ConfirmAsync(Stop end)
    {
        int count = Math.Min(at.Evaluator.Unspent, Math.Max(8, (int)(2 * Reserve * Draws)));
        await at.Evaluator.In(Phase.Check).DrawAsync([.. Enumerable.Repeat(at.Centre.Point, count)]);
        if (at.Evaluator.Find(at.Centre.Point) is not { Failed: false } mean) return new(Cause.NoModel);
        at = at.At(mean).WithErrors(null);
        Error = at.Errors.Scatter / Math.Sqrt(mean.Draws);
        for (int row = 0; row < mean.Rows.Length; row++)
            at.Merit.Tolerances.Follow(row, double.NaN, 2 * at.Errors.OfRow(row));
        return end.Reason != StopReason.Converged || at.Evaluator.IsFeasible(mean) ? end
            : new(step!.FallsShort ? Cause.Infeasible : Cause.Missed, mean.Violation)
            {
                Constraints = [.. at.Goal.Rows.Where((row, i) => row.Gap(mean.Rows[i]) != 0)
                    .Select(row => row.Constraint).Distinct()],
            };
    }

    private double Tolerance =>
        Math.Max(at.Problem.Options.Tolerance ?? Negligible * at.Errors.Scatter, 1e-12 * at.Range);

    /// <summary>Pairs of opposite points at random, between half the radius and all of it.</summary>
    private double[][] Design()
    {
        int count =
            Math.Max(at.Size + 2, Math.Max(at.Evaluator.BatchSize - 1, Math.Min(Draws, DrawsPerRepeat) / 10));
        double[] direction = [];
        return [.. Enumerable.Range(0, count).Select(k =>
        {
            if (k % 2 == 0) direction = Vectors.Generic(at.Size, random.Next(1 << 30));
            double length = at.Radius * (0.5 + (0.5 * random.NextDouble()));
            return at.Region.Across(direction, k % 2 == 0 ? length : -length);
        })];
    }

    /// <summary>
    /// The factor for the radius: it grows while the misses are the scatter's, and shrinks once they are the model's.
    /// </summary>
    private double Resize(double[][] design, double[] expected)
    {
        var seen = design.Select((point, k) => (Sample: at.Evaluator.Find(point), Gain: expected[k]))
            .Where(one => one.Sample is { Failed: false }).ToList();
        if (2 * seen.Count <= design.Count(point => !at.Evaluator.IsPending(point))) return 0.5;
        double[] rises = [.. seen.Select(one => at.Merit.Of(one.Sample) - at.Value)];
        double signal = Vectors.Norm(rises), misses = Vectors.Norm([.. seen.Select((one, k) => rises[k] + one.Gain)]);
        double scatter = at.Errors.Scatter * Math.Sqrt(seen.Sum(one => 1.0 / one.Sample!.Draws));
        return signal < 4 * scatter ? 1.5
            : misses < 1.5 * scatter ? 1.15
            : misses < 2.5 * scatter || Draws < (at.Size + 1) * (at.Size + 2) ? 1
            : 0.7;
    }

    /// <summary>
    /// Whether the model of today sees little to gain over the centres of half and a quarter of the draws.
    /// </summary>
    private bool IsCalm(Proposal step)
    {
        if (Draws < milestone.Draws) return false;
        bool isCalm = step.Length < 0.9 * at.Radius && step.Gain - planner.Predict(milestone.Point) <= Tolerance;
        milestone = (step.Point, 2 * Draws, isCalm ? milestone.Calm + 1 : 0);
        return milestone.Calm == 2;
    }
}
