using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Factorizations;

/// <summary>A symmetric matrix's eigenvalues in ascending order, and its unit eigenvectors as columns.</summary>
internal sealed record Spectrum(double[] Values, DenseBlock Eigenvectors)
{
    /// <summary>Decomposes a finite symmetric matrix, which may be empty.</summary>
    public static Spectrum Of(DenseBlock matrix)
    {
        if (matrix.Rows == 0) return new Spectrum([], matrix);

        // Math.NET's iteration squares entries, so it gets a matrix of norm about 1.
        double norm = matrix.SymmetricNormBound(), scale = double.IsNormal(norm) ? Math.ScaleB(1, Math.ILogB(norm)) : 1;
        var evd = (matrix.ToMatrix() / scale).Evd(Symmetricity.Symmetric);
        return new Spectrum(
            [.. evd.EigenValues.Select(value => value.Real * scale)], DenseBlock.From(evd.EigenVectors));
    }

    public double[] LowestVector() => Eigenvectors.Column(0).ToArray();
}
