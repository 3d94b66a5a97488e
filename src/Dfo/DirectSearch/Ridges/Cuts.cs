using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.DirectSearch.Geometry;

namespace Dfo.DirectSearch.Ridges;

/// <summary>
/// The tangent plane of one smooth piece: a point, the merit there, and the gradient by the variables.
/// </summary>
internal sealed record Cut(double[] Point, double Value, double[] Gradient)
{
    public double At(double[] point) => Value + Rows.Dot(Gradient, [.. point.Zip(Point, (a, b) => a - b)]);
}

/// <summary>
/// The last few tangent planes. Their maximum is a model that has the ridges where the objective has them.
/// </summary>
internal sealed class Cuts(int most)
{
    private readonly List<Cut> cuts = [];

    /// <summary>The planes on which the last step ended.</summary>
    public IReadOnlyList<Cut> Holding { get; private set; } = [];

    /// <summary>Drops a plane, unless it is the only one.</summary>
    public bool Remove(Cut cut) => cuts.Count > 1 && cuts.Remove(cut);

    public void Add(Cut cut)
    {
        if (cuts.Count == most) cuts.RemoveAt(0);
        cuts.Add(cut);
    }

    /// <summary>
    /// The step in a frame that minimizes that maximum plus half its squared length, and the fall of the maximum.
    /// </summary>
    /// <param name="frame">Its metric stands for the curvature.</param>
    /// <param name="centre">Where the step begins.</param>
    /// <param name="value">The merit there.</param>
    /// <param name="distrust">What a plane is lowered by for lying so far from the centre, given its point.</param>
    public (double[] Step, double Fall) Step(
        Frame frame, double[] centre, double value, Func<double[], double> distrust)
    {
        int n = frame.Size;
        double[][] slopes = [.. cuts.Select(cut => frame.Axes.Select(axis => Rows.Dot(axis, cut.Gradient)).ToArray())];
        double[] gaps = [.. cuts.Select(cut => distrust(cut.Point) + Math.Abs(value - cut.At(centre)))];
        int nearest = Array.IndexOf(gaps, gaps.Min());
        double unit = Vectors.Norm(slopes[nearest]);
        Holding = [cuts[nearest]];
        if (!double.IsNormal(unit)) return (new double[n], 0);

        // The unknowns are the step and the maximum's height, both in units of the nearest plane's slope.
        var walls = new Walls(n);
        frame.FindWalls(centre, 2 * unit, walls);
        List<Halfspace> constraints =
        [
            .. Enumerable.Range(0, walls.Count).Select(
                wall => new Halfspace([.. walls.Normal(wall), 0], walls.Slack(wall) / unit, -1)),
            .. slopes.Select((slope, j) =>
                new Halfspace([.. Vectors.Scaled(slope, 1 / unit), -1], (gaps[j] - gaps[nearest]) / unit / unit, -1)),
        ];
        var hessian = DenseBlock.Identity(n + 1);
        hessian[n, n] = 0;
        double[] solution = ActiveSetMethod.Descend(
            new ScaledProblem(hessian, Vectors.Unit(n + 1, n), constraints, new double[n + 1])).Solution.X!;
        if (!Array.TrueForAll(solution, double.IsFinite)) return (new double[n], 0);
        double[] step = Vectors.Scaled(solution[..n], unit);
        double fall = -solution[n] * unit * unit, slack = 1e-6 * unit * Vectors.Norm(step);
        Holding =
            [.. cuts.Where((_, j) => gaps[j] - gaps[nearest] - Rows.Dot(slopes[j], step) <= (1.01 * fall) + slack)];
        return (step, fall);
    }
}
