using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.Kkt.Numeric;

/// <summary>Decides the value of each sparse b pivot.</summary>
internal interface IPivotRule
{
    /// <summary>The pivot to use in place of the column's diagonal entry, or null to abandon the elimination.</summary>
    double? Choose(PivotColumn column);
}

/// <summary>A b pivot β and the entries s below it, as in (4.1).</summary>
internal readonly ref struct PivotColumn
{
    public required double Diagonal { get; init; }

    public required ReadOnlySpan<int> Rows { get; init; }

    public required ReadOnlySpan<double> Values { get; init; }

    /// <summary>How many of the entries are in H. Those in the dense rows of A follow.</summary>
    public required int HessianCount { get; init; }

    /// <summary>The Schur complement's diagonal, by position.</summary>
    public required ReadOnlySpan<double> Diagonals { get; init; }

    /// <summary>The Schur complement's dense block; only the lower triangle is kept.</summary>
    public required DenseBlock Dense { get; init; }

    /// <summary>A pivot of at least this size widens no Gershgorin disc of H.</summary>
    public double OffDiagonalSum => Vectors.SumOfMagnitudes(Values[..HessianCount]);

    /// <summary>
    /// Whether this is a b+ pivot: positive enough, and not so small that it would throw a later diagonal entry far
    /// below zero. Every pivot of a positive definite H passes the second test.
    /// </summary>
    public bool IsSafelyPositive(double threshold)
    {
        if (!(Diagonal >= threshold)) return false;
        for (int k = 0; k < HessianCount; k++)
        {
            if (Values[k] / Diagonal * Values[k] > Math.Max(0, Diagonals[Rows[k]]) + Math.Abs(Values[k])) return false;
        }

        return true;
    }

    /// <summary>
    /// β₊ of (4.2), in the 1-norm, which bounds the growth of later pivots. A negative pivot is reflected, since
    /// lifting it only to the floor would leave a large H nearly singular.
    /// </summary>
    public double Lifted(double floor) => Math.Max(Math.Max(floor, Math.Abs(Diagonal)), OffDiagonalSum);
}
