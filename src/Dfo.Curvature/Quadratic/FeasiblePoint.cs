namespace Dfo.Curvature.Quadratic;

/// <summary>Finds feasible points.</summary>
internal static class FeasiblePoint
{
    private const int Rounds = 8;

    /// <summary>
    /// The point nearest a finite x that <see cref="Polyhedron.Contains"/>; null if the region is empty.
    /// </summary>
    public static double[]? Nearest(Polyhedron region, double[] x)
    {
        if (region.Contains(x)) return [.. x];

        // Among variables of wildly different sizes, rounding can make independent constraints look parallel.
        // Distances are then taken in the units that the coefficients suggest.
        return Nearest(region, x, [.. x.Select(_ => 1.0)])
            ?? Nearest(region, x, [.. x.Select((_, i) => NaturalUnit(region, i))]);
    }

    // Each projection is right to the rounding of its own length, so the next, much shorter one removes what it left.
    private static double[]? Nearest(Polyhedron region, double[] x, double[] scale)
    {
        var constraints = Halfspace.Of(region, scale);
        for (int round = 0; round < Rounds; round++)
        {
            if (Projection.Of(constraints, [.. x.Select((entry, i) => entry / scale[i])]).Point is not { } point)
                return null;
            x = [.. point.Select((entry, i) => entry * scale[i])];
            region.Clamp(x);
            if (region.Contains(x)) return x;
        }

        return null;
    }

    private static double NaturalUnit(Polyhedron region, int variable)
    {
        double largest = region.Linear.Select(constraint => Math.Abs(constraint.Row[variable])).DefaultIfEmpty().Max();
        return double.IsNormal(largest) ? Math.ScaleB(1, -Math.ILogB(largest)) : 1;
    }
}
