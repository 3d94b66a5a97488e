using Dfo.DirectSearch.Geometry;
using Dfo.Spaces;

namespace Dfo.DirectSearch.Scaling;

/// <summary>
/// The size of a large change in each variable. Only this type changes one: the rest of its folder asks it to.
/// </summary>
internal sealed class Scales(Problem problem, TrustRegion trust, Frame frame, double[] scale)
{
    /// <summary>A variable has outgrown its scale once the two differ by this many powers of ten.</summary>
    private const double Outgrown = 2;

    /// <summary>Those that the user gave or that were measured, which do not follow the centre.</summary>
    private readonly bool[] isFixed = Array.ConvertAll(problem.Scale, given => !double.IsNaN(given));

    /// <summary>Those whose scale can change without turning the frame, and whose size says something.</summary>
    private readonly int[] following = [.. Enumerable.Range(0, scale.Length).Where(i =>
        !problem.Variables.Logarithmic[i] && problem.Variables.Lattice[i] is null
        && !problem.Variables.Region.Linear.Any(row => row.IsEquality && row.Row[i] != 0))];

    private double[]? first;

    /// <summary>The scales that the frame was built on.</summary>
    public double[] Current { get; } = scale;

    /// <summary>The effect of each variable's own first step: +∞ if it failed, NaN if there was none.</summary>
    public double[] FirstEffects { get; } = Array.ConvertAll(scale, _ => double.NaN);

    public bool IsGuessed(int variable) => double.IsNaN(problem.Scale[variable]);

    public double Width(int variable) =>
        problem.Variables.Region.Upper[variable] - problem.Variables.Region.Lower[variable] is > 0 and var width
            ? width
            : double.PositiveInfinity;

    /// <summary>The scale of one variable near the centre, which may be far from the start.</summary>
    public double Local(int i) => isFixed[i]
        ? Current[i]
        : Math.Min(Math.Max(Math.Abs(trust.Centre.Point[i]), Math.Min(Current[i], 1)), Width(i));

    public double[] Local() => [.. Enumerable.Range(0, Current.Length).Select(Local)];

    /// <summary>
    /// The radius in units of the local scale: what it amounts to if the scale has changed since the start.
    /// </summary>
    public double Extent()
    {
        double largest = 0;
        for (int i = 0; i < Current.Length; i++) largest = Math.Max(largest, Current[i] / Local(i));
        return trust.Radius * Math.Max(1, largest / 10);
    }

    /// <summary>
    /// The least move of a variable that the user cares about, in the searched variables; NaN if none is given.
    /// </summary>
    public double Resolution(int i) =>
        problem.Resolution[i] / (problem.Variables.Logarithmic[i] ? trust.Centre.UserPoint[i] : 1);

    /// <summary>Whether no step of this length moves a continuous variable by its resolution.</summary>
    public bool IsBelowResolution(double length) =>
        problem.Options.Resolution is not null && Enumerable.Range(0, Current.Length).All(i =>
        problem.Variables.Lattice[i] is not null
        || length * Math.Sqrt(frame.Axes.Sum(axis => axis[i] * axis[i])) is var move
        && (move == 0 || move <= Resolution(i)));

    /// <summary>
    /// The local scales, but for guesses that make one variable so stiff that it would hide the others.
    /// </summary>
    /// <param name="curvature">The second derivative along each variable.</param>
    /// <param name="largeChange">What a move of a fair scale may change the objective by.</param>
    public double[] ForCheck(Func<int, double> curvature, double largeChange) => [.. Local().Select((size, i) =>
        IsGuessed(i) && curvature(i) * size * size > 1e3 * largeChange
            ? Math.Max(1e-6 * size, Math.Sqrt(100 * largeChange / curvature(i)))
            : size)];

    /// <summary>
    /// Takes the scales that the variables have now: the local ones, but a variable that has become small keeps no more
    /// than makes its effect as large as the level, or than its own size.
    /// </summary>
    public void Rebalance(Func<int, double> curvature, double level) => Change(
        following.Where(IsGuessed).ToDictionary(i => i, i =>
            Math.Max(Math.Abs(trust.Centre.Point[i]), Math.Sqrt(level / Math.Abs(curvature(i)))) is > 0 and var size
                ? Math.Min(Math.Max(Local(i), Math.Abs(trust.Centre.Point[i])), size)
                : Local(i)),
        isMeasured: false);

    /// <summary>
    /// Takes the local scales, and says so, if a variable has ended up far from the size it started with.
    /// </summary>
    public bool AdoptLocal() =>
        Local().Zip(Current).Any(pair => Math.Abs(Math.Log10(pair.First / pair.Second)) >= Outgrown)
        && Change(Local().Index().Where(one => !isFixed[one.Index]).ToDictionary(), isMeasured: false);

    /// <summary>
    /// After a gain, each guessed scale moves toward its variable's size, in logarithm: a rate or an amplitude may have
    /// decades to go. It shrinks slowly and only so far, since the variable may merely be passing through 0.
    /// </summary>
    public void Follow()
    {
        const double Growth = 0.5, Floor = 0.3;
        double shrinkage = problem.Goal.IsFit ? 0.2 : 0;
        first ??= [.. Current];
        foreach (int i in following.Where(i => !isFixed[i]))
        {
            // A scale that was pooled with its neighbours' keeps that proportion.
            double start = Math.Abs(problem.Variables.Start[i]);
            double pooled = first[i] / start is > 0.2 and < 5 ? first[i] / start : 1;
            double size = Math.Max(pooled * Math.Abs(trust.Centre.Point[i]), Floor * first[i]);
            double ratio = Math.Min(size, Width(i)) / Current[i];
            double factor = Math.Pow(ratio, ratio > 1 ? Growth : shrinkage);
            frame.Stretch(i, factor);
            Current[i] *= factor;
        }
    }

    /// <summary>
    /// Sets these scales and starts the frame afresh. False if rounding in the equalities forbids that.
    /// </summary>
    /// <param name="sizes">The new scale of each variable that changes.</param>
    /// <param name="isMeasured">Whether they should hold wherever the centre goes.</param>
    public bool Change(Dictionary<int, double> sizes, bool isMeasured)
    {
        if (sizes.Count == 0 || !frame.TryReset([.. Current.Select((size, i) => sizes.GetValueOrDefault(i, size))]))
            return false;
        foreach (var (i, size) in sizes) (Current[i], isFixed[i]) = (size, isMeasured || !IsGuessed(i));
        first = null;
        return true;
    }
}
