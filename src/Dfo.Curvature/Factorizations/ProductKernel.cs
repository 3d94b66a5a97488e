using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dfo.Curvature.Factorizations;

/// <summary>
/// Goto's scheme: both operands are packed into strips that stay in cache, and each tile of the result, three vectors
/// by four columns, is summed in twelve registers. <see cref="MatrixProduct"/> has checked the sizes.
/// </summary>
internal static class ProductKernel<TVector, TLanes>
    where TVector : struct
    where TLanes : struct, ILanes<TVector>
{
    private const int TileColumns = 4;
    private const int PanelDepth = 256;
    private const int PanelRows = 192; // with PanelDepth, 384 kB: inside the second-level cache

    private static int TileRows => 3 * TLanes.Count;

    public static void Add(DenseBlock c, double factor, DenseBlock a, DenseBlock b, ProductForm form)
    {
        bool transposeLeft = form.HasFlag(ProductForm.TransposeLeft);
        bool transposeRight = form.HasFlag(ProductForm.TransposeRight);
        int total = transposeLeft ? a.Rows : a.Columns, most = Math.Min(total, PanelDepth);
        double[] left = ArrayPool<double>.Shared.Rent((PanelRows + TileRows) * most);
        double[] right = ArrayPool<double>.Shared.Rent((c.Columns + TileColumns) * most);
        for (int k = 0; k < total; k += PanelDepth)
        {
            int depth = Math.Min(PanelDepth, total - k);
            if (transposeRight) PackRows(b.ColumnRange(k, depth), TileColumns, right);
            else PackColumns(b.Slice(k, 0, depth, c.Columns), TileColumns, right);
            for (int i = 0; i < c.Rows; i += PanelRows)
            {
                int rows = Math.Min(PanelRows, c.Rows - i);
                if (transposeLeft) PackColumns(a.Slice(k, i, depth, rows), TileRows, left);
                else PackRows(a.Slice(i, k, rows, depth), TileRows, left);
                int diagonal = form.HasFlag(ProductForm.LowerOnly) ? i : c.Columns;
                AddPanel(c.Slice(i, 0, rows, c.Columns), factor, left, right, depth, diagonal);
            }
        }

        ArrayPool<double>.Shared.Return(left);
        ArrayPool<double>.Shared.Return(right);
    }

    // Strips of `width` rows, each stored column after column and padded with zeros.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PackRows(DenseBlock source, int width, double[] packed)
    {
        for (int first = 0, at = 0; first < source.Rows; first += width)
        {
            int count = Math.Min(width, source.Rows - first);
            for (int k = 0; k < source.Columns; k++, at += width)
            {
                ref double from = ref source[first, k], to = ref packed[at];
                int i = 0;
                for (; i + TLanes.Count <= count; i += TLanes.Count) TLanes.Store(TLanes.Load(ref from, i), ref to, i);
                for (; i < count; i++) Unsafe.Add(ref to, i) = Unsafe.Add(ref from, i);
                for (; i < width; i++) Unsafe.Add(ref to, i) = 0;
            }
        }
    }

    // The same layout for the transpose of the source.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PackColumns(DenseBlock source, int width, double[] packed)
    {
        for (int first = 0; first < source.Columns; first += width)
        {
            int count = Math.Min(width, source.Columns - first);
            var strip = packed.AsSpan(first * source.Rows, width * source.Rows);
            if (count < width) strip.Clear();
            for (int j = 0; j < count; j++)
            {
                var column = source.Column(first + j);
                ref double to = ref strip[j];
                for (int k = 0; k < column.Length; k++) Unsafe.Add(ref to, k * width) = column[k];
            }
        }
    }

    // Tiles wholly to the right of the entries (i, diagonal + i) are skipped.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddPanel(DenseBlock c, double factor, double[] left, double[] right, int depth, int diagonal)
    {
        Span<double> edge = stackalloc double[TileRows * TileColumns];
        for (int j = 0; j < Math.Min(c.Columns, diagonal + c.Rows); j += TileColumns)
        {
            for (int i = Math.Max(0, j - diagonal) / TileRows * TileRows; i < c.Rows; i += TileRows)
            {
                int rows = Math.Min(TileRows, c.Rows - i), columns = Math.Min(TileColumns, c.Columns - j);
                if (rows == TileRows && columns == TileColumns)
                {
                    AddTile(ref c[i, j], c.Stride, factor, ref left[i * depth], ref right[j * depth], depth);
                    continue;
                }

                // Adding to −0 changes no bit, so an entry is the same in a whole tile and at an edge.
                edge.Fill(-0.0);
                AddTile(ref MemoryMarshal.GetReference(edge), TileRows, factor, ref left[i * depth],
                    ref right[j * depth], depth);
                for (int q = 0; q < columns; q++)
                {
                    var target = c.Column(j + q).Slice(i, rows);
                    for (int p = 0; p < target.Length; p++) target[p] += edge[(q * TileRows) + p];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTile(ref double c, int stride, double factor, ref double a, ref double b, int depth)
    {
        TVector c00 = default, c10 = default, c20 = default, c01 = default, c11 = default, c21 = default;
        TVector c02 = default, c12 = default, c22 = default, c03 = default, c13 = default, c23 = default;
        for (int k = 0; k < depth; k++)
        {
            TVector a0 = TLanes.Load(ref a, 0), a1 = TLanes.Load(ref a, TLanes.Count);
            TVector a2 = TLanes.Load(ref a, 2 * TLanes.Count);
            Accumulate(a0, a1, a2, b, ref c00, ref c10, ref c20);
            Accumulate(a0, a1, a2, Unsafe.Add(ref b, 1), ref c01, ref c11, ref c21);
            Accumulate(a0, a1, a2, Unsafe.Add(ref b, 2), ref c02, ref c12, ref c22);
            Accumulate(a0, a1, a2, Unsafe.Add(ref b, 3), ref c03, ref c13, ref c23);
            a = ref Unsafe.Add(ref a, TileRows);
            b = ref Unsafe.Add(ref b, TileColumns);
        }

        var scale = TLanes.Broadcast(factor);
        AddColumn(ref c, scale, c00, c10, c20);
        AddColumn(ref Unsafe.Add(ref c, stride), scale, c01, c11, c21);
        AddColumn(ref Unsafe.Add(ref c, 2 * stride), scale, c02, c12, c22);
        AddColumn(ref Unsafe.Add(ref c, 3 * stride), scale, c03, c13, c23);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(
        TVector a0, TVector a1, TVector a2, double b, ref TVector c0, ref TVector c1, ref TVector c2)
    {
        var weight = TLanes.Broadcast(b);
        c0 = TLanes.MultiplyAdd(a0, weight, c0);
        c1 = TLanes.MultiplyAdd(a1, weight, c1);
        c2 = TLanes.MultiplyAdd(a2, weight, c2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddColumn(ref double c, TVector scale, TVector sum0, TVector sum1, TVector sum2)
    {
        TLanes.Store(TLanes.MultiplyAdd(sum0, scale, TLanes.Load(ref c, 0)), ref c, 0);
        TLanes.Store(TLanes.MultiplyAdd(sum1, scale, TLanes.Load(ref c, TLanes.Count)), ref c, TLanes.Count);
        TLanes.Store(TLanes.MultiplyAdd(sum2, scale, TLanes.Load(ref c, 2 * TLanes.Count)), ref c, 2 * TLanes.Count);
    }
}
