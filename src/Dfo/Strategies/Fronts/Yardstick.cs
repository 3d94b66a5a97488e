namespace Dfo.Strategies.Fronts;

/// <summary>Measures what a design would add to the front as it stands, as a share of its hypervolume.</summary>
internal sealed class Yardstick
{
    /// <summary>In spans. A far corner pulls the ends out, and a near one fills the middle.</summary>
    private const double Near = 1.1, Far = 2;

    private readonly List<double[]> points;
    private readonly double[] near;
    private readonly double farShare;
    private double? volume;

    /// <param name="front">The objectives of its members.</param>
    /// <param name="least">A floor for each span.</param>
    /// <param name="farShare">How much the volume between the near corner and the far one counts.</param>
    public Yardstick(IReadOnlyList<double[]> front, double[] least, double farShare)
    {
        (Extent, this.farShare) = (Extent.Of(front, least), farShare);
        points = [.. front.Select(Extent.Scaled)];
        near = Array.ConvertAll(least, _ => Near);
    }

    public Extent Extent { get; }

    /// <summary>The members in spans, and the designs that are expected to join them.</summary>
    public IReadOnlyList<double[]> Points => points;

    public double Volume => volume ??= Hypervolume.Of(points, near);

    /// <summary>Counts a design as found, so that another worker goes elsewhere.</summary>
    public void Expect(double[] objectives) => points.Add(Extent.Scaled(objectives));

    /// <summary>What a design is worth that was reached from another.</summary>
    public double Worth(double[] objectives, double[] from)
    {
        double[] point = Extent.Scaled(objectives), origin = Extent.Scaled(from);
        if (points.Exists(other => Hypervolume.Covers(other, point))) return 0;
        var shadows = Hypervolume.Shadows(point, points);
        double inner = Hypervolume.Left(point, shadows, near);
        double outer = Hypervolume.Left(point, shadows, Array.ConvertAll(point, value => Math.Max(Far, value + 0.3)));

        // An end that is needlessly bad in one objective has no volume, but it is shown, and it stretches the box.
        double trimmed = Hypervolume.Covers(point, origin) && origin.Max() >= 1
            ? Math.Min(1, origin.Max() - point[Array.IndexOf(origin, origin.Max())])
            : 0;
        return inner + (farShare * (outer - inner)) + (0.02 * trimmed);
    }

    /// <summary>The volume that a point in spans would add.</summary>
    public double Room(double[] point) => Hypervolume.Added(point, points, near);

    /// <summary>The share of the volume that these designs would add together.</summary>
    public double Share(IEnumerable<double[]> designs) =>
        1 - (Volume / Hypervolume.Of(points.Concat(designs.Select(Extent.Scaled)), near));
}
