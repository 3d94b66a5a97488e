using Dfo.Curvature.Quadratic;
using Dfo.Curvature.Tests.Factorizations;
using MathNet.Numerics.LinearAlgebra;
using static Dfo.Curvature.Tests.Factorizations.Samples;

namespace Dfo.Curvature.Tests.Quadratic;

public class FeasiblePointTests
{
    [SeededProperty(MaxTest = 300)]
    public void The_nearest_point_is_the_best_projection_onto_any_face(int seed)
    {
        var random = new Random(seed);
        var qp = Qp.Degenerate(random, largest: 3);
        qp = qp with { Linear = [.. qp.Linear, new(random.Integers(1, qp.Size, 1).Row(0), random.Next(-1, 2), 1)] };
        if (seed % 2 == 0) qp = qp.Rotated(random);
        var x = 3 * random.Gaussian(qp.Size);
        double shortest = Projections(qp, x).Select(point => (point - x).L2Norm()).DefaultIfEmpty(double.NaN).Min();

        double[]? nearest = FeasiblePoint.Nearest(qp.Region, [.. x]);

        Assert.Equal(shortest, nearest is null ? double.NaN : (nearest.AsVector() - x).L2Norm(), 1e-9);
        Assert.True(nearest is null || qp.Region.Contains(nearest));
    }

    [SeededProperty(MaxTest = 500)]
    public void Variables_of_any_size_reach_the_region(int seed)
    {
        var random = new Random(seed);
        var qp = Qp.Degenerate(random, largest: 6);
        var units = qp.G.Map(_ => Math.Pow(10, random.Next(-9, 7)), Zeros.Include);
        var region = qp.InUnits(units, 1).Region;
        Assert.True(region.Contains(
            FeasiblePoint.Nearest(region, [.. units.Select(unit => unit * 10 * random.NextDouble())])!));
    }

    [Fact]
    public void A_region_that_only_rounding_empties_has_its_point() =>
        Assert.Equal([0.1, 0.2], FeasiblePoint.Nearest(
            Polyhedron.Create(2, [0.1, 0.2], null, [new([1, 1], 0.3, 0.3)]), [5, -5])!,
            (a, b) => Math.Abs(a - b) < 1e-15);

    private static IEnumerable<Vector<double>> Projections(Qp qp, Vector<double> x)
    {
        var planes = qp.AllRows().SelectMany(row => new[] { row.Lower, row.Upper }.Where(double.IsFinite).Distinct()
            .Select(limit => (Row: row.Coefficients.AsVector(), Limit: limit)));
        return BruteForce.Subsets([.. planes], qp.Size).Select(face =>
        {
            if (face.Length == 0) return x;
            var a = Matrix<double>.Build.DenseOfRowVectors(face.Select(plane => plane.Row));
            var limits = face.Select(plane => plane.Limit).AsVector();
            return x + (a.Transpose() * (a * a.Transpose()).Solve(limits - (a * x)));
        }).Where(point => qp.AllRows().All(row => Polyhedron.Violation(row, point.ToArray()) < 1e-11));
    }
}
