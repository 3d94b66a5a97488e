using System.Numerics;

namespace Dfo.Curvature.Nesa;

/// <summary>A double as an odd integer times a power of two.</summary>
internal static class Bits
{
    /// <summary>The exponent of the largest power of two that divides a number other than zero.</summary>
    public static int Lowest(double value)
    {
        int last = Math.ILogB(value) - 52;
        return last + BitOperations.TrailingZeroCount((long)Math.Abs(Math.ScaleB(value, -last)));
    }
}
