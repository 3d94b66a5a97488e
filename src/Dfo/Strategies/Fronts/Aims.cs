namespace Dfo.Strategies.Fronts;

/// <summary>
/// The points in spans at which the steps from one design aim. A step goes as far as it can along the diagonal through
/// its aim, so it reaches concave parts of a front too.
/// </summary>
internal static class Aims
{
    private const int MostGaps = 2;

    /// <summary>Straight ahead, outward where the design is an end, and into the widest gaps beside it.</summary>
    public static IEnumerable<double[]> From(double[] here, Yardstick yardstick, Random random)
    {
        yield return here;
        int k = here.Length;
        List<double[]> neighbours = [];
        for (int i = 0; i < k; i++)
        {
            var better = yardstick.Points.Where(point => point[i] < here[i] - 1e-3);
            if (better.MinBy(point => Distance(point, here)) is { } neighbour)
            {
                neighbours.Add(neighbour);
                continue;
            }

            yield return Moved(here, i, -3);
            if (yardstick.Points.Count < 8) yield return Moved(here, i, -0.7);
        }

        List<double[]> gaps = [.. neighbours.Select(other => Between(here, other))];
        double width = neighbours.Select(other => Distance(other, here)).DefaultIfEmpty(0.3).Max();
        if (k > 2)
        {
            gaps.AddRange(Enumerable.Range(0, 3 * k)
                .Select(_ => Array.ConvertAll(here, value => value + (width * ((2 * random.NextDouble()) - 1))))
                .Select(aim => OnFront(aim, here)));
            gaps = [.. gaps.OrderByDescending(aim => yardstick.Room(Array.ConvertAll(aim, v => v - (0.05 * width))))];

            // The rim of a front is where one objective is given up.
            yield return Moved(here, random.Next(k), 3);
        }

        foreach (double[] gap in gaps.Take(MostGaps)) yield return gap;
    }

    private static double[] OnFront(double[] aim, double[] here) =>
        (aim.Sum() - here.Sum()) / aim.Length is var shift ? Array.ConvertAll(aim, value => value - shift) : aim;

    private static double[] Between(double[] first, double[] second) => [.. first.Zip(second, (a, b) => (a + b) / 2)];

    private static double[] Moved(double[] point, int objective, double by) =>
        [.. point.Select((value, i) => i == objective ? value + by : value)];

    private static double Distance(double[] first, double[] second)
    {
        double squares = 0;
        for (int i = 0; i < first.Length; i++) squares += (first[i] - second[i]) * (first[i] - second[i]);
        return Math.Sqrt(squares);
    }
}
