namespace Dfo.Strategies.Fronts;

/// <summary>The box of a front, which gives each objective its unit: the ideal is 0, and the far end 1.</summary>
internal sealed record Extent(double[] Ideal, double[] Span)
{
    /// <summary>A design that gives up this many spans for one in another objective does not widen the box.</summary>
    private const double Steepest = 300;

    /// <param name="front">The objectives of its members.</param>
    /// <param name="least">A floor for each span, since a front of few points does not show its size.</param>
    public static Extent Of(IReadOnlyList<double[]> front, double[] least)
    {
        var whole = Around(front, least);
        double[][] tilted = [.. front.Select(whole.Scaled).Select(point =>
            point.Sum() / Steepest is var tilt ? Array.ConvertAll(point, value => value + tilt) : [])];

        // Only the worst in each objective matter, so most members need no test.
        return whole with
        {
            Span = [.. least.Select((floor, i) => Math.Max(floor, Enumerable.Range(0, front.Count)
                .OrderByDescending(m => front[m][i]).Where(IsProper).Select(m => front[m][i] - whole.Ideal[i])
                .FirstOrDefault()))],
        };

        bool IsProper(int m) =>
            !Array.Exists(tilted, other =>
                Hypervolume.Covers(other, tilted[m]) && !Hypervolume.Covers(tilted[m], other));
    }

    /// <summary>The box of all members. An objective in which they agree has a span of 1.</summary>
    public static Extent Around(IReadOnlyList<double[]> front, double[]? least = null)
    {
        double[] ideal = [.. front[0].Select((_, i) => front.Min(point => point[i]))];
        return new(ideal, [.. ideal.Select((low, i) =>
            Math.Max(front.Max(point => point[i]) - low, least?[i] ?? 0) is > 0 and var span ? span : 1)]);
    }

    public double[] Scaled(double[] objectives)
    {
        double[] scaled = new double[objectives.Length];
        for (int i = 0; i < scaled.Length; i++) scaled[i] = (objectives[i] - Ideal[i]) / Span[i];
        return scaled;
    }

    public double[] Unscaled(double[] scaled) => [.. scaled.Select((value, i) => Ideal[i] + (value * Span[i]))];
}
