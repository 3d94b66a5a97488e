using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Search.Views;
using Dfo.Trials;

namespace Dfo.DirectSearch.Search;

/// <summary>A known point as seen from the centre.</summary>
internal sealed class Neighbour(int size)
{
    public Sample Sample { get; set; } = null!;

    /// <summary>The way there, in the frame's coordinates.</summary>
    public double[] Step { get; } = new double[size];

    public double Distance { get; set; }

    /// <summary>Its merit less the centre's.</summary>
    public double Rise { get; set; }

    /// <summary>How much its outputs differ from the centre's. For one number, it is the size of the rise.</summary>
    public double Change { get; set; }

    /// <summary>
    /// Whether its value is so far above the others' that it says nothing about them, as a penalty does.
    /// </summary>
    public bool IsOutlier { get; set; }
}

/// <summary>
/// The known points nearest the centre. It keeps a bounded pool and takes in only new points, so an iteration's cost
/// does not grow with the length of the run.
/// </summary>
internal sealed class Neighbourhood(SearchState state, int capacity)
{
    private const double OutlierGap = 1e3;

    private static readonly Comparison<Neighbour> Nearest = (a, b) => a.Distance.CompareTo(b.Distance);

    private readonly List<Neighbour> valued = [];
    private readonly List<Neighbour> failed = [];
    private readonly Stack<Neighbour> spare = [];
    private readonly double[] steepness = new double[capacity];
    private readonly OutputUnits? units = state.IsPlain ? null : new(state);
    private Neighbour? centre;
    private int seen;
    private int forgotten;
    private int seenAtRestart;
    private double outlierSteepness;

    /// <summary>The number of points for the fit, the centre not counted.</summary>
    public int Count => Math.Min(capacity, valued.Count);

    public int Capacity => capacity;

    /// <summary>A typical change of each output, unless the goal is one plain number.</summary>
    public double[] Units => units!.Units;

    /// <summary>
    /// A change in the new units over the same in the last ones, in which the neighbours state theirs.
    /// </summary>
    public double UnitDrift { get; private set; } = 1;

    public List<Neighbour> Failed => failed;

    /// <summary>The points for the fit, nearest first.</summary>
    public Neighbour this[int index] => valued[index];

    public void Update()
    {
        if (centre is not null) valued.Add(centre);
        centre = null;
        foreach (var neighbour in valued) Locate(neighbour);
        foreach (var neighbour in failed) Locate(neighbour);
        for (; seen < state.Evaluator.Samples.Count; seen++)
        {
            var neighbour = spare.Count > 0 ? spare.Pop() : new Neighbour(state.Size);
            (neighbour.Sample, neighbour.IsOutlier) = (state.Evaluator.Samples[seen], false);
            Locate(neighbour);
            if (seen < seenAtRestart && neighbour.Distance < state.Radius / 4 && neighbour.Distance > 0)
                spare.Push(neighbour);
            else
                (neighbour.Sample.Failed ? failed : valued).Add(neighbour);
            if (valued.Count > 3 * capacity) Trim(valued, 3 * capacity / 2);
        }

        Trim(valued, 3 * capacity / 2);
        Trim(failed, 4 * state.Size);
        centre = valued is [{ Distance: 0 } first, ..] ? first : null;
        valued.RemoveAll(neighbour => neighbour.Distance == 0);
        if (units?.Units.ContainsAnyExcept(0) == false) UpdateUnits();
        for (int i = 0; i < Count; i++) valued[i].Change = Change(valued[i].Sample);
        MarkOutliers();
        UpdateUnits();
    }

    /// <summary>
    /// Takes in all points again, but for the cluster around the centre, which would crowd out those that matter now.
    /// </summary>
    public void Restart()
    {
        Reload();
        seenAtRestart = state.Evaluator.Samples.Count;
    }

    /// <summary>Takes in all points again, since some have been drawn again.</summary>
    public void Reload()
    {
        foreach (var neighbour in valued) spare.Push(neighbour);
        valued.Clear();
        failed.Clear();
        (centre, seen) = (null, forgotten);
    }

