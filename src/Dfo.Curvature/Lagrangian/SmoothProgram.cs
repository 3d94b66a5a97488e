using Dfo.Curvature.FiniteDifferences;

namespace Dfo.Curvature.Lagrangian;

/// <summary>Lower ≤ row ≤ upper, which may be missed by the tolerance. Equal limits make it an equality.</summary>
/// <param name="Lower">The least value allowed.</param>
/// <param name="Upper">The greatest.</param>
/// <param name="Tolerance">In the row's own units.</param>
/// <param name="Name">What a message calls it.</param>
internal sealed record RowLimits(double Lower, double Upper, double Tolerance, string Name)
{
    /// <summary>How far inside the nearer limit a value lies; negative outside.</summary>
    public double Gap(double value) => Math.Min(value - Lower, Upper - value);

    /// <summary>1 if the lower limit is the nearer one, else −1.</summary>
    public int Side(double value) => value - Lower <= Upper - value ? 1 : -1;
}

/// <summary>Minimize a vector's first entry while the others stay within their limits.</summary>
/// <param name="Source">Gives the objective and then each row.</param>
/// <param name="Rows">The limits of the rows.</param>
/// <param name="Region">The set that no evaluation may leave.</param>
/// <param name="Slacks">
/// How many of the last variables are slacks: unbounded, free of cost to move, and scaled by the check.
/// </param>
internal sealed record SmoothProgram(
    IVectorSource Source, IReadOnlyList<RowLimits> Rows, Polyhedron Region, int Slacks = 0)
{
    /// <summary>Extends settings for the variables alone. The slacks come last, and no model has them.</summary>
    public PointCheckSettings WithSlacks(PointCheckSettings settings) => Slacks == 0 ? settings : settings with
    {
        Hessian = null,
        Nesa = settings.Nesa.Permutation is { } order
            ? settings.Nesa with { Permutation = [.. order, .. Enumerable.Range(order.Count, Slacks)] }
            : settings.Nesa,
    };
}
