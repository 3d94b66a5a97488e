using Dfo.Curvature.Factorizations;
using Dfo.Trials;

namespace Dfo.DirectSearch;

/// <summary>The points that one search has visited, the best of them, and what they say a large change is.</summary>
internal sealed class Progress(Merit merit, TrustRegion trust, IReadOnlyList<Sample> visited)
{
    // A first value this many times the size of the best one soon after is a penalty.
    private const double Penalty = 1e8;

    private Sample? best;
    private Sample? first;
    private int ranked;

    public IReadOnlyList<Sample> Visited => visited;

    /// <summary>
    /// The lowest merit among the last best point and those visited since. Older ones stay out of the race, or a change
    /// of penalty could throw the search back to a point far from feasible.
    /// </summary>
    public Sample? Best
    {
        get
        {
            best ??= visited.Count > 0 ? visited[0] : null;
            for (; ranked < visited.Count && merit.IsReady; ranked++)
                best = merit.Prefers(visited[ranked], best!) ? visited[ranked] : best;
            return best;
        }
    }

    /// <summary>The first point with a believable value.</summary>
    public Sample First => first ??= visited.First(sample => !IsPenalty(sample, Best!));

    public bool IsConstant => visited.Any(sample => sample != visited[0])
        && visited.All(sample => sample.Value == visited[0].Value && sample.Rows.SequenceEqual(visited[0].Rows));

    /// <summary>The typical effect of the first steps.</summary>
    public double FirstChange { get; set; }

    public double FirstSize => Math.Max(1, Math.Abs(First.Value));

    /// <summary>
    /// What a large change in the merit is: how far it has fallen or, if the start was already good, a share of the
    /// first steps' effect.
    /// </summary>
    public double Range => Math.Max(Fall, Math.Min(1e-3 * FirstChange, FirstSize));

    /// <summary>
    /// A rise that no short step should cause, if the scales are fair. From a value of 0, the first steps' effect may
    /// be mere rounding.
    /// </summary>
    public double LargeChange =>
        0.3 * Math.Max(Fall, First.Value == 0 || FirstChange == 0 ? FirstSize : Math.Min(FirstChange, FirstSize));

    /// <summary>
    /// That of the centre's merit. One that began at 0 and has barely dipped below is what is left of larger terms.
    /// </summary>
    public double Rounding
    {
        get
        {
            double value = merit.Of(trust.Centre), terms = Math.Min(1, FirstChange);
            bool hasCancelled = value < 0 && Math.Max(-value, Math.Abs(First.Value)) < 100 * Roundoff.Epsilon * terms;
            return 4 * Roundoff.Epsilon * (hasCancelled ? terms : Math.Abs(value));
        }
    }

    /// <summary>
    /// Under constraints the objective may have had to rise, and the penalty stands for a large move.
    /// </summary>
    private double Fall => Math.Max(Math.Abs(First.Value - trust.Centre.Value), merit.Penalty);

    public static bool IsPenalty(Sample sample, Sample best) =>
        sample.Value > Penalty * Math.Max(1, Math.Abs(best.Value));

    /// <summary>Measures all progress from the centre on, as if the search began there.</summary>
    public void Rebase() => first = trust.Centre;

    /// <summary>Makes a point the best, whatever its merit.</summary>
    public void Adopt(Sample sample) => (best, ranked) = (sample, visited.Count);
}
