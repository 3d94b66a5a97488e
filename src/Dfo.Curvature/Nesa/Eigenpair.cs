using System.Numerics.Tensors;
using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Nesa;

/// <summary>A direction and the curvature along it.</summary>
internal sealed record Eigenpair(double Value, double[] Vector)
{
    /// <summary>The lowest eigenvalue of a symmetric matrix, with a unit eigenvector whose largest entry is positive.</summary>
    public static Eigenpair Lowest(DenseBlock matrix)
    {
        var spectrum = Spectrum.Of(matrix);
        double[] vector = spectrum.LowestVector();
        if (TensorPrimitives.MaxMagnitude<double>(vector) < 0) Vectors.Scale(vector, -1);
        return new Eigenpair(spectrum.Values[0], vector);
    }
}
