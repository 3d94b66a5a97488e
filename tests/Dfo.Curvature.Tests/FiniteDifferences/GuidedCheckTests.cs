using Dfo.Curvature.Factorizations;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Curvature.Tests.FiniteDifferences;

public class GuidedCheckTests
{
    private static CurvatureResult Check(
        Func<double[], double> f, double[] x, Matrix<double> model, Polyhedron region = null, int seed = 0) =>
        new Probe(f, x, region).Check(settings => settings with { Hessian = DenseBlock.From(model), Seed = seed });

    private static Matrix<double> Identity(int n) => Matrix<double>.Build.DenseIdentity(n);

    private static Func<double[], double> Quadratic(Matrix<double> hessian) => x =>
        Vector<double>.Build.Dense(x) is var v ? 3 + (v * hessian * v / 2) + Math.Pow(x.Sum(), 3) : 0;

    [Fact]
    public void A_good_model_confirms_a_minimum_without_its_entries()
    {
        var hessian = Matrix<double>.Build.Dense(20, 20, (i, j) => i == j ? 2 : Math.Abs(i - j) == 1 ? -1 : 0) * 1e4;
        var result = Check(Quadratic(hessian), new double[20], hessian * 1.7);

        Assert.Equal((Verdict.Nonnegative, true, 0), (result.Verdict, result.Stationary, result.Iterations));
        Assert.Equal(2e4 * (1 - Math.Cos(Math.PI / 21)), result.Lambda, 1e-2);
        Assert.InRange(result.Evaluations, 44, 47);
    }

    [SeededProperty(MaxTest = 300)]
    public void A_model_that_knows_nothing_of_one_entry_hides_no_saddle(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, 12), i = random.Next(1, n), j = random.Next(i);
        var hessian = Identity(n);
        hessian[i, j] = hessian[j, i] = 1.05;
        var model = Matrix<double>.Build.DenseOfDiagonalArray([.. Enumerable.Range(0, n).Select(k => 1 + (0.01 * k))]);

        Assert.Equal(Verdict.Negative, Check(Quadratic(hessian), new double[n], model, seed: seed).Verdict);
    }

    [Fact]
    public void Quartics_kinks_and_a_cubic_near_its_inflection_are_no_bowls()
    {
        Assert.Null(Check(x => (1e12 * Math.Pow(x[0], 4)) + (x[1] * x[1]), [0, 0], Identity(2)).Quadratic);
        Assert.Null(Check(x => (1e-7 * Math.Abs(x[0])) + (x[1] * x[1]), [0, 0], Identity(2)).Quadratic);
        Assert.False(Check(x => Math.Pow(x[0], 3), [1e-5], Identity(1) * 6e-5).Quadratic.HoldsToBottom);
    }

    [Fact]
    public void A_slope_gives_the_step_to_the_bottom_and_the_verdict_follows_it()
    {
        var result = Check(
            x => Math.Cosh(x[0]) + (1e6 * x[1] * x[1]), [1e-3, 0], Matrix<double>.Build.DenseOfDiagonalArray([1, 2e6]));

        Assert.False(result.Stationary);
        Assert.Equal(-1e-3, result.Quadratic.Newton[0], 1e-7);
        Assert.True(result.Quadratic.CarryOver(result, result.Quadratic.Newton).Stationary);
        Assert.Equal(Verdict.Inconclusive, result.Quadratic.CarryOver(result, [1e4, 0]).Verdict);
    }

    [Fact]
    public void A_vertex_costs_a_value_for_each_edge_unless_one_is_level_or_a_ridge_runs_between_them()
    {
        var region = Polyhedron.Create(3, [0, 0, 0], null, null);
        CurvatureResult At(Func<double[], double> f) => Check(f, [0, 0, 0], Identity(3), region);
        var clear = At(x => Math.Exp(x[0] + (2 * x[1]) + (3 * x[2])));

        Assert.Equal((Verdict.Nonnegative, 7), (clear.Verdict, clear.Evaluations));
        Assert.Equal(Verdict.Negative, At(x => x[0] + Math.Pow(x[1] - x[2], 2) - (x[1] * x[2])).Verdict);
        Assert.Equal(Verdict.Inconclusive, At(x => x[0] + (9 * Math.Abs(x[1] - x[2])) - x[1] - x[2]).Verdict);
    }

    [Theory]
    [InlineData(1, Verdict.Nonnegative)]
    [InlineData(0, Verdict.Negative)]
    public void A_bound_counts_only_if_it_has_a_multiplier(double slope, Verdict expected)
    {
        var region = Polyhedron.Create(2, [0, -9], null, null);
        Assert.Equal(
            expected, Check(x => (slope * x[0]) - (x[0] * x[0]) + (x[1] * x[1]), [0, 0], Identity(2), region).Verdict);
    }
}
