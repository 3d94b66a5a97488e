using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Dfo.Curvature;
using Dfo.Goals;
using Dfo.Problems.Comparison;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Tests.Checks;

public partial class HardVerdictTests
{
    private static double Ridge(double[] x) => (x[0] * x[0]) + (2 * x[1] * x[1]) + (1e4 * Math.Abs(x[0] + x[1] - 1));

    [Theory]
    [InlineData(1e4)]
    [InlineData(1e6)]
    public void A_run_settles_a_minimum_whose_curvatures_are_far_apart(double ratio)
    {
        var result = Minimizer.Minimize(
            x => 100 + Math.Cosh(x[0] - x[1] + 1) + (ratio * Math.Pow(x[0] + x[1] + (0.1 * x[2] * x[2]) - 3.4, 2))
                + (30 * Math.Pow(x[2] - 2, 2)),
            [1.5, 1.5, 1.5]);

        Assert.Equal((Verdict.Nonnegative, true), (result.Curvature.Verdict, result.Curvature.Stationary));
    }

    [TheoryNeeding(Need.Shared)]
    [InlineData(false)]
    [InlineData(true)]
    public void A_run_on_Thurber_ends_nonnegative(bool isFit)
    {
        using var document = JsonDocument.Parse(File.ReadAllText(Repository.Reference("nist.json")));
        var set = document.RootElement.EnumerateArray().Single(
            entry => entry.GetProperty("name").GetString() == "Thurber");
        double[][] rows = set.GetProperty("rows").Deserialize<double[][]>();
        double[] start = set.GetProperty("starts").Deserialize<double[][]>()[1];
        var model = new BoundFormula(
            set.GetProperty("model").GetString(), [.. start.Select((_, i) => $"b{i + 1}"), "x"], []);
        double[] Residuals(double[] b) => [.. rows.Select(row => model.Evaluate([.. b, row[1]]) - row[0])];
        var result = isFit
            ? Minimizer.Fit(Residuals, start)
            : Minimizer.Minimize(b => Residuals(b).Sum(r => r * r), start);

        Assert.Equal(1, result.F / set.GetProperty("sum").GetDouble(), 1e-6);
        Assert.Equal((Verdict.Nonnegative, true), (result.Curvature.Verdict, result.Curvature.Stationary));
    }

    [Fact]
    public void A_point_very_close_to_a_steep_minimum_is_stationary()
    {
        static double F(double[] x) => Math.Pow(Math.Exp(-40 * x[0]) - 2, 2);
        double minimizer = -Math.Log(2) / 40;
        var result = Minimizer.Minimize(F, [1]);

        Assert.Equal(minimizer, result.X[0], 2e-5);
        Assert.True(result.Curvature.Stationary);
        Assert.True(CurvatureCheck.AtPoint(F, [minimizer + 5e-8]).Stationary);
    }

    [Theory]
    [InlineData(2, 0, 0)]
    [InlineData(2, 1e-9, 0)]
    [InlineData(0.5, 3e-6, 0)]
    [InlineData(0.5, 0, 1e6)]
    [InlineData(0.5, 8e-6, 1e6)]
    public void A_ridge_is_never_called_stationary(double x, double beside, double offset)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var result = CurvatureCheck.AtPoint(
                point => offset + Ridge(point), [x, 1 - x + beside], new() { Seed = seed });
            Assert.False(result.Stationary is true, $"{seed}: {result}");
        }
    }

    [Fact]
    public void A_run_on_a_ridge_is_stationary_only_at_its_minimum()
    {
        var result = Minimizer.Minimize(Ridge, [2, -1]);
        Assert.True(
            result.Curvature.Stationary is not true || result.F < (2.0 / 3) + 1e-4, $"{result.F}: {result.Curvature}");
    }

    [Fact]
    public void A_ridge_that_falls_from_a_corner_is_not_hidden_by_its_rising_edges()
    {
        var result = CurvatureCheck.AtPoint(
            x => (1e4 * Math.Abs(x[0] - x[1])) - x[0] - x[1], [0, 0], new() { Lower = [0, 0] });

        Assert.Equal((Verdict.Inconclusive, null), (result.Verdict, result.Stationary));
        Assert.Contains("kink", result.Message);
    }

    [Fact]
    public void A_run_names_the_margin_that_it_reports()
    {
        Func<double[], double>[] objectives =
        [
            x => Math.Pow(x[0] + x[1], 2),
            x => Math.Pow(x[0], 4) + (x[1] * x[1]),
            x => Math.Cosh(x[0]) + Math.Cosh(x[0] - x[1]),
            x => Math.Round(1 + (x[0] * x[0]) + (1e-3 * x[1] * x[1]), 4),
            x => 1e8 + Math.Pow((x[0] * x[1]) - 1, 2),
        ];
        foreach (var verdict in objectives.Select(objective => Minimizer.Minimize(objective, [1.3, 0.4]).Curvature))
            Assert.Contains($"margin {verdict.Margin.ToString("g4", CultureInfo.InvariantCulture)}", verdict.Message);
    }

    [Fact]
    public void Near_bounds_no_verdict_is_wrong_and_the_epsilon_that_it_names_settles_it()
    {
        int advised = 0;

        // The last seed hides its third derivative from the calibration's line.
        foreach (var planted in Enumerable.Range(0, 300).Append(14357).Select(WalledCase.Create))
        {
            var result = planted.Check();
            Assert.False(planted.IsWrong(result) || planted.IsWrong(planted.CheckGuided()), $"{planted.Options.Seed}");
            if (Advice().Match(result.Message) is not { Success: true } advice) continue;
            double epsilon = double.Parse(advice.Groups[1].Value, CultureInfo.InvariantCulture);
            var options = planted.Options with { Nesa = planted.Options.Nesa with { Epsilon = epsilon } };
            Assert.Equal(Verdict.Nonnegative, (planted with { Options = options }).Check().Verdict);
            advised++;
        }

        Assert.InRange(advised, 50, 200);
    }

    [Fact]
    public void A_badly_scaled_minimum_on_a_bound_is_rescaled_and_not_left_to_the_user()
    {
        var result = CurvatureCheck.AtPoint(
            x => Math.Cosh(1e3 * x[0]) + Math.Exp(x[1]) - x[1] + Math.Cosh(x[2] / 10),
            [0, 0, 0],
            new() { Lower = [-1, 0, -1e3] });
        Assert.Equal(Verdict.Nonnegative, result.Verdict);
    }

    [Fact]
    public void A_zero_on_the_diagonal_is_the_lowest_eigenvalue_exactly() =>
        Assert.Equal(0, MatrixCheck.Run(Matrix<double>.Build.DenseOfDiagonalArray([1.0, 0, 0])).Lambda);

    [GeneratedRegex(@"epsilon of (\S+)[.;]")]
    private static partial Regex Advice();
}
