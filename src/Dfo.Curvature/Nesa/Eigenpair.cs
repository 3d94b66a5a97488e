using System.Numerics.Tensors;
using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Nesa;

/// <summary>A direction and the curvature along it.</summary>
internal sealed record Eigenpair(double Value, double[] Vector)
{
    /// <summary>Up to this order the whole spectrum is cheap, and it keeps an eigenvector's zeros exact.</summary>
    private const int MostForWholeSpectrum = 64;

    /// <summary>
    /// The lowest eigenvalue of a symmetric matrix, with a unit eigenvector whose largest entry is positive.
    /// </summary>
    public static Eigenpair Lowest(DenseBlock matrix)
    {
        bool isLarge = matrix.Rows > MostForWholeSpectrum && double.IsNormal(matrix.SymmetricNormBound());
        var lowest = isLarge ? new Tridiagonal(matrix).Lowest() : FirstOf(Spectrum.Of(matrix));
        if (TensorPrimitives.MaxMagnitude<double>(lowest.Vector) < 0) Vectors.Scale(lowest.Vector, -1);
        return lowest;
    }

    private static Eigenpair FirstOf(Spectrum spectrum) => new(spectrum.Values[0], spectrum.LowestVector());
}
