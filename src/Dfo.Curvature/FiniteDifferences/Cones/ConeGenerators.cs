using Dfo.Curvature.Factorizations;

namespace Dfo.Curvature.FiniteDifferences.Cones;

/// <summary>
/// The lines and extreme rays that generate a polyhedral cone, kept up to date as walls cut it (Motzkin's double
/// description method). Dependent walls need no special care, and plain bounds give exact coordinate vectors.
/// </summary>
internal sealed class ConeGenerators(int size)
{
    private const int MostRays = 400;

    private readonly List<double[]> lines = [.. Enumerable.Range(0, size).Select(i => Vectors.Unit(size, i))];
    private readonly List<double[]> halfLines = [];
    private readonly HashSet<int> cuts = [];
    private List<Ray> rays = [];

    /// <summary>Orthonormal directions that lie in the cone with either sign.</summary>
    public IReadOnlyList<double[]> Lines => lines;

    /// <summary>Lines of the cone that were turned away from a wall close by.</summary>
    public IReadOnlyList<double[]> HalfLines => halfLines;

    public IEnumerable<double[]> Rays => rays.Select(ray => ray.Direction);

    /// <summary>Keeps normal·d = 0. Equalities come before all other walls.</summary>
    public void Restrict(double[] normal) => TakeLineAcross(normal, NearbyConstraints.Parallel);

    /// <summary>Keeps normal·d ≥ 0. False if the cone would have too many rays to measure.</summary>
    public bool Cut(double[] normal)
    {
        int wall = cuts.Count;
        if (TakeLineAcross(normal, NearbyConstraints.Parallel) is { } line)
        {
            rays.ForEach(ray => ray.OnWalls.Add(wall));
            rays.Add(new Ray(line, [.. cuts]));
        }
        else
        {
            CutRays(normal, wall);
        }

        cuts.Add(wall);
        return rays.Count <= Math.Max(MostRays, normal.Length);
    }

    /// <summary>
    /// Picks other generators of the same cone, none of which runs into a wall that is close by but not touched. This
    /// comes after all cuts, and does nothing if the wall is almost a combination of the earlier ones.
    /// </summary>
    public void Avoid(double[] normal)
    {
        if (TakeLineAcross(normal, 1e-3) is { } line) halfLines.Add(line);
    }

    /// <summary>Rotates the lines so that one alone crosses the wall, and makes all else run along the wall.</summary>
    private double[]? TakeLineAcross(double[] normal, double leastCosine)
    {
        double[] cosines = [.. lines.Select(line => Vectors.Dot(normal, line))];
        if (Vectors.Norm(cosines) <= leastCosine) return null;
        int pivot = Vectors.IndexOfMaxMagnitude(cosines);
        double[] across = lines[pivot];
        double cosine = cosines[pivot];
        for (int k = 0; k < lines.Count; k++)
        {
            if (k != pivot && cosines[k] != 0) Rotation.Annihilate(ref cosine, ref cosines[k]).Apply(across, lines[k]);
        }

        lines.RemoveAt(pivot);
        if (cosine < 0) Vectors.Scale(across, -1);
        foreach (double[] other in Rays.Concat(halfLines))
        {
            double share = Vectors.Dot(normal, other) / Math.Abs(cosine);
            if (share == 0) continue;
            Vectors.AddScaled(other, -share, across);
            Vectors.Normalize(other);
        }

        return across;
    }

    private void CutRays(double[] normal, int wall)
    {
        var sided = rays.ConvertAll(ray => (Ray: ray, Cosine: Vectors.Dot(normal, ray.Direction)));
        var kept = sided.Where(side => side.Cosine >= -NearbyConstraints.Parallel).Select(side => side.Ray).ToList();
        foreach (var inside in sided.Where(side => side.Cosine > NearbyConstraints.Parallel))
        {
            foreach (var outside in sided.Where(side => side.Cosine < -NearbyConstraints.Parallel))
            {
                // Two rays span a face exactly if no third one lies on all the walls that they share.
                HashSet<int> shared = [.. inside.Ray.OnWalls.Intersect(outside.Ray.OnWalls)];
                if (rays.Where(ray => shared.IsSubsetOf(ray.OnWalls)).Skip(2).Any()) continue;
                double[] between = [.. inside.Ray.Direction.Zip(
                    outside.Ray.Direction, (a, b) => (inside.Cosine * b) - (outside.Cosine * a))];
                Vectors.Normalize(between);
                kept.Add(new Ray(between, [.. shared, wall]));
            }
        }

        foreach (var side in sided.Where(side => Math.Abs(side.Cosine) <= NearbyConstraints.Parallel))
            side.Ray.OnWalls.Add(wall);
        rays = kept;
    }

    private sealed record Ray(double[] Direction, HashSet<int> OnWalls);
}
