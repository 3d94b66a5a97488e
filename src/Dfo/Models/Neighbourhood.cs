using System.Collections;
using Dfo.Curvature.Factorizations;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.Models;

/// <summary>A known point as seen from the centre.</summary>
/// <param name="Sample">The point.</param>
/// <param name="Step">The way there, in the frame's coordinates.</param>
/// <param name="Rise">Its merit less the centre's.</param>
internal sealed record Neighbour(Sample Sample, double[] Step, double Rise)
{
    public double Distance { get; } = Vectors.Norm(Step);

    /// <summary>How much its outputs differ from the centre's, in typical changes.</summary>
    public double Change { get; set; }

    /// <summary>Whether it is so far above the others that it says nothing about them, as a penalty does.</summary>
    public bool IsOutlier { get; set; }
}

/// <summary>
/// The points for a fit, nearest first and without the centre. It keeps a bounded pool and takes in only new points, so
/// an iteration's cost does not grow with the length of the run.
/// </summary>
internal sealed class Neighbourhood(Problem problem, YesNoOutputs yesNo, int capacity) : IReadOnlyList<Neighbour>
{
    private const double OutlierGap = 1e3;

    private readonly OutputUnits units = new(problem.Goal, yesNo);
    private List<Neighbour> valued = [];
    private List<Sample> pool = [];
    private int seen, forgotten, seenAtRestart;
    private double outlierSteepness, radius;

    public int Count => Math.Min(capacity, valued.Count);

    /// <summary>A typical change of each output.</summary>
    public double[] Units => units.Units;

    /// <summary>A change in the new units over the same in the last ones, in which neighbours state theirs.</summary>
    public double UnitDrift { get; private set; } = 1;

    /// <summary>The height of a jump near the centre, beyond which points are outliers; infinite if none.</summary>
    public double JumpHeight { get; private set; } = double.PositiveInfinity;

    public Jump Jump { get; } = new();

    public List<Neighbour> Failed { get; private set; } = [];

    /// <summary>The nearby points that gave no value, or an enormous one.</summary>
    public IEnumerable<Neighbour> Unusable => Failed.Concat(this.Where(point => point.IsOutlier));

    public IEnumerable<Neighbour> Usable => this.Where(point => !point.IsOutlier);

    public Neighbour this[int index] => valued[index];

    /// <param name="samples">All known points, of which the earlier ones have been seen.</param>
    /// <param name="region">Where to look from.</param>
    /// <param name="merit">What a rise is measured in.</param>
    /// <param name="rounding">A rise up to this is level.</param>
    public void Update(IReadOnlyList<Sample> samples, TrustRegion region, Merit merit, double rounding)
    {
        var centre = region.Centre;
        var all = pool.ConvertAll(Locate);
        for (radius = region.Radius; seen < samples.Count; seen++)
        {
            var point = Locate(samples[seen]);
            if (seen >= seenAtRestart || point.Distance >= radius / 4 || point.Distance == 0) all.Add(point);
        }

        all = [.. all.OrderBy(point => point.Distance)];
        valued = [.. all.Where(point => !point.Sample.Failed).Take(3 * capacity / 2)];
        Failed = [.. all.Where(point => point.Sample.Failed).Take(4 * region.Size)];
        pool = [.. valued.Concat(Failed).Select(point => point.Sample)];
        valued.RemoveAll(point => point.Distance == 0 && point.Sample.Value == centre.Value);
        if (!Units.ContainsAnyExcept(0)) units.Update(centre, this, region.Size);
        foreach (var point in this) point.Change = units.Change(centre, point.Sample);
        MarkOutliers(rounding);
        if (problem.Uses(Part.Jumps)) JumpHeight = Jump.Height(this, centre.Value, region.Size);
        foreach (var point in this) point.IsOutlier |= point.Sample.Value - centre.Value > JumpHeight / 2;

        // Outliers were judged in the last units, so that they have no part in the new ones.
        var usable = Usable.ToList();
        units.Update(centre, usable, region.Size);
        UnitDrift =
            usable is [.., var last] && units.Change(centre, last.Sample) / last.Change is > 0 and < 1e100 and var drift
            ? drift
            : 1;

        Neighbour Locate(Sample sample) =>
            new(sample, region.Frame.Step(centre.Point, sample.Point), merit.Rise(centre, sample));
    }

    /// <summary>Takes in all points again, since some have been drawn again.</summary>
    public void Reload() => (pool, seen) = ([], forgotten);

    /// <summary>The same, but for the cluster around the centre, which would crowd out those that matter now.</summary>
    public void Restart(int known) => (pool, seen, seenAtRestart) = ([], forgotten, known);

    /// <summary>Drops all points so far. At scales that differ by decades they would only swamp the new ones.</summary>
    public void Forget(int known) => (pool, seen, forgotten) = ([], known, known);

    /// <summary>The largest rise among the nearest few points, or the first there is beyond them.</summary>
    public double TypicalRise(int few) =>
        Usable.Where((point, i) => i < few).Concat(Usable.Where(point => point.Rise != 0).Take(1))
            .Select(point => Math.Abs(point.Rise)).DefaultIfEmpty().Max();

    public double LargestRise(double distance) =>
        Usable.TakeWhile(point => point.Distance <= distance).Select(point => Math.Abs(point.Rise)).DefaultIfEmpty()
            .Max();

    public bool WouldBeOutlier(Sample centre, Sample sample, double distance) =>
        sample.Value - centre.Value > JumpHeight / 2
        || Steepness(units.Change(centre, sample), distance) >= outlierSteepness * UnitDrift;

    public IEnumerator<Neighbour> GetEnumerator() => valued.Take(Count).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Outliers lie above a wide gap in the sorted changes, each divided by what distance explains.</summary>
    private void MarkOutliers(double rounding)
    {
        // Beside the rounding along a level valley, every real rise would pass for an outlier.
        double[] sorted = [.. this.Select(point =>
            Math.Abs(point.Rise) <= 4 * rounding ? 0 : Steepness(point.Change, point.Distance)).Order()];
        double limit = double.PositiveInfinity;
        for (int i = Count - 1; i > Count / 3 && sorted[i - 1] > 0; i--)
        {
            if (sorted[i] > OutlierGap * sorted[i - 1]) limit = OutlierGap * sorted[i - 1];
        }

        foreach (var point in this)
            point.IsOutlier = point.Rise > 0 && Steepness(point.Change, point.Distance) >= limit;
        outlierSteepness = sorted is [.., > 0] ? Math.Min(limit, OutlierGap * sorted[^1]) : limit;
    }

    private double Steepness(double change, double distance) =>
        distance == 0 ? 0 : change / (distance * (radius + distance));
}
