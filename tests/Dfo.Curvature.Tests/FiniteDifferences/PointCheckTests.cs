using System.Globalization;
using System.Text.RegularExpressions;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Curvature.Tests.Nesa;

namespace Dfo.Curvature.Tests.FiniteDifferences;

public class PointCheckTests
{
    private static double Bowl(double[] x) => x.Select((entry, i) => (i + 1) * (Math.Exp(entry) - entry)).Sum();

    private static double Saddle(double[] x) =>
        (x[0] * x[0]) + (x[1] * x[1]) - (4 * x[0] * x[1]) + Math.Pow(x[0], 4) + Math.Pow(x[1], 4);

    private static double Norm(double[] x) => Math.Sqrt(x.Sum(entry => entry * entry));

    [SeededProperty(MaxTest = 600)]
    public void A_certified_verdict_is_never_wrong_and_never_timid(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 8);
        double lowest = Math.Pow(10, -4 * random.NextDouble()) * ((2 * random.Next(2)) - 1), h =
            Math.Pow(10, -1 - (3 * random.NextDouble()));
        double cubic =
            4 * (random.NextDouble() - 0.5), noise = random.Next(2) * Math.Pow(10, -4 - (8 * random.NextDouble()));
        var hessian = Samples.WithLowest(n, lowest, random);
        double[] x = [.. Enumerable.Range(0, n).Select(_ => 10 * random.NextDouble())];
        double[] scale = Array.ConvertAll(x, _ => seed % 3 == 0 ? 0.5 + random.NextDouble() : 1);

        // Bounds close by force one-sided differences, but block no direction.
        var region = Polyhedron.Create(
            n, x.Select(entry => entry - (random.Next(4) == 0 ? h * random.NextDouble() : 9)), null, null);

        // ‖d‖³ has L = 6 and meets the bounds exactly. The noise is the worst case: one sign at x, the other elsewhere.
        double sign = (2 * random.Next(2)) - 1;
        double F(double[] point)
        {
            double[] d = [.. point.Zip(x, (a, b) => a - b)];
            return (Samples.Form(hessian, d) / 2) + (cubic * Math.Pow(Norm(d), 3))
                + (sign * (Norm(d) == 0 ? noise : -noise));
        }

        var result = new Probe(F, x, region).Check(settings => settings with
        {
            Lipschitz = 6 * Math.Abs(cubic),
            Noise = noise,
            H = seed % 2 == 0 ? h : null,
            Scale = scale,
            Nesa = Samples.AnyVariant(random),
        });

