using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Geometry;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.DirectSearch.Ridges;

/// <summary>
/// The gradient of the smooth piece beside a point, from differences so short that they stay on that piece.
/// </summary>
internal sealed class PieceGradient(SearchState state)
{
    /// <summary>Steps end on ridges, so the differences begin this many of their lengths away.</summary>
    private const double Aside = 30;

    /// <summary>The share of its slope by which a plane must miss to have crossed a ridge.</summary>
    private const double Crossed = 1e-4;

    private int measured;

    /// <summary>Null if a value is missing.</summary>
    /// <param name="point">Where to measure.</param>
    /// <param name="heading">The displacement that led there. The piece beyond a ridge is the new one.</param>
    /// <param name="length">Of each difference, in scales.</param>
    /// <param name="isOnRidge">Whether the point may lie on a ridge.</param>
    public async ValueTask<Cut?> MeasureAsync(double[] point, double[] heading, double length, bool isOnRidge)
    {
        var frame = new AxisLines(state).Frame;
        var steps = new FeasibleSteps(frame);
        int n = frame.Size;
        if (isOnRidge)
        {
            double[] direction = [.. frame.Duals.Select(dual => Rows.Dot(dual, heading))];
            Vectors.Normalize(direction);
            Vectors.AddScaled(direction, 0.5, Vectors.Generic(n, ++measured));
            Vectors.Normalize(direction);
            point = frame.ToPoint(point, steps.Across(point, direction, 1, Aside * length));
        }

        double[][] ends = [.. Enumerable.Range(0, n).Select(
            k => frame.ToPoint(point, steps.Across(point, Vectors.Unit(n, k), 1, length)))];
        double[] values = await state.ValuesAsync([point, .. ends]);
        if (!Array.TrueForAll(values, double.IsFinite)) return null;

        double[][] moves = Rows.Create(n, n);
        for (int k = 0; k < n; k++) frame.ToStep(point, ends[k], moves[k]);
        var slopes = Matrix<double>.Build.DenseOfRowArrays(moves).PseudoInverse()
            * Vector<double>.Build.Dense(n, k => values[k + 1] - values[0]);
        double[] gradient = new double[point.Length];
        Rows.Combine(frame.Duals, [.. slopes], gradient);
        return Array.TrueForAll(gradient, double.IsFinite) ? new(point, values[0], gradient) : null;
    }

    /// <summary>
    /// Whether a plane also predicts a point behind its differences. If some of them crossed a ridge, it does not, and
    /// its slope belongs to no piece.
    /// </summary>
    public async ValueTask<bool> IsSoundAsync(Cut cut, double length, double noise)
    {
        var frame = new AxisLines(state).Frame;
        double[] behind = [.. Enumerable.Repeat(1 / Math.Sqrt(frame.Size), frame.Size)];
        double[] point = frame.ToPoint(cut.Point, new FeasibleSteps(frame).Across(cut.Point, behind, -1, length));
        double slope = Vectors.Norm([.. frame.Axes.Select(axis => Rows.Dot(axis, cut.Gradient))]);
        double curvature = 100 * state.Progress.Range * length * length;
        return Math.Abs(await state.ValueAsync(point) - cut.At(point))
            <= (Crossed * slope * length) + curvature + (4 * frame.Size * noise);
    }
}
