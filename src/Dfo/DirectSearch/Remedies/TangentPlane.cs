using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Iteration;
using Dfo.Geometry;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.DirectSearch.Remedies;

/// <summary>
/// The tangent plane of one smooth piece: a point, the merit there, and the gradient by the variables.
/// </summary>
internal sealed record TangentPlane(double[] Point, double Value, double[] Gradient)
{
    public double At(double[] point) => Value + Rows.Dot(Gradient, Frame.Difference(point, Point));

    /// <summary>
    /// Measures a plane by differences so short that they stay on one piece; null if a value is missing.
    /// </summary>
    /// <param name="at">The search's position.</param>
    /// <param name="point">
    /// Where a step ended. That is often on a kink, so the differences begin a little aside.
    /// </param>
    /// <param name="seed">For the direction aside, which is mostly onward: the piece beyond is the new one.</param>
    public static async ValueTask<TangentPlane?> MeasureAsync(Position at, double[] point, int seed)
    {
        var (frame, length) = (at.Axes, Difference(at));
        double[] direction = frame.Step(at.Centre.Point, point);
        Vectors.Normalize(direction);
        Vectors.AddScaled(direction, 0.5, Vectors.Generic(frame.Size, seed));
        Vectors.Normalize(direction);
        point = frame.Point(point, frame.Across(point, direction, 30 * length));
        double[][] ends = [.. Enumerable.Range(0, frame.Size).Select(
            k => frame.Point(point, frame.Across(point, Vectors.Unit(frame.Size, k), length)))];
        double[] values = Array.ConvertAll(await at.Evaluator.SamplesAsync([point, .. ends]), at.Merit.Of);
        if (!Array.TrueForAll(values, double.IsFinite)) return null;
        var slopes = Matrix<double>.Build.DenseOfRowArrays(ends.Select(end => frame.Step(point, end))).PseudoInverse()
            * Vector<double>.Build.Dense(frame.Size, k => values[k + 1] - values[0]);
        double[] gradient = frame.Combination(frame.Duals, [.. slopes]);
        return Array.TrueForAll(gradient, double.IsFinite) ? new(point, values[0], gradient) : null;
    }

    /// <summary>
    /// Whether the plane also predicts a point behind its differences. If some of them crossed a kink, it does not, and
    /// its slope belongs to no piece.
    /// </summary>
    public async ValueTask<bool> IsSoundAsync(Position at)
    {
        var (frame, length) = (at.Axes, Difference(at));
        double[] diagonal = [.. Enumerable.Repeat(1 / Math.Sqrt(frame.Size), frame.Size)];
        double[] behind = frame.Point(Point, frame.Across(Point, diagonal, -length));
        double slope = Vectors.Norm(Frame.Product(frame.Axes, Gradient));
        return Math.Abs(at.Merit.Of(await at.Evaluator.SampleAsync(behind)) - At(behind))
            <= (1e-4 * slope * length) + (100 * at.Range * length * length) + (4 * frame.Size * at.Precision.Error);
    }

    /// <summary>
    /// The length, in scales, at which a piece's curvature and the noise spoil a difference equally. A steep ridge
    /// makes the scales tiny, and the variables' own rounding then sets the limit.
    /// </summary>
    private static double Difference(Position at)
    {
        double size = at.Centre.Point.Zip(at.Scale, (x, scale) => Math.Abs(x) / scale).Max();
        return Math.Clamp(0.03 * Math.Sqrt(at.Precision.Error / at.Range), 1e-8 * Math.Clamp(size, 3, 1e4), 1e-2);
    }
}
