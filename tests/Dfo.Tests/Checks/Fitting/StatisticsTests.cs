using System.Text.Json;
using Dfo.Checks;
using Dfo.Curvature;
using Dfo.Curvature.FiniteDifferences;
using Dfo.Goals;
using Dfo.Problems.Comparison;
using Dfo.Running;
using Dfo.Spaces;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Tests.Checks.Fitting;

/// <summary>The check of a fit at a given point, apart from the search that finds it.</summary>
public class StatisticsTests
{
    private static readonly double[] Times = [.. Enumerable.Range(1, 10).Select(t => (double)t)];

    private static double[] Printed(IEnumerable<double> values, bool isRounded) =>
        [.. values.Select(value => isRounded ? PlantedCase.Printed(value, 6) : value)];

    private static GoalVerdict Check(
        Func<double[], double[]> predictions, double[] x, double[] measured, MinimizeOptions options = null)
    {
        var problem = new Problem(x, (options ?? new()) with { Fit = new() { Measured = measured } });
        var evaluator = Scheduler.ForCheck(
            problem, Drivers.Blocking(point => Outcome.OfOutputs(predictions(point))), default);
        var at = evaluator.SamplesAsync([problem.Variables.Start]).AsTask().Result[0];
        var settings = new PointCheckSettings
        {
            Scale = [.. problem.Variables.Start.Select(value => value == 0 ? 1 : Math.Abs(value))],
            LooksAgain = true,
        };
        return GoalCheck.RunAsync(problem, evaluator, at, settings).AsTask().Result;
    }

    /// <summary>Data whose residuals are orthogonal to the Jacobian, and the covariance that is then right.</summary>
    private static (double[] Measured, Matrix<double> Covariance) Plant(
        double[] predictions, Func<double, double[]> gradient, double size)
    {
        var jacobian = Matrix<double>.Build.DenseOfRowArrays(Times.Select(gradient));
        var residuals = Vector<double>.Build.Dense(Times.Length, i => size * Math.Sin(7 * i * i));
        residuals -= jacobian * jacobian.QR().Solve(residuals);
        return (
            [.. predictions.Zip(residuals, (a, b) => a - b)],
            jacobian.TransposeThisAndMultiply(jacobian).Inverse()
                * (residuals * residuals / (Times.Length - jacobian.ColumnCount)));
    }

    private static double[] Decay(double[] p) => [.. Times.Select(t => (p[0] * Math.Exp(p[1] * t)) + p[2])];

    private static double[] DecaySlopes(double t) => [Math.Exp(-0.4 * t), 5 * t * Math.Exp(-0.4 * t), 1];

    private static (double[] Measured, Matrix<double> Covariance) DecayData() =>
        Plant(Decay([5, -0.4, 1]), DecaySlopes, 0.02);

