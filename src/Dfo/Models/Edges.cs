using Dfo.Curvature.Factorizations;
using Dfo.Curvature.Quadratic;
using Dfo.Geometry;

namespace Dfo.Models;

/// <summary>
/// The edges near the centre that give no slope: where evaluations fail, a yes-or-no output trips, or the merit jumps.
/// One kind of bad outcome may have several edges, which meet in corners.
/// </summary>
/// <param name="region">The trust region, in whose frame steps are given.</param>
/// <param name="plain">The frame of the local scales, since the objective's metric says nothing of an edge.</param>
internal sealed class Edges(TrustRegion region, Frame plain)
{
    /// <summary>Kinds of edge. Any other kind is the row of a yes-or-no constraint.</summary>
    public const int Failure = -1, Jump = -2;

    private readonly List<(int Kind, EdgeClassifier Edge)> edges = [];

    private readonly List<double> distances = [];

    public int Count => edges.Count;

    /// <summary>
    /// Learns one kind of outcome. Every good point lies inside all its edges, and each bad one beyond the edge that
    /// explains it best, which may be a new one. A bad point among good ones is put down to chance.
    /// </summary>
    /// <param name="kind">Its kind.</param>
    /// <param name="points">Steps from the centre, the nearest first.</param>
    /// <param name="isSmooth">Whether one edge is to be expected, as of an output that tests one limit.</param>
    public void Add(int kind, IReadOnlyList<(double[] Step, bool IsBad)> points, bool isSmooth)
    {
        if (!points.Any(point => point.IsBad)) return;
        var inside = new EdgeClassifier(Features(points[0].Step).Values.Length);
        foreach (var (step, _) in points.Where(point => !point.IsBad).Reverse())
            inside.Add(Features(step), isBad: false);
        inside.Refine(2);
        double novelty = isSmooth ? 0.01 : 0.5;
        List<(EdgeClassifier Edge, List<double> Distances)> own = [];
        int strays = 0;
        foreach (var (step, _) in points.Where(point => point.IsBad))
        {
            var point = Features(step);
            double alone = inside.ChanceOfBad(point);
            var (best, chance) =
                own.Select(one => (one, one.Edge.ChanceOfBad(point))).DefaultIfEmpty().MaxBy(one => one.Item2);
            if (Math.Max(chance, alone) < 1e-2) strays++;
            if (Math.Max(chance, alone) < 1e-5) continue;
            if (!(chance > novelty * alone))
            {
                if (own.Count > region.Size + 1) continue;
                own.Add(best = (new(inside), []));
            }

            best.Edge.Add(point, isBad: true);
            best.Distances.Add(Vectors.Norm(step));
            if (chance < 0.3) best.Edge.Refine(3);
        }

        // Where runs also fail at random, a few failures on one side are no evidence of an edge.
        bool isRandom = kind == Failure && strays > 0.04 * points.Count;
        foreach (var (edge, explained) in own.Where(one => !isRandom || one.Distances.Count > 5))
        {
            edge.Refine(15);
            edges.Add((kind, edge));
            distances.AddRange(explained);
        }
    }

    /// <summary>The chance that a step stays inside all edges.</summary>
    public double Chance(double[] step) => Features(step) is var point
        ? edges.Aggregate(1.0, (chance, one) => chance * (1 - one.Edge.ChanceOfBad(point)))
        : 0;

    /// <summary>The kinds of the edges that a step is most likely to cross.</summary>
    public int[] Likeliest(double[] step) => edges.Max(one => one.Edge.ChanceOfBad(Features(step))) is var most
        ? [.. edges.Where(one => one.Edge.ChanceOfBad(Features(step)) >= most / 2).Select(one => one.Kind).Distinct()]
        : [];

    /// <summary>Whether several bad points that an edge explains lie this close.</summary>
    public bool IsWithin(double distance) => distances.Count(one => one <= distance) > 2;

    /// <summary>
    /// For each edge that a step in radii does not clear by this many deviations, the tangent half-space that does.
    /// </summary>
    public IEnumerable<Halfspace> Cuts(double[] u, double deviations)
    {
        const double Difference = 1e-5;
        foreach (var (_, edge) in edges)
        {
            var (mean, deviation) = edge.At(Features(Vectors.Scaled(u, region.Radius)));
            double excess = mean + (deviations * deviation), h = Difference * Vectors.Norm(u);
            if (!(excess > 0.2 * deviation)) continue;
            double[] normal = [.. u.Select((_, k) =>
                edge.At(Features([.. u.Select((entry, l) => region.Radius * (l == k ? entry + h : entry))])) is var (m,
                    d)
                    ? (m + (deviations * d) - excess) / h
                    : 0)];

            // The centre is good, so no cut may exclude it.
            yield return new(normal, Math.Max(0, Rows.Dot(normal, u) - excess), -1);
        }
    }

    private EdgeFeatures Features(double[] step) =>
        EdgeFeatures.Of(plain.Step(region.Frame.Displacement(step)), region.Radius);
}
