using Dfo.DirectSearch;
using Dfo.DirectSearch.Iteration;
using Dfo.Models;
using Dfo.Strategies.Cases;
using Dfo.Trials;

namespace Dfo.Strategies.Choices;

/// <summary>One combination of labels, and its local search, which goes only as far as it might still win.</summary>
/// <param name="evaluator">Knows only the points with these labels.</param>
internal sealed class Contender(Evaluator evaluator)
{
    /// <summary>A search may yet gain this many times its next step's gain, or its gain of late.</summary>
    private const double StepsAhead = 4, RoundsAhead = 1;

    private readonly List<Sample> path = [];
    private Descent? descent;
    private Planner? planner;
    private Sample? bestSeen;
    private double hope = double.NegativeInfinity;
    private int judged;
    private bool hasBegun;

    public Sample? Best => evaluator.Best;

    /// <summary>Null until the search has run to its end.</summary>
    public Ending? End { get; private set; }

    public Refinement Refined => End is { Stop: var stop } && stop != evaluator.Stop ? Refinement.Fully
        : path.Count > 0 ? Refinement.Partly
        : Refinement.Probed;

    public IReadOnlyList<Sample> Samples => evaluator.Samples;

    /// <summary>How far its merit has fallen.</summary>
    public double Range => descent?.At.Range ?? 0;

    /// <summary>
    /// The objective that the prices of this search's limits foretell from another combination's point.
    /// </summary>
    public double Foretell(Sample? probe) => probe is null or { Failed: true }
        ? double.PositiveInfinity
        : probe.Value + (planner?.Multipliers ?? []).Zip(probe.Rows, (price, row) => price * row).Sum();

    /// <summary>Starts over from the best point, if a probe or an idle worker found that and not the search.</summary>
    public async ValueTask TakeUpBestAsync()
    {
        if (!hasBegun || (Best is { } best && !HasVisited(best))) Begin(await Descent.BeginAsync(evaluator));
    }

    /// <summary>
    /// Starts over from the leader's design if that promises more than all that this search has seen, even though it
    /// may break a limit with these labels.
    /// </summary>
    public async ValueTask TakeUpAsync(Sample? probe, Contender leader)
    {
        if (probe is { Failed: false } && !HasVisited(probe) && leader.descent is { At.Scale: var scale }
            && Samples.Where(own => !own.UserPoint.SequenceEqual(probe.UserPoint)).ToList() is [_, ..] earlier
            && earlier.TrueForAll(own => leader.Foretell(probe) < leader.Foretell(own)))
            Begin(await Descent.BeginAsync(evaluator, (probe, scale)));
        else if (descent is null || Best != bestSeen)
            await TakeUpBestAsync();
    }

    /// <summary>
    /// Searches on for as long as a value below the bar is within reach, or without a bar to the end.
    /// </summary>
    public async ValueTask AdvanceAsync(Func<double>? bar)
    {
        if (descent is null || End is not null || hope >= bar?.Invoke()) return;
        var beaten = new Stop(Cause.NoProgress);
        judged = -1;
        var end = await descent.RunAsync((position, _) => Hope(position) >= bar?.Invoke() ? beaten : null);
        if (!ReferenceEquals(end.Stop, beaten)) End = end;
        bestSeen = Best;
    }

    private bool HasVisited(Sample sample) =>
        descent?.At.Evaluator.Visited.Any(own => own.UserPoint.SequenceEqual(sample.UserPoint)) == true;

    private void Begin(Descent? fresh)
    {
        (descent, hasBegun, End) = (fresh, true, null);
        Forget();
    }

    private void Forget()
    {
        (hope, planner, judged) = (double.NegativeInfinity, null, -1);
        path.Clear();
    }

    /// <summary>The lowest merit that the search can be expected to reach from here.</summary>
    private double Hope(Position position)
    {
        // The models and the merits of one set of cases do not hold for another.
        if (path is [var first, ..] && first.Reading?.Goal != position.Goal) Forget();
        if (judged == position.Evaluator.Visited.Count) return hope;
        judged = position.Evaluator.Visited.Count;
        planner ??= new(position, Surrogate.Capacity(position.Size));
        var (priced, step) = planner.Propose(position, new());
        path.Add(position.Centre);
        double lately = priced.Merit.Of(path[Math.Max(0, path.Count - position.Size - 2)]) - priced.Value;

        // A model that has not been put to the test may have missed the way down.
        return hope = !planner.HasModel || path.Count < 3
            ? double.NegativeInfinity
            : priced.Value - Math.Max(StepsAhead * Math.Max(0, step.Gain), RoundsAhead * lately);
    }
}
