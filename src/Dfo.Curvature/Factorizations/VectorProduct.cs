using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dfo.Curvature.Factorizations;

/// <summary>Matrix-vector products. Four columns go together, so that the vector is read a quarter as often.</summary>
internal static class VectorProduct
{
    /// <summary>y ← y + factor·Ax.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> y, double factor, DenseBlock a, ReadOnlySpan<double> x)
    {
        RequireSizes(a, y.Length, x.Length);
        int j = 0;
        for (; j + 4 <= x.Length; j += 4)
        {
            Span<double> a0 = a.Column(j), a1 = a.Column(j + 1), a2 = a.Column(j + 2), a3 = a.Column(j + 3);
            double x0 = factor * x[j], x1 = factor * x[j + 1], x2 = factor * x[j + 2], x3 = factor * x[j + 3];
            int i = 0;
            for (; i + Quad.Count <= y.Length; i += Quad.Count)
            {
                var sum = (Quad.Load(a0, i) * x0) + (Quad.Load(a1, i) * x1)
                    + (Quad.Load(a2, i) * x2) + (Quad.Load(a3, i) * x3);
                Quad.Store(Quad.Load(y, i) + sum, y, i);
            }

            for (; i < y.Length; i++) y[i] += (a0[i] * x0) + (a1[i] * x1) + (a2[i] * x2) + (a3[i] * x3);
        }

        for (; j < x.Length; j++) Vectors.AddScaled(y, factor * x[j], a.Column(j));
    }

    /// <summary>y ← y + factor·Aᵀx.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddTransposed(Span<double> y, double factor, DenseBlock a, ReadOnlySpan<double> x)
    {
        RequireSizes(a, x.Length, y.Length);
        int j = 0;
        for (; j + 4 <= y.Length; j += 4)
        {
            Span<double> a0 = a.Column(j), a1 = a.Column(j + 1), a2 = a.Column(j + 2), a3 = a.Column(j + 3);
            Vector256<double> s0 = default, s1 = default, s2 = default, s3 = default;
            int i = 0;
            for (; i + Quad.Count <= x.Length; i += Quad.Count)
            {
                var v = Quad.Load(x, i);
                s0 += Quad.Load(a0, i) * v;
                s1 += Quad.Load(a1, i) * v;
                s2 += Quad.Load(a2, i) * v;
                s3 += Quad.Load(a3, i) * v;
            }

            double t0 = Quad.Sum(s0), t1 = Quad.Sum(s1), t2 = Quad.Sum(s2), t3 = Quad.Sum(s3);
            for (; i < x.Length; i++)
                (t0, t1, t2, t3) = (t0 + (a0[i] * x[i]), t1 + (a1[i] * x[i]), t2 + (a2[i] * x[i]), t3 + (a3[i] * x[i]));
            y[j] += factor * t0;
            y[j + 1] += factor * t1;
            y[j + 2] += factor * t2;
            y[j + 3] += factor * t3;
        }

        for (; j < y.Length; j++) y[j] += factor * Vectors.Dot(a.Column(j), x);
    }

    // The loads above are unchecked.
    private static void RequireSizes(DenseBlock a, int rows, int columns)
    {
        if (a.Rows != rows || a.Columns != columns)
            throw new ArgumentException($"A {a.Rows}×{a.Columns} matrix stands where {rows}×{columns} is needed.");
    }
}
