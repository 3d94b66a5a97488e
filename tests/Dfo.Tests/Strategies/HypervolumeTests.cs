using Dfo.Strategies.Fronts;

namespace Dfo.Tests.Strategies;

public class HypervolumeTests
{
    private const int Side = 5;

    // Whole coordinates give many ties, and some points lie on the corner or beyond it.
    [SeededProperty]
    public void The_volume_is_the_number_of_unit_cells_that_are_dominated(int seed, byte size)
    {
        var random = new Random(seed);
        int k = 2 + (size % 3);
        double[][] points = [.. Enumerable.Range(0, 1 + (size % 13))
            .Select(_ => Enumerable.Range(0, k).Select(_ => (double)random.Next(Side + 2)).ToArray())];
        double[] corner = [.. Enumerable.Repeat((double)Side, k)];

        Assert.Equal(Cells(points), Hypervolume.Of(points, corner));
        Assert.Equal(Cells(points) - Cells(points[1..]), Hypervolume.Added(points[0], points[1..], corner));

        int Cells(double[][] set) => Enumerable.Range(0, (int)Math.Pow(Side, k)).Count(cell =>
            set.Any(point => point.Index().All(entry => entry.Item <= cell / (int)Math.Pow(Side, entry.Index) % Side)));
    }
}
