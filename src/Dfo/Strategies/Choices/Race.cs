using Dfo.DirectSearch;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.Strategies.Choices;

/// <summary>
/// Searches a problem with choices. The combination of labels that has the best point leads. Each label is put in place
/// of the leader's, probed at the leader's design, and refined while it might still win.
/// </summary>
internal sealed class Race(Evaluator evaluator)
{
    /// <summary>Until the labels are settled, gains below this share of the fall so far are left for later.</summary>
    private const double Rough = 0.01;

    /// <summary>Of a long catalogue, labels are refined until so many in a row have lost.</summary>
    private const int MostLosers = 16;

    /// <summary>How many changes of several labels at once are tried before the end.</summary>
    private const int MostJoint = 16;

    private readonly Problem problem = evaluator.Problem;
    private readonly int[] places = [.. evaluator.Problem.Labels.Places];
    private readonly Dictionary<double[], Contender> contenders = new(PointComparer.Instance);
    private double slack;

    private double[] Design => evaluator.Best?.UserPoint ?? problem.UserStart;

    private Contender Leader => ContenderAt(Design);

    public async ValueTask<Ending> RunAsync()
    {
        if (evaluator.Best is null) await ProbeAsync([problem.UserStart]);
        await SwapAsync();
        while (!evaluator.IsStopped() && await ImprovesAsync())
        {
        }

        // A search that was stopped still owes its ending.
        var last = Leader;
        await last.TakeUpBestAsync();
        await last.AdvanceAsync(bar: null);
        var ending = last.End ?? Start.Failure(evaluator);
        return ending with
        {
            Stop = ending.Point is null ? ending.Stop : evaluator.Stop ?? ending.Stop,
            Alternatives = Alternatives.Of(
                evaluator, ending.Point?.UserPoint ?? Design, x => ContenderAt(x).Refined),
        };
    }

    /// <summary>One round of the race. True if another combination has taken the lead.</summary>
    private async ValueTask<bool> ImprovesAsync()
    {
        var leader = Leader;
        await leader.TakeUpBestAsync();
        await leader.AdvanceAsync(() => Bar() - (slack = Rough * leader.Range));
        await SwapAsync();
        if (Leader != leader) return true;
        foreach (int place in places) await ChallengeAsync(Neighbours(place));
        if (Leader == leader) await ChallengeAsync(JointChanges());
        if (Leader != leader) return true;

        await leader.TakeUpBestAsync();
        await leader.AdvanceAsync(bar: null);
        if (leader.End?.Stop.Reason is StopReason.Unbounded or StopReason.Failed) return false;
        slack = 0;
        foreach (var other in contenders.Values.Where(one => one.Refined == Refinement.Partly).ToList())
            await other.AdvanceAsync(Bar);
        return Leader != leader;
    }

    /// <summary>The value to beat.</summary>
    private double Bar() => evaluator.IsFeasible(evaluator.Best) ? evaluator.Best!.Value : double.PositiveInfinity;

    /// <summary>Puts each other label into the best design, one choice after another.</summary>
    private async ValueTask SwapAsync()
    {
        foreach (int place in places) await ProbeAsync(Neighbours(place));
    }

    private async ValueTask<Sample?[]> ProbeAsync(IEnumerable<double[]> designs)
    {
        var charged = evaluator.In(evaluator.Paid == 0 ? Phase.Start : Phase.Poll);
        return await charged.SamplesAtAsync([.. designs]);
    }

    /// <summary>Refines these designs' combinations, the most promising first.</summary>
    private async ValueTask ChallengeAsync(List<double[]> designs)
    {
        var (leader, losers) = (Leader, 0);
        var probes = await ProbeAsync(designs);
        foreach (var (x, probe) in designs.Zip(probes).OrderBy(pair => leader.Foretell(pair.Second)).ToList())
        {
            if (losers == MostLosers || evaluator.IsStopped()) return;
            var contender = ContenderAt(x);
            await contender.TakeUpAsync(probe, leader);
            await contender.AdvanceAsync(() => Bar() - slack);
            losers = contender == Leader ? 0 : losers + 1;
        }
    }

    /// <summary>The best design with each other label of one choice, as far as the budget affords them.</summary>
    private List<double[]> Neighbours(int place)
    {
        double[] design = Design;
        int designs = problem.Budget / Math.Max(1, problem.Goal.Statement.RunLayouts.Length);
        int affordable = Math.Max(MostLosers, (designs - evaluator.Paid) / 4 / places.Length);
        return [.. Likeness.Order(problem.Labels[place]!, (int)design[place]).Take(affordable)
            .Select(label => With(design, place, label))];
    }

    /// <summary>
    /// Several choices may gain only together, as when one frees what another needs of a limit. These are the joint
    /// changes whose members lost least alone, at the leader's prices for the limits.
    /// </summary>
    private List<double[]> JointChanges()
    {
        var leader = Leader;
        double own = leader.Foretell(leader.Best);
        List<(double[] X, double Loss, int Changes)> best = [(Design, 0, 0)];
        foreach (int place in places)
        {
            var singles = Neighbours(place).Where(x => contenders.ContainsKey(LabelsOf(x)))
                .Select(x => (Label: x[place], Loss: Promise(ContenderAt(x)) - own))
                .Where(single => double.IsFinite(single.Loss)).OrderBy(single => single.Loss).Take(MostJoint).ToList();
            var changed = best.SelectMany(one => singles.Select(single =>
                (X: With(one.X, place, single.Label), Loss: one.Loss + single.Loss, Changes: one.Changes + 1)));
            best = [.. best.Concat(changed).OrderBy(one => one.Loss).Take(4 * MostJoint)];
        }

        return [.. best.Where(one => one.Changes > 1).Take(MostJoint).Select(one => one.X)];

        double Promise(Contender other) => other.Samples.Select(leader.Foretell).DefaultIfEmpty(double.NaN).Min();
    }

    private static double[] With(double[] x, int place, double label) => [.. x[..place], label, .. x[(place + 1)..]];

    private double[] LabelsOf(double[] x) => Array.ConvertAll(places, place => x[place]);

    private Contender ContenderAt(double[] x) => contenders.TryGetValue(LabelsOf(x), out var known)
        ? known
        : contenders[LabelsOf(x)] = new(evaluator.Within(problem.Choosing(x)));
}
