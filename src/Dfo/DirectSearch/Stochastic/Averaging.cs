using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Iteration;
using Dfo.Models;
using Dfo.Trials;

namespace Dfo.DirectSearch.Stochastic;

/// <summary>
/// Goes on where a search among random draws has met their scatter, with the same models and the same step. No single
/// value is believed, so the centre is the regression's own minimizer. The draws lie around it as widely as the models
/// still fit them, since wide draws say most about the slope.
/// </summary>
internal sealed class Averaging(Position at)
{
    /// <summary>The fit takes this many points. Once half of them have been drawn, each new one is repeated.</summary>
    private const int Capacity = 240;

    private readonly Planner planner = new(at, Math.Max(Capacity, Surrogate.Capacity(at.Size)), isRandom: true);
    private readonly Random random = new(at.Problem.Options.Seed);
    private readonly int begun = at.Evaluator.Paid;
    private (double[] Point, int Draws, int Calm) milestone = (at.Centre.Point, 8 * (at.Size + 1), 0);

    public Position At => at;

    /// <summary>The last step; null if there has been no model.</summary>
    public Proposal? Step { get; private set; }

    public double[] Effects => planner.Quadratic?.Effects(at.Scale) ?? [];

    private int Draws => at.Evaluator.Paid - begun;

    /// <summary>The centre as the models have it.</summary>
    private Sample? Estimate => planner.Estimate(at.Centre.Point);

    /// <summary>Draws one round of at most so many points, and moves. Returns the stop if nothing is left.</summary>
    /// <param name="most">The draws that are left for this.</param>
    /// <param name="confirming">How many draws will confirm the result, whose error the step leaves room for.</param>
    public async ValueTask<Stop?> RoundAsync(int most, int confirming)
    {
        if (Draws == 0) at = at.With(Math.Clamp(4 * at.Radius, 0.1, Position.FirstRadius));
        int repeats = 1 + (2 * Draws / Capacity);
        int count = Math.Max(Math.Max(at.Size + 2, at.Evaluator.BatchSize), Draws / 8 / repeats);
        double[][] design = [.. Design(count)];
        double[][] draws = [.. Enumerable.Repeat(design, repeats).SelectMany(all => all).Take(most)];
        await at.Evaluator.In(Phase.Search).DrawAsync(draws, mayLag: draws.Length / 2);
        if (!Move(confirming))
        {
            at = at.With(2 * at.Radius);
            return Draws < 20 * (at.Size + 1) ? null : new(Cause.NoModel);
        }

        // The radius is right where the terms beyond a quadratic are as large as the scatter, or as a small part of a
        // slope that is still being followed.
        var (noise, beyond, slope) = planner.Variances;
        double allowed = (0.5 * noise) + (Step!.Length > 0.9 * at.Radius ? 0.02 * slope : 0);
        double factor = Math.Pow(allowed / beyond, 0.1) is > 0 and var ratio ? Math.Clamp(ratio, 0.6, 1.5) : 1;
        if (2 * design.Count(point => at.Evaluator.Find(point) is { Failed: true }) > design.Length) factor = 0.6;
        at = at.With(Math.Min(at.Radius * factor, Math.Max(1, Step.Length > 0.9 * at.Radius ? at.Radius * factor : 0)));
        return IsCalm() ? new(Cause.Averaged, Threshold: Tolerance) : null;
    }

    /// <summary>Fits all draws and moves to the minimizer. False if they allow no model.</summary>
    /// <param name="confirming">The step aims inside each limit by three errors of the mean of this many draws.</param>
    public bool Move(double confirming)
    {
        // The weights move by one step in each fit, and a round brings many new points.
        planner.Points.Reload();
        for (int fits = 0; fits < 2; fits++)
        {
            planner.Fit(at);
            if (Estimate is not { } here) return false;
            at = at.At(here);
        }

        at.Errors.Outputs.Scatter = planner.Scatter();
        at = at.At(at.Centre with { Draws = Math.Max(1, (int)confirming) }).WithErrors(null);
        (at, Step) = planner.Propose(at, new(Caution: 3));
        at = at.At((planner.Estimate(Step.Point) ?? at.Centre) with { Draws = at.Centre.Draws });
        return true;
    }

    /// <summary>By default the search ends once twice the draws gain less than a fiftieth of the scatter.</summary>
    private double Tolerance => Math.Max(at.Problem.Options.Tolerance ?? 0.02 * at.Errors.Scatter, 1e-12 * at.Range);

    /// <summary>Pairs of opposite points at random, between half the radius and all of it.</summary>
    private IEnumerable<double[]> Design(int count)
    {
        double[] direction = [];
        for (int k = 0; k < count; k++)
        {
            if (k % 2 == 0) direction = Vectors.Generic(at.Size, random.Next(1 << 30));
            double length = at.Radius * (1 + random.NextDouble()) / 2;
            yield return at.Region.PointAt(at.Frame.Along(at.Centre.Point, direction, k % 2 == 0 ? length : -length));
        }
    }

    /// <summary>
    /// Whether today's model sees little to gain over the centres of half and a quarter of the draws.
    /// </summary>
    private bool IsCalm()
    {
        if (Draws < milestone.Draws) return false;
        bool isCalm =
            Step!.Length < 0.5 * at.Radius && Math.Abs(Step.Gain - planner.Predict(milestone.Point)) <= Tolerance;
        milestone = (Step.Point, 2 * Draws, isCalm ? milestone.Calm + 1 : 0);
        return milestone.Calm == 2;
    }
}
