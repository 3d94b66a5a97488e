using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dfo.Curvature.Factorizations;

/// <summary>
/// Kernels on matrices kept as arrays of rows, the layout for sets of points: rows are reordered by swapping
/// references, triangles take half the room, and one allocation serves every smaller size.
/// </summary>
internal static class Rows
{
    public static double[][] Create(int count, int length) =>
        [.. Enumerable.Range(0, count).Select(_ => new double[length])];

    public static double[][] Triangle(int count) =>
        [.. Enumerable.Range(1, count).Select(length => new double[length])];

    public static double[][] Identity(int count)
    {
        double[][] rows = Create(count, count);
        for (int i = 0; i < count; i++) rows[i][i] = 1;
        return rows;
    }

    /// <summary>x·y over the length of x; y may be longer.</summary>
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => Vectors.Dot(x, y[..x.Length]);

    /// <summary>y += factor·x over the length of x; y may be longer.</summary>
    public static void AddTo(Span<double> y, double factor, ReadOnlySpan<double> x) =>
        Vectors.AddScaled(y[..x.Length], factor, x);

    /// <summary>result[i] = rows[i]·x, for as many rows as the result has entries.</summary>
    public static void Multiply(ReadOnlySpan<double[]> rows, ReadOnlySpan<double> x, Span<double> result)
    {
        int i = 0;
        for (; i + 4 <= result.Length; i += 4)
            (result[i], result[i + 1], result[i + 2], result[i + 3]) = DotFour(rows.Slice(i, 4), 0, x);
        for (; i < result.Length; i++) result[i] = Dot(x, rows[i]);
    }

    /// <summary>result = Σ weights[i]·rows[i].</summary>
    public static void Combine(ReadOnlySpan<double[]> rows, ReadOnlySpan<double> weights, Span<double> result)
    {
        result.Clear();
        for (int i = 0; i < weights.Length; i++) AddTo(result, weights[i], rows[i].AsSpan(0, result.Length));
    }

    /// <summary>
    /// The products of x with four rows, from the given column on. One pass loads x once for all four.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double, double, double, double) DotFour(
        ReadOnlySpan<double[]> rows, int from, ReadOnlySpan<double> x)
    {
        ReadOnlySpan<double> a = rows[0].AsSpan(from, x.Length), b = rows[1].AsSpan(from, x.Length);
        ReadOnlySpan<double> c = rows[2].AsSpan(from, x.Length), d = rows[3].AsSpan(from, x.Length);
        Vector256<double> va = default, vb = default, vc = default, vd = default;
        int k = 0;
        for (; k + Quad.Count <= x.Length; k += Quad.Count)
        {
            var v = Quad.Load(x, k);
            va += Quad.Load(a, k) * v;
            vb += Quad.Load(b, k) * v;
            vc += Quad.Load(c, k) * v;
            vd += Quad.Load(d, k) * v;
        }

        double sa = Quad.Sum(va), sb = Quad.Sum(vb), sc = Quad.Sum(vc), sd = Quad.Sum(vd);
        for (; k < x.Length; k++)
        {
            sa += a[k] * x[k];
            sb += b[k] * x[k];
            sc += c[k] * x[k];
            sd += d[k] * x[k];
        }

        return (sa, sb, sc, sd);
    }
}
