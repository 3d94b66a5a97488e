using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dfo.Curvature.Factorizations;

/// <summary>Matrix-vector products. Four columns go together, so that the vector is read a quarter as often.</summary>
internal static class VectorProduct
{
    /// <summary>y ← y + factor·Ax.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> y, double factor, DenseBlock a, ReadOnlySpan<double> x)
    {
        RequireSizes(a, y.Length, x.Length);
        var target = MemoryMarshal.Cast<double, Vector<double>>(y);
        int j = 0;
        for (; j + 4 <= x.Length; j += 4)
        {
            Span<double> a0 = a.Column(j), a1 = a.Column(j + 1), a2 = a.Column(j + 2), a3 = a.Column(j + 3);
            Vector<double> x0 = new(factor * x[j]), x1 = new(factor * x[j + 1]);
            Vector<double> x2 = new(factor * x[j + 2]), x3 = new(factor * x[j + 3]);
            for (int k = 0; k < target.Length; k++)
            {
                var sum = Vector.MultiplyAddEstimate(Load(a0, k), x0, target[k]);
                sum = Vector.MultiplyAddEstimate(Load(a1, k), x1, sum);
                sum = Vector.MultiplyAddEstimate(Load(a2, k), x2, sum);
                target[k] = Vector.MultiplyAddEstimate(Load(a3, k), x3, sum);
            }

            for (int i = target.Length * Vector<double>.Count; i < y.Length; i++)
                y[i] += (a0[i] * x0[0]) + (a1[i] * x1[0]) + (a2[i] * x2[0]) + (a3[i] * x3[0]);
        }

        for (; j < x.Length; j++) Vectors.AddScaled(y, factor * x[j], a.Column(j));
    }

    /// <summary>y ← y + factor·Aᵀx.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddTransposed(Span<double> y, double factor, DenseBlock a, ReadOnlySpan<double> x)
    {
        RequireSizes(a, x.Length, y.Length);
        var source = MemoryMarshal.Cast<double, Vector<double>>(x);
        int j = 0;
        for (; j + 4 <= y.Length; j += 4)
        {
            Span<double> a0 = a.Column(j), a1 = a.Column(j + 1), a2 = a.Column(j + 2), a3 = a.Column(j + 3);
            Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
            for (int k = 0; k < source.Length; k++)
            {
                s0 = Vector.MultiplyAddEstimate(Load(a0, k), source[k], s0);
                s1 = Vector.MultiplyAddEstimate(Load(a1, k), source[k], s1);
                s2 = Vector.MultiplyAddEstimate(Load(a2, k), source[k], s2);
                s3 = Vector.MultiplyAddEstimate(Load(a3, k), source[k], s3);
            }

            double t0 = Vector.Sum(s0), t1 = Vector.Sum(s1), t2 = Vector.Sum(s2), t3 = Vector.Sum(s3);
            for (int i = source.Length * Vector<double>.Count; i < x.Length; i++)
                (t0, t1, t2, t3) = (t0 + (a0[i] * x[i]), t1 + (a1[i] * x[i]), t2 + (a2[i] * x[i]), t3 + (a3[i] * x[i]));
            y[j] += factor * t0;
            y[j + 1] += factor * t1;
            y[j + 2] += factor * t2;
            y[j + 3] += factor * t3;
        }

        for (; j < y.Length; j++) y[j] += factor * Vectors.Dot(a.Column(j), x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(Span<double> column, int index) =>
        Vector.LoadUnsafe(ref MemoryMarshal.GetReference(column), (nuint)(index * Vector<double>.Count));

    // The loads above are unchecked.
    private static void RequireSizes(DenseBlock a, int rows, int columns)
    {
        if (a.Rows != rows || a.Columns != columns)
            throw new ArgumentException($"A {a.Rows}×{a.Columns} matrix stands where {rows}×{columns} is needed.");
    }
}