    /// <summary>Drops all points so far. At scales that differ by decades they would only swamp the new ones.</summary>
    public void ForgetAll()
    {
        forgotten = state.Evaluator.Samples.Count;
        Reload();
    }

    /// <summary>The largest rise among the nearest few points, or the first there is beyond them.</summary>
    public double TypicalRise()
    {
        double typical = 0;
        for (int i = 0; i < Count && (i < state.Size || typical == 0); i++)
        {
            if (!valued[i].IsOutlier) typical = Math.Max(typical, Math.Abs(valued[i].Rise));
        }

        return typical;
    }

    public double LargestRise(double distance)
    {
        double largest = 0;
        for (int i = 0; i < Count && valued[i].Distance <= distance; i++)
        {
            if (!valued[i].IsOutlier) largest = Math.Max(largest, Math.Abs(valued[i].Rise));
        }

        return largest;
    }

    public bool WouldBeOutlier(Sample sample, double distance) =>
        state.Merit.Of(sample) > state.Value && Steepness(Change(sample), distance) >= outlierSteepness * UnitDrift;

    /// <summary>Whether a point on the way to the end of this step, or just beyond it, gave no usable value.</summary>
    public bool HasFailureAlong(double[] step) =>
        Unusable().Any(point =>
            Rows.Dot(point.Step, step) > 0.7 * point.Distance * Math.Max(Vectors.Norm(step), point.Distance / 2));

    public bool HasFailureNear() => Unusable().Count(point => point.Distance <= 10 * state.Radius) > 1;

    private IEnumerable<Neighbour> Unusable() => failed.Concat(valued.Take(Count).Where(point => point.IsOutlier));

    private void Locate(Neighbour neighbour)
    {
        state.Frame.ToStep(state.Centre.Point, neighbour.Sample.Point, neighbour.Step);
        neighbour.Distance = Vectors.Norm(neighbour.Step);
        neighbour.Rise = state.Merit.Of(neighbour.Sample) - state.Value;
    }

    private double Change(Sample sample) =>
        units?.Change(state.Centre, sample) ?? Math.Abs(sample.Value - state.Centre.Value);

    /// <summary>Outliers were judged in the last units, so that they have no part in the new ones.</summary>
    private void UpdateUnits()
    {
        if (units is null) return;
        var usable = valued.Take(Count).Where(point => !point.IsOutlier).ToList();
        units.Update(state.Centre, usable, state.Size);
        UnitDrift = usable is [.., var last] && Change(last.Sample) / last.Change is > 0 and < 1e100 and var drift
            ? drift
            : 1;
    }

    private void Trim(List<Neighbour> neighbours, int most)
    {
        neighbours.Sort(Nearest);
        while (neighbours.Count > most)
        {
            spare.Push(neighbours[^1]);
            neighbours.RemoveAt(neighbours.Count - 1);
        }
    }

    /// <summary>
    /// Outliers lie above a wide gap in the sorted rises, once these are divided by what distance explains.
    /// </summary>
    private void MarkOutliers()
    {
        var sorted = steepness.AsSpan(0, Count);

        // Beside the rounding along a level valley, every real rise would pass for an outlier.
        double level = units is null ? 4 * state.Progress.Rounding : 0;
        for (int i = 0; i < Count; i++)
            sorted[i] = valued[i].Change <= level ? 0 : Steepness(valued[i].Change, valued[i].Distance);
        sorted.Sort();
        double limit = double.PositiveInfinity;
        for (int i = Count - 1; i > Count / 3 && sorted[i - 1] > 0; i--)
        {
            if (sorted[i] > OutlierGap * sorted[i - 1]) limit = OutlierGap * sorted[i - 1];
        }

        for (int i = 0; i < Count; i++)
            valued[i].IsOutlier = valued[i].Rise > 0 && Steepness(valued[i].Change, valued[i].Distance) >= limit;
        outlierSteepness = Count > 0 && sorted[^1] > 0 ? Math.Min(limit, OutlierGap * sorted[^1]) : limit;
    }

    private double Steepness(double rise, double distance) => rise / (distance * (state.Radius + distance));
}
