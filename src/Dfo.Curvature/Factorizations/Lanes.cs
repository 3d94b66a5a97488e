using System.Numerics;
using System.Runtime.Intrinsics;

namespace Dfo.Curvature.Factorizations;

/// <summary>
/// The few SIMD operations of the product kernel, so that one kernel serves every register width. Each lane sums an
/// entry of its own, so the width does not change the rounding.
/// </summary>
internal interface ILanes<TVector>
    where TVector : struct
{
    static abstract int Count { get; }

    static abstract TVector Broadcast(double value);

    static abstract TVector Load(ref double source, int offset);

    static abstract void Store(TVector value, ref double target, int offset);

    static abstract TVector MultiplyAdd(TVector left, TVector right, TVector addend);
}

/// <summary>AVX-512, which <see cref="Vector{T}"/> does not use by default.</summary>
internal readonly struct WideLanes : ILanes<Vector512<double>>
{
    public static int Count => Vector512<double>.Count;

    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    public static Vector512<double> Load(ref double source, int offset) =>
        Vector512.LoadUnsafe(ref source, (nuint)offset);

    public static void Store(Vector512<double> value, ref double target, int offset) =>
        value.StoreUnsafe(ref target, (nuint)offset);

    public static Vector512<double> MultiplyAdd(
        Vector512<double> left, Vector512<double> right, Vector512<double> addend) =>
        (left * right) + addend;
}

/// <summary>Whatever width the processor offers.</summary>
internal readonly struct PortableLanes : ILanes<Vector<double>>
{
    public static int Count => Vector<double>.Count;

    public static Vector<double> Broadcast(double value) => new(value);

    public static Vector<double> Load(ref double source, int offset) => Vector.LoadUnsafe(ref source, (nuint)offset);

    public static void Store(Vector<double> value, ref double target, int offset) =>
        value.StoreUnsafe(ref target, (nuint)offset);

    public static Vector<double> MultiplyAdd(Vector<double> left, Vector<double> right, Vector<double> addend) =>
        (left * right) + addend;
}
