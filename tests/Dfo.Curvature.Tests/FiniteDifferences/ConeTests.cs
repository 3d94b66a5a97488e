using Dfo.Curvature.Tests.Nesa;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Tests.FiniteDifferences;

public class ConeTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly Matrix<double> Horn =
        Matrix<double>.Build.Dense(5, 5, (i, j) => (i - j + 5) % 5 is 1 or 4 ? -1 : 1);

    private static Polyhedron UnitBox(int n) => Polyhedron.Create(n, new double[n], Enumerable.Repeat(1.0, n), null);

    [Fact]
    public void A_bound_with_a_positive_multiplier_blocks_negative_curvature()
    {
        var region = Polyhedron.Create(2, [0, -Infinity], [0.4, Infinity], null);
        static double F(double[] x) => x[0] - (x[0] * x[0]) + (x[1] * x[1]);
        var result = new Probe(F, [0, 0], region).Check();
        Assert.Equal((Verdict.Nonnegative, true), (result.Verdict, result.Stationary));
        Assert.Equal(2, result.Lambda, 1e-6);
        Assert.Equal(0, result.GradientNorm, 1e-9);
        Assert.All(new[] { 1e-4, 0.1, 0.5 }, h => Assert.Null(new Probe(F, [0, 0], region).Seek(h)));
    }

    [SeededProperty]
    public void A_cubic_term_does_not_pass_for_a_multiplier(int seed)
    {
        var random = new Random(seed);
        double a = random.Next(-3, 4), b = random.Next(-3, 4), c = random.Next(-3, 4);
        double F(double[] x) => (-x[0] * x[1]) + (a * Math.Pow(x[0], 3)) + (x[1] * x[1] * ((b * x[1]) + (c * x[0])));
        double? h = seed % 2 == 0 ? 0.01 : null;
        var result = new Probe(F, [0, 0], UnitBox(2)).Check(settings => settings with { H = h });
        Assert.Equal(Verdict.Negative, result.Verdict);
    }

    [Fact]
    public void A_stiff_variable_hides_neither_a_multiplier_nor_a_slope()
    {
        var region = Polyhedron.Create(2, [0, -1], [0.4, 1], null);
        var held = new Probe(x => x[0] - (x[0] * x[0]) + (1e12 * x[1] * x[1]), [0, 0], region).Check();
        var sloping = new Probe(x => (1e8 * x[0] * x[0]) + (x[1] * x[1]) + x[1], [0, 0]).Check();
        Assert.Equal((Verdict.Nonnegative, false), (held.Verdict, sloping.Stationary));
    }

    [Fact]
    public void A_vertex_with_positive_multipliers_is_nonnegative()
    {
        var result = new Probe(x => x[0] - (3 * x[1]) - (x[0] * x[0]) + (x[1] * x[1]), [0, 1], UnitBox(2)).Check();
        Assert.Equal((Verdict.Nonnegative, 0), (result.Verdict, result.Iterations));
    }

    [Fact]
    public void Fixed_variables_are_left_out()
    {
        static double F(double[] x) => (x[0] * x[0]) - (x[1] * x[1]);
        Assert.Equal(
            Verdict.Nonnegative, new Probe(F, [0, 0], Polyhedron.Create(2, [-1, 0], [1, 0], null)).Check().Verdict);
        var pinned = new Probe(F, [0, 0], Polyhedron.Create(2, [0, 0], [0, 0], null)).Check();
        Assert.Equal((Verdict.Nonnegative, 0), (pinned.Verdict, pinned.Evaluations));
    }

    [Theory]
    [InlineData(1e-8)]
    [InlineData(1e-5)]
    [InlineData(1e-3)]
    public void A_bound_close_by_blocks_nothing(double gap)
    {
        double[] x = [gap, gap];
        var result = new Probe(point => (point[0] - gap) * (point[1] - gap), x, UnitBox(2)).Check();
        Assert.Equal(Verdict.Negative, result.Verdict);
        Assert.Equal(-1, result.Lambda, 1e-3);
    }

    [Fact]
    public void The_product_on_the_unit_box_is_not_negative()
    {
        Assert.NotEqual(Verdict.Negative, new Probe(x => x[0] * x[1], [0, 0], UnitBox(2)).Check().Verdict);
        Assert.Null(new Probe(x => x[0] * x[1], [0, 0], UnitBox(2)).Seek(0.1));
    }

    [Theory]
    [InlineData(0)] // Forsgren, Gill and Murray's problem (2.2)
    [InlineData(-1)] // and (5.1)
    public void A_dead_point_is_left_by_moving_two_variables_at_once(double lower)
    {
        var box = Polyhedron.Create(2, [lower, lower], [1, 1], null);
        var result = new Probe(x => -x[0] * x[1], [0, 0], box).Check();
        Assert.Equal(Verdict.Negative, result.Verdict);
        Assert.Equal(-1, result.Lambda, 1e-6);
        Assert.All(
            new Probe(x => -x[0] * x[1], [0, 0], box).Seek(0.1),
            entry => Assert.Equal(0.1 * Math.Sqrt(0.5), entry, 1e-12));
    }

    [Theory]
    [InlineData(0, 0, Verdict.Inconclusive)]
    [InlineData(0, 1e-3, Verdict.Nonnegative)]
    [InlineData(0.01, 0, Verdict.Nonnegative)]
    [InlineData(-0.01, 0, Verdict.Negative)]
    public void Horns_matrix_is_on_the_edge_of_copositivity(double shift, double epsilon, Verdict expected)
    {
        double F(double[] x) => (Samples.Form(Horn, x) + (shift * x.Sum(entry => entry * entry))) / 2;
        var result = new Probe(F, new double[5], UnitBox(5)).Check(
            settings => settings with { Nesa = new() { Epsilon = epsilon } });
        Assert.Equal(expected, result.Verdict);
        Assert.Equal(shift, result.Lambda, 1e-6);
        Assert.Equal(shift < 0, new Probe(F, new double[5], UnitBox(5)).Seek(0.1) != null);
    }

    [SeededProperty(MaxTest = 500)]
    public void Verdicts_on_random_cones_agree_with_brute_force(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, 6);
        var hessian = Samples.WithLowest(n, -0.2 - (2 * random.NextDouble()), random);
        double[] x = [.. Enumerable.Range(0, n).Select(_ => seed % 2 * random.Next(-20, 20) / 7.0)];
        double[] scale = Array.ConvertAll(x, _ => seed % 3 == 0 ? 0.5 + random.NextDouble() : 1);
        var (region, normals, equalities, gradient) = RandomCorner(x, random);
        double F(double[] point)
        {
            var d = Vector<double>.Build.DenseOfEnumerable(point.Zip(x, (a, b) => a - b));
            return (gradient * d) + (Samples.Form(hessian, d) / 2) + (0.1 * Math.Pow(d[0], 3));
        }

        double truth = LowestOnCone(hessian, normals, [.. equalities, gradient]);
        if (Math.Abs(truth) < 0.02) return;
        var result = new Probe(F, x, region).Check(settings => settings with
        {
            Lipschitz = seed % 5 < 2 ? 0.6 : null,
            Scale = scale,
            Nesa = Samples.AnyVariant(random),
        });
        double[] step = new Probe(F, x, region).Seek(1e-4, noise: 1e-14, scale);

        Assert.True(result.Verdict == (truth < 0 ? Verdict.Negative : Verdict.Nonnegative), $"{truth}: {result}");
        Assert.True(result.Stationary);
        if (truth > 0 && truth < Infinity && seed % 3 != 0) Assert.Equal(truth, result.Lambda, result.Margin);
        Assert.Equal(truth < 0, step != null);
        if (truth > 0) return;
        Assert.True(Samples.Form(hessian, result.Direction) < 0);
        Assert.All(
            normals, normal => Assert.True(normal * Vector<double>.Build.DenseOfEnumerable(result.Direction) > -1e-9));
        double[] next = [.. x.Zip(step, (a, b) => a + b)];
        Assert.True(region.Contains(next) && F(next) < 0);
    }

    /// <summary>
    /// Bounds and rows through x, often dependent, a slack row, and a gradient with some zero multipliers.
    /// </summary>
    private static (Polyhedron, List<Vector<double>>, List<Vector<double>>, Vector<double>) RandomCorner(
        double[] x, Random random)
    {
        int n = x.Length;
        double[] lower = Array.ConvertAll(x, entry => random.Next(3) == 0 ? entry : entry - 1);
        var normals = Enumerable.Range(0, n).Where(i => lower[i] == x[i])
            .Select(i => Vector<double>.Build.Dense(n, j => i == j ? 1 : 0)).ToList();
        List<Vector<double>> equalities = [];
        List<LinearConstraint> rows = [];
        for (int count = random.Next(6); count > 0; count--)
        {
            var row = Vector<double>.Build.Dense(n, _ => random.Next(-1, 3));
            double value = row * Vector<double>.Build.Dense(x);
            int kind = random.Next(8);
            rows.Add(new LinearConstraint(row, kind == 1 ? value - 0.01 : value, kind == 0 ? value : Infinity));
            if (kind != 1) (kind == 0 ? equalities : normals).Add(row);
        }

        var gradient = normals.Concat(equalities).Where(_ => random.Next(4) == 0)
            .Aggregate(Vector<double>.Build.Dense(n), (a, b) => a + b);
        return (Polyhedron.Create(n, lower, null, rows), normals, equalities, gradient);
    }

    /// <summary>The minimum is an eigenvector on the span of some face, so try every set of walls.</summary>
    private static double LowestOnCone(
        Matrix<double> hessian, List<Vector<double>> normals, List<Vector<double>> equalities)
    {
        double lowest = Infinity;
        for (int set = 0; set < 1 << normals.Count; set++)
        {
            var rows = Matrix<double>.Build.DenseOfRowVectors(
                equalities.Concat(normals.Where((_, k) => ((set >> k) & 1) == 1)));
            var gram = rows.TransposeThisAndMultiply(rows).Evd(Symmetricity.Symmetric);
            int nullity = gram.EigenValues.Count(value => value.Real < 1e-9);
            if (nullity == 0) continue;
            var basis = gram.EigenVectors.SubMatrix(0, hessian.RowCount, 0, nullity);
            var face = (basis.Transpose() * hessian * basis).Evd(Symmetricity.Symmetric);
            var direction = basis * face.EigenVectors.Column(0);
            if (normals.All(normal => normal * direction > -1e-9) || normals.All(normal => normal * direction < 1e-9))
                lowest = Math.Min(lowest, face.EigenValues[0].Real);
        }

        return lowest;
    }
}
