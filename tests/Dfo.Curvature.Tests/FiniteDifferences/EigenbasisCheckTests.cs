using Dfo.Curvature.FiniteDifferences;

namespace Dfo.Curvature.Tests.FiniteDifferences;

public class EigenbasisCheckTests
{
    private static PointCheckSettings LookingAgain(PointCheckSettings settings) => settings with { LooksAgain = true };

    private static double Rosenbrock(double[] x) => (100 * Math.Pow(x[1] - (x[0] * x[0]), 2)) + Math.Pow(1 - x[0], 2);

    [Theory]
    [InlineData(1, Verdict.Nonnegative)]
    [InlineData(-1, Verdict.Negative)]
    public void Farads_beside_ohms_are_decided_without_a_scale(double sign, Verdict expected)
    {
        double F(double[] x) => Math.Pow((x[0] / 4.7e-9) - 1, 2) + (sign * Math.Pow((x[1] / 2200) - 1, 2));
        var result = new Probe(F, [4.7e-9, 2200]).Check(LookingAgain);

        Assert.Equal(expected, result.Verdict);
        Assert.Equal(sign * 2 / 2200 / 2200, result.Lambda, result.Margin);
    }

    [Fact]
    public void A_valley_under_a_large_constant_is_decided_only_by_the_second_look()
    {
        var region = Polyhedron.Create(2, [0.9, 0.9], [1.1, 1.1], null);
        var first = new Probe(x => 1e8 + Rosenbrock(x), [1, 1], region).Check();
        var second = new Probe(x => 1e8 + Rosenbrock(x), [1, 1], region).Check(LookingAgain);

        Assert.Equal((Verdict.Inconclusive, Verdict.Nonnegative), (first.Verdict, second.Verdict));
        Assert.Equal(501 - Math.Sqrt((501 * 501) - 400), second.Lambda, second.Margin);

        var cut = new Probe(x => 1e8 + Rosenbrock(x), [1, 1], region) { Budget = second.Evaluations - 1 };
        Assert.Contains("budget", cut.Check(LookingAgain).Message);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void A_flat_direction_stays_open_and_ends_the_look_early(double power)
    {
        double F(double[] x) => 1 + Math.Pow(Math.Abs(x[0]), power) + x.Skip(1).Sum(value => value * value);
        var first = new Probe(F, new double[12]).Check();
        var second = new Probe(F, new double[12]).Check(LookingAgain);

        Assert.Equal(Verdict.Inconclusive, second.Verdict);
        Assert.InRange(second.Evaluations - first.Evaluations, 0, 20);
    }

    [SeededProperty(MaxTest = 60)]
    public void A_fast_ripple_is_noise_and_not_curvature(int seed)
    {
        var random = new Random(seed);
        double size = Math.Pow(10, -random.Next(6, 12)), phase = 6 * random.NextDouble();
        double Ripple(double[] x) => size * x.Select((value, i) => Math.Sin((1e7 * (i + 1.3) * value) + phase)).Sum();
        var result = new Probe(x => (x[0] * x[0]) + (x[1] * x[1]) + Ripple(x), [0, 0]).Check(LookingAgain);

        Assert.Equal(Verdict.Nonnegative, result.Verdict);
        Assert.Equal(2, result.Lambda, 0.5);
    }
}
