using Dfo.Curvature;
using Dfo.Problems.Comparison;

namespace Dfo.Tests.Checks;

/// <summary>Prices, errors and verdicts from programs that print few digits, fail at random, or are noisy.</summary>
public class RoughCheckTests
{
    private static readonly MinimizeOptions Section = new()
    {
        Names = ["w", "h"],
        Lower = [0.1, 0.1],
        Upper = [10, 10],
        Outputs = ["area", "stress"],
        Constraints = ["stress <= 75", "h <= 4 * w"],
    };

    private static double[] SectionOutputs(double[] x) => [x[0] * x[1], 1200 / (x[0] * x[1] * x[1])];

    private static IEnumerable<double[]> Starts(int count) =>
        Enumerable.Range(0, count).Select(k => (double[])[3 + (0.13 * k), 3 + (0.29 * (k % 7))]);

    private static void AssertSectionPrices(MinimizeResult result)
    {
        Assert.All(result.Constraints, constraint => Assert.True(constraint.Active, constraint.Text));
        Assert.Equal(1, result.Constraints[0].Multiplier / (8.0 / 225), 0.1);
        Assert.Equal(1, result.Constraints[1].Multiplier * 3, 0.1);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void Few_digits_leave_both_limits_of_the_section_active_and_priced(int digits)
    {
        foreach (double[] start in Starts(20))
        {
            AssertSectionPrices(Minimizer.MinimizeOutputs(
                x => Array.ConvertAll(SectionOutputs(x), value => PlantedCase.Printed(value, digits)), start, Section));
        }
    }

    [Fact]
    public void A_design_that_fails_one_run_in_five_has_prices_and_a_verdict()
    {
        var results = Starts(20).Where(start => !ValleyCase.Fails(start, 0.2)).Select(start =>
            Minimizer.MinimizeOutputs(
                x => ValleyCase.Fails(x, 0.2) ? [double.NaN, double.NaN] : SectionOutputs(x), start, Section)).ToList();

        // A price may be missing in one run of ten.
        Assert.InRange(results.RemoveAll(result => double.IsNaN(result.Constraints[0].Multiplier)), 0, 1);
        foreach (var result in results)
        {
            AssertSectionPrices(result);
            Assert.Equal((Verdict.Nonnegative, true), (result.Curvature.Verdict, result.Curvature.Stationary));
        }
    }

    [Fact]
    public void A_fit_that_fails_one_run_in_five_has_the_same_errors()
    {
        static double[] Residuals(double[] b) => [.. Enumerable.Range(0, 20).Select(t =>
            (b[0] * Math.Exp(-t / b[1])) - (5 * Math.Exp(-t / 4.0)) - (0.05 * Math.Sin(t * t)))];
        var clean = Minimizer.Fit(Residuals, [3, 3]).Fit;
        foreach (double[] start in Starts(12).Where(start => !ValleyCase.Fails(start, 0.2)))
        {
            var result = Minimizer.Fit(b => ValleyCase.Fails(b, 0.2) ? [double.NaN] : Residuals(b), start);
            Assert.Equal(Verdict.Nonnegative, result.Curvature.Verdict);
            Assert.All(result.Fit.Errors.Zip(clean.Errors), pair => Assert.Equal(1, pair.First / pair.Second, 0.02));
        }
    }

    [Theory]
    [InlineData(double.PositiveInfinity)]
    [InlineData(3.5)]
    public void A_fits_errors_cost_less_without_the_verdict(double upper)
    {
        static double[] Residuals(double[] b) => [.. Enumerable.Range(0, 20).Select(t =>
            (b[0] * Math.Exp(-t / b[1])) + b[2] - (5 * Math.Exp(-t / 4.0)) - (0.3 * Math.Sin(t * t)))];
        var options = new MinimizeOptions { Upper = [99, upper, 99] };
        var full = Minimizer.Fit(Residuals, [3, 3, 1], null, options);
        var alone = Minimizer.Fit(Residuals, [3, 3, 1], null, options with { Check = false, FitErrors = true });

        Assert.Null(alone.Curvature);
        foreach (var (first, second) in alone.Fit.Errors.Zip(full.Fit.Errors))
            Assert.True(double.IsNaN(second) ? double.IsNaN(first) : Math.Abs((first / second) - 1) < 0.01);
        Assert.InRange(alone.EvaluationsByPhase[Phase.Check], 1, full.EvaluationsByPhase[Phase.Check] - 4);
    }

    [SeededProperty(MaxTest = 30)]
    public void Replaced_points_give_the_true_curvature(int seed, bool isRounded)
    {
        double[] centre = [0.3, -0.7, 1.1];
        double F(double[] x)
        {
            double a = x[0] - centre[0], b = x[1] - centre[1], c = x[2] - centre[2];
            double value = 1 + Math.Cosh(a) + Math.Cosh(b) + Math.Exp(c) - c + (3 * a * b);
            return !x.SequenceEqual(centre) && ValleyCase.Fails([.. x, seed], 0.2) ? double.NaN
                : isRounded ? PlantedCase.Printed(value, 6)
                : value;
        }

        var result = CurvatureCheck.AtPoint(F, centre, new() { Seed = seed });
        Assert.Equal(Verdict.Negative, result.Verdict);
        Assert.Equal(-2, result.Lambda, 0.1);
    }

    [Fact]
    public void A_certified_verdict_rests_on_no_interpolated_value()
    {
        var result = CurvatureCheck.AtPoint(
            x => x[0] == 0.01 ? double.NaN : x[0] * x[0], [0], new() { H = 0.01, Lipschitz = 1, Noise = 0 });
        Assert.Equal(Verdict.Inconclusive, result.Verdict);
    }

    [Fact]
    public void A_price_that_the_noise_hides_is_missing_and_not_zero()
    {
        var result = CurvatureCheck.WithOutputs(
            x => [5 - (0.02 * x[0]) + (x[1] * x[1]) + (0.01 * PlantedCase.Scatter(x, 1)), x[0] + (x[1] * x[1])],
            [1, 0],
            new() { Outputs = ["f", "load"], Constraints = ["load <= 1"] });

        Assert.True(result.Constraints[0].Active);
        Assert.True(double.IsNaN(result.Constraints[0].Multiplier), $"{result.Constraints[0].Multiplier}");
        Assert.Contains("No price", result.Curvature.Message);
    }

    [Fact]
    public void Heavy_noise_stops_a_check_before_it_reads_the_entries()
    {
        var result = CurvatureCheck.AtPoint(
            x => 1 + (0.1 * x.Sum(entry => entry * entry)) + (0.3 * PlantedCase.Scatter(x, 1)), new double[12]);

        Assert.Equal((Verdict.Inconclusive, null), (result.Verdict, result.Stationary));
        Assert.Contains("stopped early", result.Message);
        Assert.InRange(result.Evaluations, 1, 60);
    }

    [Fact]
    public void No_verdict_applies_if_all_variables_are_discrete()
    {
        var result = Minimizer.Minimize(
            x => Math.Pow(x[0] - 2.3, 2) + Math.Pow(x[1] + 0.8, 2),
            [0, 0],
            new() { Allowed = [AllowedValues.Integers, AllowedValues.Integers] });

        Assert.Equal([2, -1], result.X);
        Assert.Equal((StopReason.Converged, Verdict.Inconclusive), (result.Stop, result.Curvature.Verdict));
        Assert.StartsWith("No verdict applies", result.Curvature.Message);
    }

    [Fact]
    public void A_run_confirms_a_minimum_on_a_ball_whose_lowest_eigenvalues_are_close()
    {
        for (int seed = 0; seed < 5; seed++)
        {
            double[][] axes = Problems.Formula.Rotation(5, new Random(seed)).ToRowArrays();
            double[] eigenvalues = [-9, -8.983, -2, 3, 7];
            var result = Minimizer.MinimizeOutputs(
                x => [axes.Zip(eigenvalues, (axis, value) => value * Math.Pow(axis.Zip(x, (a, b) => a * b).Sum(), 2))
                    .Sum(), x.Sum(entry => entry * entry)],
                [0.1, 0.2, 0.3, 0.1, 0.2],
                new() { Outputs = ["f", "size"], Constraints = ["size <= 1"] });

            Assert.Equal(-9, result.F, 1e-5);
            Assert.True(result.Curvature.Verdict == Verdict.Nonnegative, $"{seed}: {result.Curvature}");
        }
    }
}
