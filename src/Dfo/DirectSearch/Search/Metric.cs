using System.Numerics;
using Dfo.Curvature.Factorizations;
using Dfo.DirectSearch.Geometry;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace Dfo.DirectSearch.Search;

/// <summary>
/// Lets the frame drift toward coordinates in which |H| is a multiple of the identity. The drift is slow, because a
/// metric learned quickly from a poorly determined Hessian steers the points so as to confirm its own errors.
/// </summary>
internal sealed class Metric(Frame frame, double[] scale, HessianMemory? memory)
{
    // Past this, rounding in the frame would show in the points.
    private const double MostDistortion = 1e7;

    // Eigenvalues this far from the mean, or below this share of the largest, say no more than that they are extreme.
    private const double MostRatio = 100;
    private const double LeastShare = 1e-6;

    private readonly int size = frame.Size;
    private readonly double rate = Math.Min(0.025, 5.0 / (frame.Size * frame.Size));
    private readonly double[] matrix = new double[frame.Size * frame.Size];
    private readonly double[] vectors = new double[frame.Size * frame.Size];
    private readonly double[] unused = new double[frame.Size * frame.Size];
    private readonly Complex[] values = new Complex[frame.Size];
    private readonly double[] stretches = new double[frame.Size];
    private readonly double[][] forward = Rows.Create(frame.Size, frame.Size);
    private readonly double[][] backward = Rows.Create(frame.Size, frame.Size);
    private int calls;

    public void Learn(double[][] hessian)
    {
        // With many variables the drift per iteration is so small that several can share one eigen-decomposition.
        int interval = Math.Max(1, size / 10);
        if (size == 1 || ++calls % interval != 0 || !Decompose(hessian)) return;

        double largest = Math.Max(Math.Abs(values[0].Real), Math.Abs(values[^1].Real)), limit = Math.Log(MostRatio);
        for (int k = 0; k < size; k++)
            stretches[k] = Math.Log(Math.Max(Math.Abs(values[k].Real), LeastShare * largest));
        double mean = stretches.Average();
        for (int k = 0; k < size; k++) stretches[k] = -rate * interval * Math.Clamp(stretches[k] - mean, -limit, limit);
        mean = stretches.Average();
        for (int k = 0; k < size; k++) stretches[k] = Math.Exp(stretches[k] - mean);

        Compose();
        double before = Distortion();
        frame.Transform(forward, backward);
        if (Distortion() > Math.Max(before, MostDistortion * Math.Sqrt(size))) frame.Transform(backward, forward);
        else memory?.Transform(forward);
    }

    private bool Decompose(double[][] hessian)
    {
        for (int k = 0; k < size; k++) hessian[k].CopyTo(matrix, k * size);
        if (!double.IsNormal(Vectors.Normalize(matrix))) return false;
        ManagedLinearAlgebraProvider.Instance.EigenDecomp(true, size, matrix, vectors, values, unused);
        return true;
    }

    private void Compose()
    {
        for (int i = 0; i < size; i++)
        {
            Array.Clear(forward[i]);
            Array.Clear(backward[i]);
            for (int k = 0; k < size; k++)
            {
                var vector = vectors.AsSpan(k * size, size);
                Rows.AddTo(forward[i], vector[i] * stretches[k], vector);
                Rows.AddTo(backward[i], vector[i] / stretches[k], vector);
            }
        }
    }

    /// <summary>The frame's condition number in the Frobenius norm, relative to the scale.</summary>
    private double Distortion()
    {
        double axes = 0, duals = 0;
        for (int k = 0; k < size; k++)
        {
            for (int i = 0; i < scale.Length; i++)
            {
                double axis = frame.Axes[k][i] / scale[i], dual = frame.Duals[k][i] * scale[i];
                axes += axis * axis;
                duals += dual * dual;
            }
        }

        return Math.Sqrt(axes * duals);
    }
}
