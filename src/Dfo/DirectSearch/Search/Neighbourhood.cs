using Dfo.Curvature.Factorizations;
using Dfo.Evaluation;

namespace Dfo.DirectSearch.Search;

/// <summary>A known point as seen from the centre.</summary>
internal sealed class Neighbour(int size)
{
    public Sample Sample { get; set; } = null!;

    /// <summary>The way there, in the frame's coordinates.</summary>
    public double[] Step { get; } = new double[size];

    public double Distance { get; set; }

    /// <summary>Its value less the centre's.</summary>
    public double Rise { get; set; }

    /// <summary>Whether its value is so far above the others' that it says nothing about them, as a penalty does.</summary>
    public bool IsOutlier { get; set; }
}

/// <summary>
/// The known points nearest the centre. It keeps a bounded pool and takes in only new points, so an iteration's cost
/// does not grow with the length of the run.
/// </summary>
internal sealed class Neighbourhood(Gateway gateway, Position position, int capacity)
{
    private static readonly Comparison<Neighbour> Nearest = (a, b) => a.Distance.CompareTo(b.Distance);

    private readonly double outlierGap = Tune.G("gap", 1e3);
    private readonly List<Neighbour> valued = [];
    private readonly List<Neighbour> failed = [];
    private readonly Stack<Neighbour> spare = [];
    private readonly double[] steepness = new double[capacity];
    private Neighbour? centre;
    private int seen;

    /// <summary>The number of points for the fit, the centre not counted.</summary>
    public int Count => Math.Min(capacity, valued.Count);

    public List<Neighbour> Failed => failed;

    /// <summary>The points for the fit, nearest first.</summary>
    public Neighbour this[int index] => valued[index];

    public void Update()
    {
        if (centre is not null) valued.Add(centre);
        centre = null;
        foreach (var neighbour in valued) Locate(neighbour);
        foreach (var neighbour in failed) Locate(neighbour);
        for (; seen < gateway.Samples.Count; seen++)
        {
            var neighbour = spare.Count > 0 ? spare.Pop() : new Neighbour(position.Size);
            neighbour.Sample = gateway.Samples[seen];
            Locate(neighbour);
            (neighbour.Sample.Failed ? failed : valued).Add(neighbour);
            if (valued.Count > 3 * capacity) Trim(valued, 3 * capacity / 2);
        }

        Trim(valued, 3 * capacity / 2);
        Trim(failed, 4 * position.Size);
        int index = valued.FindIndex(neighbour => ReferenceEquals(neighbour.Sample, position.Centre));
        centre = valued[index];
        valued.RemoveAt(index);
        valued.RemoveAll(neighbour => neighbour.Distance == 0);
        MarkOutliers();
    }

    private void Locate(Neighbour neighbour)
    {
        position.Frame.ToStep(position.Centre.Point, neighbour.Sample.Point, neighbour.Step);
        neighbour.Distance = Vectors.Norm(neighbour.Step);
        neighbour.Rise = neighbour.Sample.Value - position.Centre.Value;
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

    /// <summary>Outliers lie above a wide gap in the sorted rises, once these are divided by what distance explains.</summary>
    private void MarkOutliers()
    {
        var sorted = steepness.AsSpan(0, Count);
        for (int i = 0; i < Count; i++) sorted[i] = Steepness(valued[i]);
        sorted.Sort();
        double limit = double.PositiveInfinity;
        for (int i = Count - 1; i > Count / Tune.G("gapq", 3) && sorted[i - 1] > 0; i--)
        {
            if (sorted[i] > outlierGap * sorted[i - 1]) limit = sorted[i];
        }

        for (int i = 0; i < Count; i++) valued[i].IsOutlier = Steepness(valued[i]) >= limit;
    }

    private double Steepness(Neighbour neighbour) => neighbour.Rise / (neighbour.Distance * (position.Radius + neighbour.Distance));
}
