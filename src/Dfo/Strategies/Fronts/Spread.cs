using Dfo.DirectSearch;
using Dfo.DirectSearch.Iteration;
using Dfo.Trials;

namespace Dfo.Strategies.Fronts;

/// <summary>
/// Grows a front. Each member has a trust region, and the next evaluation is the step, from any of them, to which the
/// models give the most added hypervolume.
/// </summary>
internal sealed class Spread
{
    /// <summary>A step that adds less than this share leaves time to look where nothing is known.</summary>
    private const double Little = 0.01;

    private const double FirstRadius = 1, LeastRadius = 1e-7;
    private const int MostRefits = 3;

    private readonly Position start;
    private readonly Evaluator evaluator;
    private readonly Front front;
    private readonly FrontSteps steps;
    private readonly Explorer explorer;
    private readonly Guard guard = new();
    private readonly Dictionary<Sample, Centre> centres = new(ReferenceEqualityComparer.Instance);

    /// <summary>Designs off the front that get one offer each, since they may lead to another piece of it.</summary>
    private readonly List<Centre> scouts = [];
    private readonly double[] changes;
    private int turn, surveyed, lulls, fruitless;

    /// <param name="start">A position under an aimed goal.</param>
    /// <param name="neutral">The aim by which its evaluator judges samples. Its spans are typical changes.</param>
    public Spread(Position start, Extent neutral)
    {
        (this.start, evaluator, changes) = (start, start.Evaluator, neutral.Span);
        (front, steps, explorer) = (new(evaluator), new(start, neutral), new(start));
    }

    /// <summary>The share of each objective's typical change that the span of a young front is taken to have.</summary>
    public double Floor { get; set; } = 1;

    /// <summary>Whether the front is too small for its own size to have set the units.</summary>
    public bool IsNarrow => Measure().Extent.Span.Zip(Least).Count(one => one.First > one.Second) < 2;

    private double[] Least => Array.ConvertAll(changes, change => Floor * change / Math.Pow(front.Members.Count, 2));

    public Yardstick Measure() => new(
        [.. front.Members.Select(member => member.Objectives)], Least, turn < 3 * (start.Size + 1) ? 1 : 0.2);

    /// <summary>Goes on until no more than this share of the hypervolume seems to be missing.</summary>
    public async ValueTask<Stop> RunAsync(double tolerance)
    {
        var (due, volume, missing) = (0, 0.0, (double?)null);
        while (!evaluator.IsStopped())
        {
            if (await guard.FindAsync(start.At(front.Members[^1])) is { } stop) return stop;
            var yardstick = Measure();
            var chosen = Choose(yardstick);

            // The volume of a large front is dear, and one design hardly changes it.
            bool isDue = turn >= due;
            if (isDue) (due, volume) = (turn + (front.Members.Count / 30), yardstick.Volume);
            double gain = (chosen?.Promise ?? 0) / volume;
            missing = gain > tolerance / 2 ? null : isDue ? Missing(yardstick, tolerance) : missing;
            if (isDue && missing is not null && fruitless >= (2 * start.Size) + 4)
                return evaluator.Stop ?? new(Cause.Front, missing.Value, tolerance);

            // A large front with nothing new around it is not searched for other pieces at the same rate.
            bool explores = missing is not null
                || (gain < Little && !scouts.Contains(chosen!) && ++lulls % (3 + (fruitless / (start.Size + 2))) == 0);
            await (chosen is null || explores ? ExploreAsync(yardstick) : StepAsync(chosen, yardstick));
        }

        return evaluator.Stop!;
    }

    private List<Centre> Centres() => [.. front.Members.Select(CentreOf), .. scouts];

    private Centre CentreOf(Sample sample) =>
        centres.TryGetValue(sample, out var centre) ? centre : centres[sample] = new(sample, FirstRadius);

    private void Refit(Centre centre, Yardstick yardstick) =>
        (centre.Offer, centre.Turn) = (evaluator.IsStopped() ? null : steps.OfferOf(centre, yardstick), turn);

    /// <summary>
    /// The centre with the best offer. Offers mostly fall with time, so only the leaders are made anew.
    /// </summary>
    private Centre? Choose(Yardstick yardstick)
    {
        turn++;
        var all = Centres();
        foreach (var centre in all.Where(centre => centre.Turn < 0)) Refit(centre, yardstick);
        if (all.MinBy(centre => centre.Turn) is { } oldest && oldest.Turn < turn) Refit(oldest, yardstick);
        for (int refits =
            0; refits < MostRefits && all.MaxBy(one => one.Promise) is { } top && top.Turn < turn; refits++)
            Refit(top, yardstick);
        scouts.RemoveAll(scout => scout.Offer is null);
        return all.Where(centre => centre.Turn == turn && centre.Offer is not null).MaxBy(centre => centre.Promise);
    }

