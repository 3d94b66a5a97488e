using System.Numerics;
using Dfo.Curvature.Factorizations;
using Dfo.Geometry;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace Dfo.Models;

/// <summary>
/// Lets the frame drift toward coordinates in which |H| is a multiple of the identity. The drift is slow, because a
/// metric learned quickly from a poorly determined Hessian steers the points so as to confirm its own errors.
/// </summary>
internal static class Metric
{
    /// <summary>Past this condition number, rounding in the frame would show in the points.</summary>
    private const double MostDistortion = 1e7;

    /// <summary>With many variables the drift is so slow that this many iterations share one decomposition.</summary>
    public static int Interval(int size) => Math.Max(1, size / 10);

    public static Frame Drift(Frame frame, double[][] hessian, double[] scale)
    {
        int size = frame.Size;
        double[] matrix = [.. hessian.SelectMany(row => row)], vectors = new double[size * size];
        var values = new Complex[size];
        if (size == 1 || !double.IsNormal(Vectors.Normalize(matrix))) return frame;
        ManagedLinearAlgebraProvider.Instance.EigenDecomp(true, size, matrix, vectors, values, new double[size * size]);

        // Eigenvalues far below the largest, or far from the mean, say no more than that they are extreme.
        double least = 1e-6 * values.Max(value => Math.Abs(value.Real)), limit = Math.Log(100);
        double rate = Interval(size) * Math.Min(0.025, 5.0 / (size * size));
        double[] logs = Centred(values.Select(value => Math.Log(Math.Max(Math.Abs(value.Real), least))));
        logs = Centred(logs.Select(log => -rate * Math.Clamp(log, -limit, limit)));
        double[][] forward = Rows.Create(size, size), backward = Rows.Create(size, size);
        for (int k = 0; k < size; k++)
        {
            var vector = vectors.AsSpan(k * size, size);
            double stretch = Math.Exp(logs[k]);
            for (int i = 0; i < size; i++)
            {
                Rows.AddTo(forward[i], vector[i] * stretch, vector);
                Rows.AddTo(backward[i], vector[i] / stretch, vector);
            }
        }

        var drifted = frame.Mixed(forward, backward);
        double distortion = Distortion(drifted, scale);
        return distortion > MostDistortion * Math.Sqrt(size) && distortion > Distortion(frame, scale) ? frame : drifted;
    }

    private static double[] Centred(IEnumerable<double> values) =>
        values.ToArray() is var all && all.Average() is var mean ? Array.ConvertAll(all, value => value - mean) : [];

    /// <summary>The frame's condition number in the Frobenius norm, relative to the scale.</summary>
    private static double Distortion(Frame frame, double[] scale)
    {
        var plain = frame.Stretched(Array.ConvertAll(scale, size => 1 / size));
        return Math.Sqrt(plain.Axes.Sum(axis => Rows.Dot(axis, axis)) * plain.Duals.Sum(dual => Rows.Dot(dual, dual)));
    }
}
