using System.Numerics;
using System.Runtime.InteropServices;

namespace Dfo.Curvature.Factorizations;

/// <summary>The plane rotation (x, y) → (c·x + s·y, c·y − s·x).</summary>
internal readonly record struct Rotation(double Cosine, double Sine)
{
    public Rotation Inverse => new(Cosine, -Sine);

    /// <summary>Finds the rotation that makes y zero, and applies it to the pair.</summary>
    public static Rotation Annihilate(ref double x, ref double y)
    {
        if (y == 0) return new Rotation(1, 0);
        double length = double.Hypot(x, y);
        var rotation = new Rotation(x / length, y / length);
        (x, y) = (length, 0);
        return rotation;
    }

    /// <summary>
    /// Jacobi's rotation: (c, s) and (−s, c) are the eigenvectors of the symmetric matrix [a b; b d].
    /// </summary>
    public static Rotation Diagonalize(double a, double b, double d, out double first, out double second)
    {
        double cotangent = (a - d) / (2 * b);
        double tangent = b == 0 ? 0 : Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + double.Hypot(1, cotangent));
        (first, second) = (a + (tangent * b), d - (tangent * b));
        double cosine = 1 / Math.Sqrt(1 + (tangent * tangent));
        return new Rotation(cosine, tangent * cosine);
    }

    public void Apply(ref double x, ref double y) => (x, y) = ((Cosine * x) + (Sine * y), (Cosine * y) - (Sine * x));

    public void Apply(Span<double> x, Span<double> y)
    {
        var xs = MemoryMarshal.Cast<double, Vector<double>>(x);
        var ys = MemoryMarshal.Cast<double, Vector<double>>(y);
        for (int k = 0; k < xs.Length; k++)
            (xs[k], ys[k]) = ((Cosine * xs[k]) + (Sine * ys[k]), (Cosine * ys[k]) - (Sine * xs[k]));
        for (int i = xs.Length * Vector<double>.Count; i < x.Length; i++) Apply(ref x[i], ref y[i]);
    }

    public void ApplyToRows(DenseBlock matrix, int first, int second)
    {
        for (int j = 0; j < matrix.Columns; j++) Apply(ref matrix[first, j], ref matrix[second, j]);
    }
}
