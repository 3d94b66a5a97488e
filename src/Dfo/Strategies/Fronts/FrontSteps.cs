using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch;
using Dfo.DirectSearch.Iteration;
using Dfo.Models;
using Dfo.Trials;

namespace Dfo.Strategies.Fronts;

/// <summary>
/// Fits the models at any design, and finds the step from it that adds most to the front. It pays for nothing.
/// </summary>
internal sealed class FrontSteps
{
    private readonly Planner planner;
    private readonly Extent neutral;
    private readonly Random random;

    /// <summary>
    /// For each row, how far the models missed it lately, over the squared distance from known points.
    /// </summary>
    private readonly double[] misses;
    private Position at;

    /// <param name="start">A position under an aimed goal.</param>
    /// <param name="neutral">The aim by which its evaluator judges the samples.</param>
    public FrontSteps(Position start, Extent neutral)
    {
        (at, this.neutral, random) = (start, neutral, new(start.Problem.Options.Seed));
        planner = new(start, Surrogate.Capacity(start.Size));
        misses = new double[start.Goal.Rows.Length];

        // This measures the constraints' sizes, and with them their tolerances.
        planner.Propose(at.WithErrors(null), new());
    }

    /// <summary>The best of a few steps, each aimed at another part of the front; null if none adds anything.</summary>
    public Offer? OfferOf(Centre centre, Yardstick yardstick)
    {
        Fit(centre);
        var extent = yardstick.Extent;
        var offers = Aims.From(extent.Scaled(centre.Sample.Objectives), yardstick, random)
            .Select(aim => (Aim: aim, Offer: Step(aim, null))).Where(one => one.Offer?.Worth > 0)
            .OrderByDescending(one => one.Offer!.Worth).ToList();

        // A step to a limit as modelled would break it half of the time.
        return offers.Take(2).Select(one => Margins(one.Offer!) is { } margins ? Step(one.Aim, margins) : one.Offer)
            .FirstOrDefault(offer => offer?.Worth > 0);

        Offer? Step(double[] aim, double[]? margins) =>
            Toward(extent.Unscaled(aim), extent.Span, margins) is { } offer
                ? offer with { Worth = yardstick.Worth(offer.Expected.Objectives, centre.Sample.Objectives) }
                : null;
    }

    /// <summary>The step back to the constraints from a design that misses them, with the same trade-off.</summary>
    public Offer? Repair(Sample missed, double radius, Extent extent)
    {
        Fit(new(missed, radius));
        var offer = Toward(missed.Objectives, extent.Span, null);
        return offer is not null && Margins(offer) is { } margins
            ? Toward(missed.Objectives, extent.Span, margins)
            : offer;
    }

    /// <summary>Points in the directions that the known ones leave uncovered around a centre.</summary>
    public double[][] Polls(Centre centre)
    {
        Fit(centre);
        return Poll.Points(at, planner, []);
    }

    /// <summary>Takes in how far the constraints were from what the models expected.</summary>
    public void Learn(Offer offer, Sample found)
    {
        for (int i = 0; i < misses.Length; i++)
        {
            double miss = Math.Abs(found.Rows[i] - offer.Expected.Rows[i]) / (offer.Clearance * offer.Clearance);
            misses[i] = (misses[i] + miss) / 2;
        }
    }

    private double[]? Margins(Offer offer)
    {
        double[] margins = [.. misses.Select((miss, i) =>
            at.Goal.Rows[i].IsEquality || at.Merit.Tolerances.YesNoRows.Contains(i)
                ? 0
                : Math.Min(miss * offer.Clearance, 0.1 * at.Merit.Tolerances.Size(i)) * offer.Clearance)];
        return margins.Where((margin, i) => margin > 0 && offer.Expected.Rows[i] > -margin).Any() ? margins : null;
    }

    private void Fit(Centre centre)
    {
        at = at.At(centre.Sample).With(centre.Radius).WithErrors(null);
        planner.Points.Reload();
        planner.Fit(at);
    }

    /// <summary>The step to a new point that the models take for feasible.</summary>
    private Offer? Toward(double[] aim, double[] spans, double[]? margins)
    {
        at.Goal.Compiled.AimAt(aim, spans);
        var step = planner.Plan(new() { Margins = margins });
        at.Goal.Compiled.AimAt(neutral.Ideal, neutral.Span);
        if (step is not { Length: > 1e-12 } || at.Evaluator.Knows(step.Point)
            || planner.Estimate(step.Point) is not { } expected || at.Merit.Tolerances.Distance(expected.Rows) > 1e-6)
            return null;
        double clearance = planner.Points.Select(known => Vectors.Norm([.. known.Step.Zip(step.Step, (a, b) => a - b)]))
            .Append(step.Length).Min();
        return clearance > 1e-12 ? new(expected, step.Length, clearance, 0) : null;
    }
}
