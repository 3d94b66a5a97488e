using Dfo.Curvature;
using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Geometry;
using Dfo.Evaluation;

namespace Dfo.DirectSearch;

/// <summary>Where the search stands: its centre, its coordinates and its radius. All three steps share it.</summary>
internal sealed class Position
{
    public const double FirstRadius = 0.5;

    // In units of the start's size: far beyond any error in a guess of the scale.
    private const double RunAwayDistance = 1e12;
    private const double RunAwayDecrease = 1e100;

    // A first value this many times the size of the best one soon after is a penalty.
    private const double Penalty = 1e8;

    private readonly Gateway gateway;

    /// <summary>The scales that the user gave or that were measured; NaN for those that follow the centre.</summary>
    private readonly double[] fixedScale;
    private readonly double[][] flat;
    private readonly double[] slope;
    private Sample? firstValued;

    public Position(Problem problem, Gateway gateway, double[] scale)
    {
        this.gateway = gateway;
        fixedScale = [.. problem.Scale];
        FirstEffects = Array.ConvertAll(scale, _ => double.NaN);
        Region = problem.Variables.Region;
        Scale = scale;
        Frame = new Frame(Region, scale);
        Centre = new Sample(problem.Variables.Start, double.NaN, problem.UserStart);
        Walls = new Walls(Size);
        Solver = new TrustRegionStep(Size);
        flat = Rows.Create(Size, Size);
        slope = new double[Size];
    }

    public Polyhedron Region { get; }

    public Frame Frame { get; }

    /// <summary>The number of free directions.</summary>
    public int Size => Frame.Size;

    /// <summary>The size of a large change in each variable, as the start showed it.</summary>
    public double[] Scale { get; }

    /// <summary>The best point as of this iteration's beginning; the start until there is one.</summary>
    public Sample Centre { get; private set; }

    /// <summary>The trust region's radius, and the length of polls, in the frame's coordinates.</summary>
    public double Radius { get; set; } = FirstRadius;

    public Walls Walls { get; }

    public TrustRegionStep Solver { get; }

    /// <summary>The typical effect of the first steps.</summary>
    public double FirstChange { get; set; }

    /// <summary>The effect of each variable's own first step: +∞ if it failed, NaN if there was none.</summary>
    public double[] FirstEffects { get; }

    /// <summary>
    /// What a large change in the objective is: how far it has fallen or, if the start was already good, a share of the
    /// first steps' effect.
    /// </summary>
    public double Range => Math.Max(First.Value - Centre.Value, Math.Min(1e-3 * FirstChange, FirstSize));

    /// <summary>
    /// A rise that no short step should cause, if the scales are fair. From a value of 0, the first steps' effect may
    /// be mere rounding.
    /// </summary>
    public double LargeChange => 0.3 * Math.Max(
        First.Value - Centre.Value,
        First.Value == 0 || FirstChange == 0 ? FirstSize : Math.Min(FirstChange, FirstSize));

    private double FirstSize => Math.Max(1, Math.Abs(First.Value));

    private Sample First =>
        firstValued ??= gateway.Samples.First(sample => !sample.Failed && !IsPenalty(sample, gateway.Best!));

    public static bool IsPenalty(Sample sample, Sample best) =>
        sample.Value > Penalty * Math.Max(1, Math.Abs(best.Value));

    public void MoveToBest() => Centre = gateway.Best!;

    public double[] PointAt(ReadOnlySpan<double> step) => Frame.ToPoint(Centre.Point, step);

    /// <summary>The scale of one variable near the centre, which may be far from the start.</summary>
    public double LocalScale(int i) =>
        double.IsNaN(fixedScale[i])
            ? Math.Min(Math.Max(Math.Abs(Centre.Point[i]), Math.Min(Scale[i], 1)), Width(i))
            : fixedScale[i];

    public double[] LocalScale() => [.. Enumerable.Range(0, Scale.Length).Select(LocalScale)];

    /// <summary>
    /// The radius in units of the local scale: what it amounts to if the scale has changed since the start.
    /// </summary>
    public double Extent()
    {
        double largest = 0;
        for (int i = 0; i < Scale.Length; i++) largest = Math.Max(largest, Scale[i] / LocalScale(i));
        return Radius * Math.Max(1, largest / 10);
    }

    /// <summary>
    /// Starts the frame afresh, and says so, if a variable has ended up far from the size that it started with.
    /// </summary>
    public bool AdoptLocalScale()
    {
        double[] local = LocalScale();
        if (local.Zip(Scale).All(pair => Math.Abs(Math.Log10(pair.First / pair.Second)) < 2) || !Frame.TryReset(local))
            return false;
        local.CopyTo(Scale, 0);
        return true;
    }

    /// <summary>Starts the frame afresh with these variables' measured scales, if it can.</summary>
    public bool Rescale(Dictionary<int, double> measured)
    {
        double[] scale = [.. Scale.Select((size, i) => measured.GetValueOrDefault(i, size))];
        if (!Frame.TryReset(scale)) return false;
        foreach (var (i, size) in measured) Scale[i] = fixedScale[i] = size;
        Radius = FirstRadius;
        return true;
    }

    /// <summary>
    /// The feasible step of at most this length that goes furthest along sign·direction; returns how far.
    /// </summary>
    public double StepAlong(double[] from, double[] direction, double sign, double length, double[] step)
    {
        for (int k = 0; k < Size; k++) slope[k] = -sign * direction[k];
        Frame.FindWalls(from, length, Walls);
        if (Walls.Count > 0) Solver.Solve(flat, slope, length, Walls, step);
        else for (int k = 0; k < Size; k++) step[k] = -length * slope[k];
        return -Rows.Dot(step, slope);
    }

    /// <summary>The same, but with the other sign if the constraints leave that one over twice as much room.</summary>
    public double[] StepAcross(double[] from, double[] direction, double sign, double length)
    {
        double[] step = new double[Size];
        double reach = StepAlong(from, direction, sign, length, step);
        if (reach >= length / 2) return step;
        double[] opposite = new double[Size];
        return StepAlong(from, direction, -sign, length, opposite) > 2 * reach ? opposite : step;
    }

    /// <summary>The stop for an objective that seems to have no lower bound, if the best point shows that.</summary>
    public Stop? RunAway()
    {
        var best = gateway.Best!;
        double gain = First.Value - best.Value;
        bool hasRunAway = gain > RunAwayDecrease * FirstSize;

        // While f has not even fallen by its own size, the unit of a variable may merely be enormous.
        double distance = gain > Math.Abs(First.Value) ? RunAwayDistance : RunAwayDistance * RunAwayDistance;
        for (int i = 0; i < Scale.Length; i++)
        {
            bool isUnlimited = double.IsInfinity(best.Point[i] > First.Point[i] ? Region.Upper[i] : Region.Lower[i]);
            double size = Math.Max(Math.Max(1, Scale[i]), Math.Abs(First.Point[i]));
            hasRunAway |= isUnlimited && Math.Abs(best.Point[i] - First.Point[i]) > distance * size;
        }

        return hasRunAway
            ? Stop.Because(
                StopReason.Unbounded,
                $"The objective improved by {gain:G3} over steps that kept growing; bounds would hold it.")
            : null;
    }

    public double Width(int i) =>
        Region.Upper[i] > Region.Lower[i] ? Region.Upper[i] - Region.Lower[i] : double.PositiveInfinity;
}
