using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Dfo.Curvature.Factorizations;

/// <summary>
/// Four doubles at a time, on every processor. A sum's rounding depends on how it is split into lanes, and a product's
/// on whether it is fused with the addition. The kernels fix the first and never fuse, so that a run takes the same
/// path on every node of a cluster.
/// </summary>
internal static class Quad
{
    public const int Count = 4;

    /// <summary>The four entries from the index on. The caller has checked the length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Load(ReadOnlySpan<double> values, int index) =>
        Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector256<double> quad, Span<double> values, int index) =>
        quad.StoreUnsafe(ref MemoryMarshal.GetReference(values), (nuint)index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Vector256<double> quad) => (quad[0] + quad[2]) + (quad[1] + quad[3]);
}
