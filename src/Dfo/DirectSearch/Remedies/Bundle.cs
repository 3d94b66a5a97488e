using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.DirectSearch.Iteration;
using Dfo.Geometry;

namespace Dfo.DirectSearch.Remedies;

/// <summary>
/// The maximum of some tangent planes, which is a model that has its kinks where the objective has them.
/// </summary>
internal static class Bundle
{
    /// <summary>
    /// The step that minimizes that maximum plus half its squared length, the maximum's fall, and the planes on which
    /// the step ends.
    /// </summary>
    /// <param name="planes">At least one.</param>
    /// <param name="at">Where the step begins.</param>
    /// <param name="frame">Its metric stands for the curvature.</param>
    /// <param name="distrust">What a plane from one scale away is lowered by.</param>
    public static (double[] Step, double Fall, TangentPlane[] Holding) Step(
        List<TangentPlane> planes, Position at, Frame frame, double distrust)
    {
        var (n, centre, scale) = (frame.Size, at.Centre.Point, at.Scale);
        double[][] slopes = [.. planes.Select(plane => Frame.Product(frame.Axes, plane.Gradient))];
        double[] gaps = [.. planes.Select(plane => Math.Abs(at.Value - plane.At(centre))
            + (distrust * Math.Pow(Frame.Length(Frame.Difference(plane.Point, centre), scale), 2)))];
        int nearest = Array.IndexOf(gaps, gaps.Min());
        double unit = Vectors.Norm(slopes[nearest]);
        if (!double.IsNormal(unit)) return (new double[n], 0, [planes[nearest]]);

        // The unknowns are the step and the maximum's height, both in units of the nearest plane's slope.
        List<Halfspace> constraints =
        [
            .. frame.Halfspaces(centre, 2 * unit, unit)
            .Select(limit => new Halfspace([.. limit.Normal, 0], limit.Limit)),
            .. slopes.Select((slope, j) =>
                new Halfspace([.. Vectors.Scaled(slope, 1 / unit), -1], (gaps[j] - gaps[nearest]) / unit / unit, -1)),
        ];
        var hessian = DenseBlock.Identity(n + 1);
        hessian[n, n] = 0;
        double[] solution = ActiveSetMethod.Descend(
            new ScaledProblem(hessian, Vectors.Unit(n + 1, n), constraints, new double[n + 1])).Solution.X!;
        if (!Array.TrueForAll(solution, double.IsFinite)) return (new double[n], 0, [planes[nearest]]);
        double[] step = Vectors.Scaled(solution[..n], unit);
        double fall = -solution[n] * unit * unit, slack = (1.01 * fall) + (1e-6 * unit * Vectors.Norm(step));
        return (step, fall, [.. planes.Where((_, j) => gaps[j] - gaps[nearest] - Rows.Dot(slopes[j], step) <= slack)]);
    }
}