    [TheoryNeeding(Need.Shared)]
    [InlineData(false)]
    [InlineData(true)]
    public void The_errors_of_NIST_are_met_to_one_percent_or_called_rough(bool isRounded)
    {
        using var document = JsonDocument.Parse(File.ReadAllText(Repository.Reference("nist.json")));
        int rough = 0;
        foreach (var set in document.RootElement.EnumerateArray())
        {
            double[][] rows = set.GetProperty("rows").Deserialize<double[][]>();
            double[] x = set.GetProperty("certified").Deserialize<double[]>();
            string[] columns = rows[0].Length == 2 ? ["x"] : ["x1", "x2"];
            var model = new BoundFormula(
                set.GetProperty("model").GetString(), [.. x.Select((_, i) => $"b{i + 1}"), .. columns], []);
            double[] measured =
                [.. rows.Select(row => set.GetProperty("measured").GetString() == "y" ? row[0] : Math.Log(row[0]))];
            double[] Predict(double[] b) =>
                Printed(rows.Select(row => model.Evaluate([.. b, .. row[1..]])), isRounded);
            var verdict = Check(Predict, x, measured);

            // Rounding adds to the sum itself, which matters only where the data are as exact as that.
            double factor = Math.Sqrt(
                Predict(x).Zip(measured, (a, b) => (a - b) * (a - b)).Sum() / set.GetProperty("sum").GetDouble());
            double miss = verdict.Fit.Errors.Zip(
                set.GetProperty("errors").Deserialize<double[]>(), (found, certified) =>
                    Math.Abs((found / certified / factor) - 1)).Max();
            bool isRough = verdict.Fit.Message.Contains("rough");
            rough += isRough ? 1 : 0;
            Assert.True(miss < (isRough ? 0.1 : 0.01), $"{set.GetProperty("name")}: {miss}");
            Assert.True(isRounded
                ? verdict.Curvature.Verdict != Verdict.Negative
                : verdict.Curvature.Verdict == Verdict.Nonnegative);
        }

        Assert.InRange(rough, 0, isRounded ? 6 : 0);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(1e-9, false)]
    [InlineData(1e9, true)]
    public void Errors_and_correlations_follow_the_units_and_cost_little(double unit, bool isLogarithmic)
    {
        var (measured, covariance) = DecayData();
        var verdict = Check(
            Decay, [5 * unit, -0.4, unit], [.. measured.Select(value => value * unit)],
            new() { Logarithmic = [isLogarithmic, false, false] });

        Assert.Equal((Verdict.Nonnegative, true), (verdict.Curvature.Verdict, verdict.Curvature.Stationary));
        Assert.InRange(verdict.Curvature.Evaluations, 9, 19);
        for (int i = 0; i < 3; i++)
        {
            Assert.Equal(1, verdict.Fit.Errors[i] / Math.Sqrt(covariance[i, i]) / (i == 1 ? 1 : unit), 1e-6);
            double correlation = covariance[0, i] / Math.Sqrt(covariance[0, 0] * covariance[i, i]);
            Assert.Equal(correlation, verdict.Fit.Correlations[i][0], 1e-6);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_factor_and_a_shift_of_one_exponential_are_undetermined(bool isRounded)
    {
        var (measured, covariance) = DecayData();
        var verdict = Check(
            p => Printed(Times.Select(t => (p[0] * Math.Exp(p[1] * (t + p[2]))) + p[3]), isRounded),
            [5 * Math.Exp(0.4 * 0.7), -0.4, 0.7, 1], measured, new() { Names = ["a", "k", "s", "c"] });

        Assert.Equal(["a", "s"], verdict.Fit.Undetermined);
        Assert.True(double.IsNaN(verdict.Fit.Errors[0]) && double.IsNaN(verdict.Fit.Correlations[1][2]));
        Assert.Equal(1, verdict.Fit.Errors[1] / Math.Sqrt(covariance[1, 1]), 0.01);
        Assert.Equal(1, verdict.Fit.Errors[3] / Math.Sqrt(covariance[2, 2]), 0.01);
        Assert.Equal(Verdict.Inconclusive, verdict.Curvature.Verdict);
    }

    [Fact]
    public void A_variable_without_effect_is_named()
    {
        var verdict = Check(Decay, [5, -0.4, 1, 3], DecayData().Measured);
        Assert.Equal(["x4"], verdict.Fit.Undetermined);
    }

    [Fact]
    public void A_variable_on_its_bound_is_held_and_not_counted()
    {
        double a = 1 + (20 * Times.Sum(t => t * t) / Times.Sum(t => t * t * t * t));
        var verdict = Check(
            p => [.. Times.Select(t => ((p[0] - 1) * t * t) + p[1])], [a, -20], new double[10],
            new() { Upper = [double.PositiveInfinity, -20] });

        Assert.Equal(0.0853, verdict.Fit.Errors[0], 5e-5);
        Assert.True(double.IsNaN(verdict.Fit.Errors[1]));
        Assert.Empty(verdict.Fit.Undetermined);
        Assert.Equal((Verdict.Nonnegative, true), (verdict.Curvature.Verdict, verdict.Curvature.Stationary));
        Assert.Equal(-2 * Times.Sum(t => ((a - 1) * t * t) - 20), verdict.BoundPrices[1], 1e-3);
    }

    [Fact]
    public void Two_points_leave_no_errors_to_estimate()
    {
        double a = Math.Log(17.0 / 48) / 30;
        var fit = Check(p => [Math.Exp((p[0] * 350) + p[1]), Math.Exp((p[0] * 380) + p[1])],
            [a, Math.Log(48) - (350 * a)], [48, 17]).Fit;

        Assert.All(fit.Errors, error => Assert.True(double.IsNaN(error)));
        Assert.Empty(fit.Undetermined);
        Assert.Contains("2 points leave no errors", fit.Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Two_exponentials_with_equal_rates_are_a_saddle(bool isRounded)
    {
        double[] measured = [.. Times.Select(t => Math.Exp(-0.1 * t) + Math.Exp(-0.9 * t))];
        double k = MathNet.Numerics.RootFinding.Brent.FindRoot(
            rate => Times.Zip(measured, (t, y) => t * Math.Exp(-rate * t) * ((2 * Math.Exp(-rate * t)) - y)).Sum(),
            0.1, 0.9, 1e-13);
        var verdict = Check(
            p => Printed(Times.Select(t => Math.Exp(-p[0] * t) + Math.Exp(-p[1] * t)), isRounded), [k, k], measured);

        Assert.Equal(Verdict.Negative, verdict.Curvature.Verdict);
        Assert.Equal(-0.5, verdict.Curvature.Direction[0] * verdict.Curvature.Direction[1], 0.01);
        Assert.Contains("no minimum", FitCheck.Beside(verdict.Fit, verdict.Curvature).Message);
    }

    [SeededProperty(MaxTest = 100)]
    public void A_second_term_that_outweighs_the_first_is_never_missed(int seed)
    {
        // The Hessian is 2(I + c·(e₁e₂ᵀ + e₂e₁ᵀ)), and no axis shows the second term.
        var random = new Random(seed);
        int n = random.Next(2, 7);
        double c = 3 * random.NextDouble() * random.NextDouble();
        var verdict = Check(p => [.. p, 1 + (c * p[0] * p[1])], new double[n], new double[n + 1]).Curvature;

        Assert.Equal(c > 1 ? Verdict.Negative : Verdict.Nonnegative, verdict.Verdict);
    }

    [Fact]
    public void The_errors_of_a_close_fit_are_those_of_its_last_point()
    {
        var (measured, covariance) = Plant(Decay([5, -0.4, 1]), DecaySlopes, 1e-9);
        var result = Minimizer.Fit(Decay, [3, -0.2, 2], new() { Measured = measured });

        double least = Decay([5, -0.4, 1]).Zip(measured, (a, b) => (a - b) * (a - b)).Sum();
        Assert.Equal(1, result.Fit.Errors[1] / Math.Sqrt(covariance[1, 1] * result.F / least), 0.01);
    }

    [Fact]
    public void Hundreds_of_vanishing_residuals_end_the_check_of_their_absolute_sum_at_once()
    {
        var result = CurvatureCheck.WithOutputs(
            p => [.. Enumerable.Range(0, 500).Select(t => p[0] + (t * p[1] * p[1]) - 1 - t)], [1, 1],
            new() { Objective = "sum(abs(y))" }).Curvature;

        Assert.Equal((Verdict.Inconclusive, null, 3), (result.Verdict, result.Stationary, result.Evaluations));
    }

    [Fact]
    public void An_active_constraint_holds_one_direction()
    {
        // On the circle only the angle is free, and a unit of it moves each of the two predictions by one.
        var verdict = Check(
            p => [p[0], p[1], p[0], p[1]], [0.6, 0.8], [1.3, 1.6, 1.1, 1.6],
            new() { Constraints = ["x1^2 + x2^2 <= 1"] });

        double deviation = Math.Sqrt((0.49 + 0.64 + 0.25 + 0.64) / 3 / 2);
        Assert.Equal(Verdict.Nonnegative, verdict.Curvature.Verdict);
        Assert.Equal(0.8 * deviation, verdict.Fit.Errors[0], 1e-6);
        Assert.Equal(-1, verdict.Fit.Correlations[0][1], 1e-6);
        Assert.Equal(2, verdict.Multipliers[0], 1e-6);
    }
}