        var scaled = hessian.MapIndexed((i, j, entry) => entry * scale[i] * scale[j]);
        Assert.True(result.Certified);
        Assert.NotEqual(lowest < 0 ? Verdict.Nonnegative : Verdict.Negative, result.Verdict);
        if (Math.Abs(Samples.Lowest(scaled)) >= 3 * result.Margin)
            Assert.NotEqual(Verdict.Inconclusive, result.Verdict);
        if (result.Verdict != Verdict.Negative) return;
        double stretch = result.Direction.Select((entry, i) => Math.Pow(entry / scale[i], 2)).Sum();
        Assert.Equal(Samples.Form(hessian, result.Direction) / stretch, result.Lambda, result.Margin);
    }

    [Fact]
    public void The_counterexample_to_the_papers_bound_is_not_called_a_saddle()
    {
        var result = new Probe(x => (0.001 * Math.Pow(Norm(x), 2)) - Math.Pow(Norm(x), 3), new double[200])
            .Check(settings => settings with { H = 0.01, Lipschitz = 6 });
        Assert.Equal(5.0 / 3 * Math.Sqrt(200) * 0.06, result.PaperBound, 1e-12);
        Assert.True(result.Lambda < -result.PaperBound);
        Assert.Equal(Verdict.Inconclusive, result.Verdict);
    }

    [Fact]
    public void A_candidate_that_fails_its_confirmation_does_not_end_the_scan()
    {
        // The cubic fakes a negative entry (1, 2), which the central difference cancels. The saddle is in (3, 4).
        static double F(double[] x) => (0.001 * ((x[0] * x[0]) + (x[1] * x[1]))) - (x[0] * x[1] * (x[0] + x[1]))
            + (x[2] * x[2]) + (x[3] * x[3]) + (4 * x[2] * x[3]);
        var result = new Probe(F, new double[4])
            .Check(settings => settings with { H = 0.01, Lipschitz = 4.3, Noise = 0 });
        Assert.Equal((Verdict.Negative, 1), (result.Verdict, result.Iterations));
        Assert.Equal([2, 3], result.Block);
        Assert.Equal(1 + 8 + 4 + 2, result.Evaluations);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(12)]
    public void A_minimum_costs_the_stencil_and_fifteen_more(int n)
    {
        var result = new Probe(Bowl, new double[n]).Check();
        Assert.Equal((Verdict.Nonnegative, false, true), (result.Verdict, result.Certified, result.Stationary));
        Assert.Equal(1, result.Lambda, result.Margin);
        Assert.InRange(result.Evaluations, n * (n + 3) / 2, (n * (n + 3) / 2) + 15);
        Assert.Contains("estimated", result.Message);
    }

    [Fact]
    public void With_everything_given_it_is_the_papers_algorithm()
    {
        var result = new Probe(Saddle, [0, 0]).Check(settings => settings with { H = 1e-3, Lipschitz = 1, Noise = 0 });
        Assert.Equal((Verdict.Negative, 1, 1 + 4 + 1), (result.Verdict, result.Iterations, result.Evaluations));
        Assert.Equal(Math.Sqrt(0.5), Math.Abs(result.Direction[0]), 1e-9);
    }

    [SeededProperty(MaxTest = 30)]
    public void Flat_points_are_never_negative(int seed)
    {
        var random = new Random(seed);
        Func<double[], double>[] functions =
        [
            x => Math.Pow(x[0], 4) + Math.Pow(x[1], 4), x => -Math.Pow(x[0], 4), x => Math.Pow(x[0], 3), _ => 7, _ => 0,
            x => 1e8 + Math.Pow(x[0] - x[1], 3), x => x[0] * x[0] * x[1], _ => 1 + (1e-6 * random.NextDouble()),
            x => -Math.Pow(Norm(x), 2.5), x => Math.Abs(x[0]) + Math.Abs(x[1]), x => x.Sum(),
        ];
        foreach (var (index, f) in functions.Index())
        {
            var result = new Probe(f, new double[2 + (seed & 1)]).Check(settings => settings with { Seed = seed });
            Assert.False(result.Verdict == Verdict.Negative, $"{index}: {result}");
            bool? isStationary = f == functions[^2] ? null : f != functions[^1];
            Assert.True(result.Stationary == isStationary, $"{index}: {result}");
        }
    }

    [Theory]
    [InlineData(0, 0, 1)]
    [InlineData(1e8, 0, 1)]
    [InlineData(0, 1e8, 1)]
    [InlineData(0, 0, 1e-7)]
    [InlineData(3, 0, 1e3)]
    public void Offsets_and_units_do_not_hide_the_answer(double offset, double centre, double unit)
    {
        foreach (var (f, expected) in new (Func<double[], double>, Verdict)[] { (Saddle, Verdict.Negative),
            (Bowl, Verdict.Nonnegative) })
        {
            var result =
                new Probe(x => offset + f(Array.ConvertAll(x, entry => (entry - centre) / unit)), [centre, centre])
                    .Check();
            Assert.True(result.Verdict == expected, result.ToString());
        }
    }

    [Fact]
    public void The_suggested_scale_settles_a_badly_scaled_minimum()
    {
        static double F(double[] x) => Bowl([x[0] * 1e3, x[1], x[2] / 10]);
        var result = new Probe(F, new double[3]).Check();
        Assert.Equal(Verdict.Inconclusive, result.Verdict);
        double[] scale = [.. Regex.Match(result.Message, @"the scale (\S+)").Groups[1].Value.Split(',')
            .Select(size => double.Parse(size, CultureInfo.InvariantCulture))];
        Assert.Equal(
            Verdict.Nonnegative,
            new Probe(F, new double[3]).Check(settings => settings with { Scale = scale }).Verdict);
    }

    [Fact]
    public void A_stiff_variable_does_not_hide_a_soft_saddle()
    {
        var result = new Probe(x => Bowl([x[0] * 1e3]) + (0.01 * Math.Cos(x[1])), [0, 0]).Check();
        Assert.Equal(Verdict.Negative, result.Verdict);
        Assert.Equal(-0.01, result.Lambda, result.Margin);
    }

    [Fact]
    public void A_gradient_is_reported()
    {
        var result = new Probe(x => (x[0] * x[0]) + (x[1] * x[1]), [3, 4]).Check();
        Assert.Equal((Verdict.Nonnegative, false), (result.Verdict, result.Stationary));
        Assert.Equal(10, result.GradientNorm, 1e-6);
        Assert.Contains("not stationary", result.Message);
        Assert.False(new Probe(x => Bowl([x[0] / 1e-7]), [1e-7]).Check().Stationary);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void A_short_budget_ends_the_same_sequence_early_and_says_what_it_would_take(int workers)
    {
        var full = new Probe(Bowl, new double[4]) { BatchSize = workers };
        int cost = full.Check().Evaluations;
        for (int budget = 0; budget < cost; budget++)
        {
            var cut = new Probe(Bowl, new double[4]) { Budget = budget, BatchSize = workers };
            var result = cut.Check();
            Assert.Equal(Verdict.Inconclusive, result.Verdict);
            Assert.Equal(full.Calls.Take(budget), cut.Calls);
            int estimate = int.Parse(Regex.Match(result.Message, @"about (\d+)").Groups[1].Value, null);
            Assert.InRange(estimate, cost, cost + 4);
        }
    }

    [SeededProperty(MaxTest = 40)]
    public void Workers_change_nothing_but_the_entries_read_ahead(int seed)
    {
        var hessian = Samples.WithLowest(7, -0.3, new Random(seed));
        var alone = new Probe(x => Samples.Form(hessian, x), new double[7]).Check();
        var together = new Probe(x => Samples.Form(hessian, x), new double[7]) { BatchSize = 4 }.Check();
        Assert.Equal(
            (alone.Verdict, alone.Lambda, alone.Iterations), (together.Verdict, together.Lambda, together.Iterations));
        Assert.InRange(together.Evaluations - alone.Evaluations, 0, 3);
    }

    [Fact]
    public void Failures_are_stepped_back_from_or_named()
    {
        Assert.Equal(
            Verdict.Nonnegative, new Probe(x => Norm(x) > 2e-4 ? double.NaN : Bowl(x), [0, 0]).Check().Verdict);
        Assert.Contains("itself failed", new Probe(_ => double.NaN, [0, 0]).Check().Message);
        foreach (var certain in new[] { false, true })
        {
            var result = new Probe(x => x[0] > 0 && x[1] > 0 ? double.PositiveInfinity : Bowl(x), [0, 0])
                .Check(settings => certain ? settings with { Lipschitz = 3, Noise = 0 } : settings);
            Assert.Equal(Verdict.Inconclusive, result.Verdict);
            Assert.Contains("failed", result.Message);
        }
    }

    [Theory]
    [InlineData(1e10)]
    [InlineData(1e200)]
    [InlineData(double.MaxValue)]
    public void A_penalty_in_place_of_a_failure_is_no_saddle(double penalty)
    {
        foreach (double edge in new[] { 0, 1e-7, 1e-4 })
        {
            double F(double[] x) => x[0] + x[1] + x[2] > edge ? penalty : Bowl(x);
            Assert.NotEqual(Verdict.Negative, new Probe(F, new double[3]).Check().Verdict);
            var given = new Probe(F, new double[3]).Check(settings => settings with { H = 0.7e-4 });
            Assert.NotEqual(Verdict.Negative, given.Verdict);
        }
    }

    [Fact]
    public void A_step_that_rounds_away_proves_nothing()
    {
        var result = new Probe(x => -Math.Pow(x[0] - 1e12, 2), [1e12])
            .Check(settings => settings with { H = 1e-6, Lipschitz = 0, Noise = 0, Nesa = new() { Epsilon = 0.1 } });
        Assert.Equal(Verdict.Inconclusive, result.Verdict);
        Assert.Contains("rounding of x", result.Message);
    }

    [Fact]
    public void A_verdict_carries_over_while_the_wider_margin_allows()
    {
        var result = new Probe(Bowl, [0, 0]).Check(settings => settings with { Lipschitz = 3, Scale = [2, 2] });
        var near = PointCheck.CarryOver(result, 0.01);
        Assert.Equal(Verdict.Nonnegative, near.Verdict);
        Assert.Equal(result.Margin + (3 * 8 * 0.01), near.Margin, 1e-12);
        Assert.Equal(Verdict.Inconclusive, PointCheck.CarryOver(result, 0.2).Verdict);
    }

    [Fact]
    public void The_escape_polls_the_coordinates_exactly_and_steps_downhill()
    {
        double[] x = [0.1, 0.3], scale = [3, 0.7];
        var probe = new Probe(point => Saddle([point[0] - x[0], point[1] - x[1]]) + (1e-3 * point[0]), x);
        double[] step = probe.Seek(0.01, scale: scale);
        Assert.Equal(1 + 4 + 1, probe.Paid);
        Assert.Equal([[x[0] + (0.01 * 3), x[1]], [x[0] - (0.01 * 3), x[1]], [x[0], x[1] + (0.01 * 0.7)],
            [x[0], x[1] - (0.01 * 0.7)]], probe.Calls[1..5]);
        Assert.Equal(0.01, Norm([step[0] / 3, step[1] / 0.7]), 1e-15);
        Assert.True(step[0] < 0 && step[1] < 0);
    }

    [Fact]
    public void The_escape_ignores_what_noise_or_rounding_explains()
    {
        Assert.Null(new Probe(Saddle, [0, 0]).Seek(0.01, noise: 1e-4));
        Assert.Null(new Probe(x => 1e3 + Math.Pow(x.Sum() - 0.6, 2), [0.1, 0.2, 0.3]).Seek(1e-3));
    }

    [SeededProperty(MaxTest = 150)]
    public void The_escape_misses_no_saddle_in_any_variant(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 9);
        var hessian = Samples.WithLowest(n, -0.01 - random.NextDouble(), random);
        double[] step = new Probe(x => Samples.Form(hessian, x) + x.Sum(), new double[n])
            .Seek(0.1, options: Samples.AnyVariant(random));
        Assert.True(Samples.Form(hessian, step) < 0 && step.Sum() <= 1e-12);
    }
}
