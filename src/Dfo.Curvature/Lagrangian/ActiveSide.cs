namespace Dfo.Curvature.Lagrangian;

/// <summary>
/// An active constraint as the scaled variables see it. All is divided by its gradient's length, so that multiplying a
/// constraint changes nothing.
/// </summary>
/// <param name="index">The row, or for a wall the index of the region's constraint.</param>
/// <param name="normal">The unit normal, pointing inwards.</param>
/// <param name="length">The constraint's gradient is this multiple of the normal.</param>
internal sealed class ActiveSide(int index, double[] normal, double length)
{
    public int Index => index;

    public double[] Normal => normal;

    public double Length => length;

    /// <summary>Whether it bounds the region, and is therefore flat and known exactly.</summary>
    public bool IsWall { get; init; }

    public bool IsEquality { get; init; }

    /// <summary>The distance of x from it; negative outside.</summary>
    public double Gap { get; init; }

    /// <summary>What was measured of a row.</summary>
    public EntrySlopes? Measured { get; init; }

    /// <summary>The error of a normal that was not measured: rounding, unless it was derived from others.</summary>
    public double OwnError { get; init; } = 1e-12;

    /// <summary>A bound on the error of the normal.</summary>
    public double Error => OwnError + PerLength(Measured?.Error);

    /// <summary>How fast the normal turns, at most.</summary>
    public double Bend => PerLength(Measured?.HessianNorm);

    /// <summary>The distance that noise in the values hides.</summary>
    public double Blur => PerLength(Measured?.Noise);

    public double PerLength(double? size) => (size ?? 0) / Math.Abs(length);
}
