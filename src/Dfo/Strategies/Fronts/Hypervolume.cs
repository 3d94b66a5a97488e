namespace Dfo.Strategies.Fronts;

/// <summary>
/// The volume that points dominate up to a corner, where lower is better. It is exact: each point adds its own box less
/// what the others cover of it, as in the method of While, Bradstreet and Barone (2012).
/// </summary>
internal static class Hypervolume
{
    /// <summary>Whether the first point is at least as low as the second in every objective.</summary>
    public static bool Covers(double[] first, double[] second)
    {
        for (int i = 0; i < first.Length; i++)
        {
            if (first[i] > second[i]) return false;
        }

        return true;
    }

    public static double Of(IEnumerable<double[]> points, double[] corner)
    {
        int last = corner.Length - 1;
        var inside = points.Where(point => Box(point, corner) > 0).OrderBy(point => point[last]).ToList();
        double volume = 0, edge = corner[0];
        double[] floor = corner[..last];
        for (int i = 0; i < inside.Count; i++)
        {
            double[] point = inside[i];
            double area = last == 1 ? Math.Max(0, edge - point[0]) : Added(point[..last], inside.Take(i), floor);
            (volume, edge) = (volume + (area * (corner[last] - point[last])), Math.Min(edge, point[0]));
        }

        return volume;
    }

    /// <summary>What a point adds to the others. Of those, any objectives beyond the point's are ignored.</summary>
    public static double Added(double[] point, IEnumerable<double[]> others, double[] corner) =>
        Box(point, corner) > 0 ? Left(point, Shadows(point, others), corner) : 0;

    /// <summary>The others as they reach into a point's box, without those that are then covered.</summary>
    public static List<double[]> Shadows(double[] point, IEnumerable<double[]> others)
    {
        List<double[]> kept = [];
        double[] shadow = new double[point.Length];
        foreach (double[] other in others)
        {
            for (int i = 0; i < shadow.Length; i++) shadow[i] = Math.Max(point[i], other[i]);
            if (kept.Exists(one => Covers(one, shadow))) continue;
            kept.RemoveAll(one => Covers(shadow, one));
            kept.Add([.. shadow]);
        }

        return kept;
    }

    /// <summary>The part of a point's box that its shadows leave.</summary>
    public static double Left(double[] point, List<double[]> shadows, double[] corner) =>
        Math.Max(0, Box(point, corner) - Of(shadows, corner));

    private static double Box(double[] point, double[] corner)
    {
        double volume = 1;
        for (int i = 0; i < corner.Length; i++) volume *= Math.Max(0, corner[i] - point[i]);
        return volume;
    }
}
