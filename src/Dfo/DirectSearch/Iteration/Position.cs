using Dfo.Curvature.Factorizations;
using Dfo.Geometry;
using Dfo.Goals;
using Dfo.Models;
using Dfo.Spaces;
using Dfo.Trials;

namespace Dfo.DirectSearch.Iteration;

/// <summary>
/// Where a local search stands, and what it measures by. It is immutable: a step or a remedy returns the next position,
/// and only the search's loop moves there.
/// </summary>
internal sealed record Position(Evaluator Evaluator, TrustRegion Region, Scales Scales, Merit Merit, ErrorModel Errors)
{
    public const double FirstRadius = 0.5;

    /// <summary>The first point with a believable value, from which progress is measured.</summary>
    public Sample First { get; init; } = Region.Centre;

    /// <summary>The typical effect of the first steps.</summary>
    public double FirstChange { get; init; }

    public Problem Problem => Evaluator.Problem;

    public Goal Goal => Problem.Goal;

    public Sample Centre => Region.Centre;

    public Frame Frame => Region.Frame;

    public double Radius => Region.Radius;

    public int Size => Region.Size;

    /// <summary>The centre's merit.</summary>
    public double Value => Merit.Of(Centre);

    /// <summary>Each variable's scale near the centre.</summary>
    public double[] Scale => Scales.Near(Centre.Point);

    /// <summary>The radius in units of those scales, which may have changed since the frame was built.</summary>
    public double Extent => Radius * Math.Max(1, Scales.Current.Zip(Scale, (built, local) => built / local).Max() / 10);

    /// <summary>The continuous variables' own directions at their scales, whatever metric has been learned.</summary>
    public Frame Axes => Frame.Of(Region.ContinuousRegion, Scale);

    public double FirstSize => Math.Max(1, Math.Abs(First.Value));

    /// <summary>How far the merit has fallen or, if the start was good, a share of the first steps' effect.</summary>
    public double Range => Math.Max(Fall, Math.Min(1e-3 * FirstChange, FirstSize));

    /// <summary>
    /// A rise that no short step should cause, if the scales are fair. From a value of 0, the first steps' effect may
    /// be mere rounding.
    /// </summary>
    public double LargeChange =>
        0.3 * Math.Max(Fall, First.Value == 0 || FirstChange == 0 ? FirstSize : Math.Min(FirstChange, FirstSize));

    /// <summary>The merit's rounding. One that began at 0 and has barely dipped is what larger terms left.</summary>
    public double Rounding => 4 * Roundoff.Epsilon * (Math.Min(1, FirstChange) is var terms && Value < 0
        && Math.Max(-Value, Math.Abs(First.Value)) < 100 * Roundoff.Epsilon * terms ? terms : Math.Abs(Value));

    public Precision Precision => new(
        Math.Max(Rounding, Errors.Rounding),
        Errors.Noise,
        Math.Max(Problem.Options.Tolerance ?? 0, Errors.Printed),
        Value,
        Range)
    { IsNoiseKnown = Errors.IsCurrent || Errors.Printed > 0 };

    /// <summary>What this search would report: its lowest feasible point, or else its least infeasible.</summary>
    public Sample Result => Goal.IsConstrained
        ? Incumbent.Of(Merit.Tolerances, Evaluator.Visited)!
        : Improved().Centre;

    public bool IsConstant => Evaluator.Visited is [var one, ..] all && all.Any(sample => sample != one)
        && all.All(sample => sample.Value == one.Value && sample.Rows.SequenceEqual(one.Rows));

    /// <summary>
    /// Under constraints the objective may have had to rise, and the penalty stands for a large move.
    /// </summary>
    private double Fall => Math.Max(Math.Abs(First.Value - Centre.Value), Merit.Penalty);

    /// <summary>How many of the visited points have been compared with the centre.</summary>
    private int Compared { get; init; }

    /// <summary>The position at a start that has not been evaluated yet, in the searched variables.</summary>
    public static Position Of(Evaluator evaluator, double[] start, double[] scale, double radius)
    {
        var (problem, variables) = (evaluator.Problem, evaluator.Problem.Variables);
        var unknown = new Sample(start, double.NaN, variables.ToUser(start));
        var region = new TrustRegion(variables, unknown, Frame.Of(variables.Region, scale), radius);
        return new(evaluator, region, new(problem, scale), new(evaluator.Tolerances), new(problem, new(problem)));
    }