    /// <summary>The share that seems to be missing, if that is within the tolerance.</summary>
    private double? Missing(Yardstick yardstick, double tolerance)
    {
        // The best point in a gap fills about one part in k of it.
        int k = changes.Length;
        var all = Centres();
        if (Estimate() > tolerance) return null;
        foreach (var centre in all.Where(centre => centre.Turn <= surveyed)) Refit(centre, yardstick);
        if (turn - surveyed > (2 * start.Size) + 4) surveyed = turn - 1;
        return Estimate() is var missing && missing <= tolerance ? missing : null;

        double Estimate() => Math.Max(
            0, k * yardstick.Share(all.Select(centre => centre.Offer?.Expected.Objectives).OfType<double[]>()));
    }

    private async ValueTask StepAsync(Centre first, Yardstick yardstick)
    {
        List<(Centre From, Offer Offer)> round = [];
        var planned = Measure();
        for (var centre = first; centre is not null; centre =
            round.Count < evaluator.BatchSize ? Choose(planned) : null)
        {
            round.Add((centre, centre.Offer!));
            planned.Expect(centre.Offer!.Expected.Objectives);
            centre.Turn = -1;
            scouts.Remove(centre);
        }

        var found = await evaluator.In(Phase.Search).SamplesAsync([.. round.Select(one => one.Offer.Expected.Point)]);
        List<double[]> polls = [];
        foreach (var ((from, offer), sample) in round.Zip(found))
        {
            from.Turn = -1;
            if (await JudgeAsync(from, offer, sample, yardstick)) continue;
            polls.AddRange(steps.Polls(from));
            from.Radius = Math.Max(LeastRadius, 0.7 * Math.Min(from.Radius, 2 * offer.Length));
        }

        await evaluator.In(Phase.Poll).SamplesAsync([.. polls.Take(evaluator.BatchSize)]);
    }

    /// <summary>Sets the radii by what a step gained. False if the models were wrong.</summary>
    private async ValueTask<bool> JudgeAsync(Centre from, Offer offer, Sample? sample, Yardstick yardstick)
    {
        if (sample is not { Failed: false }) return false;
        steps.Learn(offer, sample);
        double ratio = yardstick.Worth(sample.Objectives, from.Sample.Objectives) / offer.Worth;
        if (ratio > 0.1 && !evaluator.IsFeasible(sample))
        {
            from.Radius *= 0.85;
            if (await RepairAsync(sample, offer, from, yardstick) is { } mended) CentreOf(mended).Radius = from.Radius;
            return true;
        }

        if (ratio > 0.6 && offer.Length > 0.9 * from.Radius) from.Radius *= 2;
        CentreOf(sample).Radius = from.Radius * (ratio > 0.1 ? 1 : 0.7);
        return ratio > 0.1;
    }

    /// <summary>Steps back to the constraints. The models are good over so short a way.</summary>
    private async ValueTask<Sample?> RepairAsync(Sample missed, Offer taken, Centre from, Yardstick yardstick)
    {
        var tolerances = evaluator.Tolerances;
        for (int left = start.Goal.Rows.Any(row => row.IsEquality) ? 8 : 2; left > 0; left--)
        {
            double radius = Math.Min(3 * tolerances.Distance(missed.Rows), taken.Length);
            if (tolerances.Tripped(missed.Rows) > 0 || steps.Repair(missed, radius, yardstick.Extent) is not { } offer
                || yardstick.Worth(offer.Expected.Objectives, from.Sample.Objectives) < 0.3 * taken.Worth
                || await evaluator.In(Phase.Search).SampleAsync(offer.Expected.Point) is not { } closer)
                return null;
            if (evaluator.IsFeasible(closer)) return closer;
            missed = closer;
        }

        return null;
    }

    private async ValueTask ExploreAsync(Yardstick yardstick)
    {
        double[][] points =
            [.. Enumerable.Range(0, evaluator.BatchSize).Select(_ => explorer.Next(front.Members)).OfType<double[]>()];
        fruitless += Math.Max(1, points.Length);
        foreach (var sample in await evaluator.In(Phase.Poll).SamplesAsync(points))
        {
            if (sample is not { Failed: false }) continue;
            CentreOf(sample).Radius = FirstRadius / 2;
            if (!front.Members.Contains(sample)) scouts.Add(CentreOf(sample));
            else if (yardstick.Room(yardstick.Extent.Scaled(sample.Objectives)) > Little / 2) fruitless = 0;
        }
    }
}