    public Position In(Phase phase) => this with { Evaluator = Evaluator.In(phase) };

    public Position With(double radius) => this with { Region = Region with { Radius = radius } };

    public Position With(Frame frame) => this with { Region = Region with { Frame = frame } };

    /// <summary>The position at a point, whatever its merit.</summary>
    public Position At(Sample centre) =>
        this with { Region = Region with { Centre = centre }, Compared = Evaluator.Visited.Count };

    /// <summary>
    /// The position at the lowest merit among the centre and the points visited since. Older ones stay out of the race,
    /// or a change of penalty could throw the search back to a point far from feasible.
    /// </summary>
    public Position Improved()
    {
        var visited = Evaluator.Visited;
        var best = Centre.Failed && visited.Count > 0 ? visited[0] : Centre;
        if (Goal.IsConstrained && Merit.Penalty == 0) return At(best) with { Compared = Compared };
        for (int k = Compared; k < visited.Count; k++) best = Merit.Prefers(visited[k], best) ? visited[k] : best;
        return At(best);
    }

    /// <summary>The position with the errors that all known values show at its centre.</summary>
    public Position WithErrors(NoiseTable? table)
    {
        Errors.Outputs.Update(Evaluator.Samples);
        return this with { Errors = (Errors with { Table = table }).At(Centre, Merit) };
    }

    /// <summary>
    /// The position with new scales and a fresh frame. It is unchanged if there are none, or if rounding would then
    /// give the equalities another rank.
    /// </summary>
    public Position Rescaled(Dictionary<int, double> sizes, bool isMeasured) =>
        sizes.Count > 0 && Scales.With(sizes, isMeasured) is var scales
        && Frame.Of(Frame.Region, scales.Current) is var frame && frame.Size == Size
            ? With(frame) with { Scales = scales }
            : this;

    /// <summary>The position whose guessed scales have moved toward their variables' sizes.</summary>
    public Position Following() => Scales.Following(Centre.Point) is var scales
        && !scales.Current.SequenceEqual(Scales.Current)
            ? With(Frame.Stretched([.. scales.Current.Zip(Scales.Current, (a, b) => a / b)])) with { Scales = scales }
            : this with { Scales = scales };

    /// <summary>The least move of a variable that the user cares about, as it is searched; NaN if none.</summary>
    public double Resolution(int i) =>
        Problem.Resolution[i] / (Problem.Variables.Logarithmic[i] ? Centre.UserPoint[i] : 1);

    /// <summary>Whether no step of this length moves a continuous variable by its resolution.</summary>
    public bool IsBelowResolution(double length) =>
        Problem.Options.Resolution is not null && Enumerable.Range(0, Centre.Point.Length).All(i =>
            Problem.Variables.Lattice[i] is not null
            || (length * Vectors.Norm(Frame.Rates(i)) is var move && (move == 0 || move <= Resolution(i))));

    /// <summary>The stop if the objective seems to have no lower bound, judged at a point of this search.</summary>
    public Stop? RunAway(Sample best)
    {
        // While f has not even fallen by its own size, the unit of a variable may merely be enormous.
        double gain = First.Value - best.Value, far = gain > Math.Abs(First.Value) ? 1e12 : 1e24;
        return gain > 1e100 * FirstSize || best.Point.Where((x, i) =>
            double.IsInfinity(x > First.Point[i] ? Frame.Region.Upper[i] : Frame.Region.Lower[i])
            && Math.Abs(x - First.Point[i]) > far * Math.Max(Math.Max(1, Scales.Current[i]), Math.Abs(First.Point[i])))
            .Any() ? new(Cause.Unbounded, gain) : null;
    }

    /// <summary>
    /// What a move does, by which scales are judged: the rise of the objective or, where that is less, the change of a
    /// constraint, whose whole size counts for the given worth. NaN if the move gave no value.
    /// </summary>
    public double Effect(Sample from, Sample? to, double worth)
    {
        if (to is null or { Failed: true } || from.Failed) return double.NaN;
        double rise = to.Value - from.Value, moved = worth * Shift(from, to);
        return moved > Math.Abs(rise) ? moved : rise;
    }

    /// <summary>The largest change of a constraint, as a share of its size.</summary>
    public double Shift(Sample from, Sample? to) => (to?.Rows ?? [])
        .Select((value, row) => Math.Abs(value - from.Rows[row]) / Merit.Tolerances.Size(row)).DefaultIfEmpty().Max();
}
