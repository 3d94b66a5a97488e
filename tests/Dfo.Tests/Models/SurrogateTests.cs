using Dfo.Curvature.Factorizations;
using Dfo.Models;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Tests.Models;

public class SurrogateTests
{
    [SeededProperty(MaxTest = 20)]
    public void The_regression_solves_its_saddle_point_system(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 4), count = n + random.Next(1, 5);
        var at = Fitted.At(x => [x.Sum()], new double[n], new(), count, random);
        var points = Fitted.Of(at).Points;
        var (design, covariance, regression) =
            (new Design(n, n, count), new Covariance(count), new Regression(count, n));
        design.Update(at.Region, points, null);
        covariance.Update(design);
        Array.Fill(covariance.OwnVariances, 1e-3);
        double[][] kernel = Rows.Triangle(count);
        covariance.Sum(kernel, 0);
        double[] values = random.Draw(count, 1), alpha = [.. values], gradient = new double[n];

        Assert.True(regression.Factor(covariance, design.Steps, count));
        double misfit = regression.Solve(alpha, gradient);

        var system = Matrix<double>.Build.Dense(count + n, count + n, (i, j) => (Math.Max(i, j), Math.Min(i, j)) switch
        {
            var (row, column) when row < count => kernel[row][column],
            var (row, column) when column < count => design.Steps[column][row - count],
            _ => 0,
        });
        var truth = system.Solve(Vector<double>.Build.Dense([.. values, .. new double[n]]));
        Objectives.AssertNear([.. truth], [.. alpha, .. gradient], 1e-6 * truth.InfinityNorm());
        Assert.Equal(Rows.Dot(values, [.. truth]), misfit, 1e-6 * misfit);
    }

    [SeededProperty(MaxTest = 20)]
    public void A_quadratic_is_predicted_from_a_few_more_points_than_it_has_coefficients(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 5);
        double[] u = random.Draw(n, 0.3), change = [0];

        Fitted.Of(Fitted.At(x => [Objectives.Bowl(x)], new double[n], new(), 40, random)).Changes(u, change);

        Assert.Equal(Objectives.Bowl(u) - Objectives.Bowl(new double[n]), change[0], 1e-4);
    }

    /// <summary>The outputs are a power law and an exponential, so that both transforms are at work.</summary>
    [SeededProperty(MaxTest = 30)]
    public void Slopes_and_curvature_match_differences_of_the_values(int seed)
    {
        const double H = 1e-4;
        var random = new Random(seed);
        int n = random.Next(2, 5);
        var model = Fitted.Of(Fitted.At(
            x => [1 / (x[0] * x[1] * x[1]), Math.Exp(3 * x.Sum()) / 100, x.Sum(Math.Sin)],
            [.. Enumerable.Repeat(0.8, n)],
            new() { Outputs = ["a", "b", "c"], Objective = "a + b + c", Lower = Enumerable.Repeat(0.1, n) },
            3 * n,
            random));
        double[] u = random.Draw(n, 0.2), weights = random.Draw(3, 1), slope = Slope(u);
        double[][] hessian = Rows.Create(n, n);
        model.Curvature(weights, hessian);

        for (int k = 0; k < n; k++)
        {
            double[] ahead = [.. u], behind = [.. u];
            (ahead[k], behind[k]) = (u[k] + H, u[k] - H);
            Assert.Equal((Value(ahead) - Value(behind)) / (2 * H), slope[k], 1e-4 * Vectors.Norm(slope));
            Objectives.AssertNear(
                [.. Slope(ahead).Zip(Slope(behind), (a, b) => (a - b) / (2 * H))], hessian[k],
                    1e-4 * hessian.Sum(row => Vectors.Norm(row)));
        }

        double Value(double[] at)
        {
            double[] changes = new double[3];
            model.Changes(at, changes);
            return Rows.Dot(weights, changes);
        }

        double[] Slope(double[] at)
        {
            double[] sum = new double[n], own = new double[n];
            Value(at);
            for (int j = 0; j < 3; j++)
            {
                model.Slope(j, own);
                Rows.AddTo(sum, weights[j], own);
            }

            return sum;
        }
    }

    [SeededProperty(MaxTest = 50)]
    public void The_output_transform_has_its_inverse_and_the_derivatives_of_that(int seed)
    {
        const double H = 1e-5;
        var random = new Random(seed);
        var transform = new OutputTransform((random.Next(2) == 0 ? 1 : -1) * (1 + random.NextDouble()), seed % 2 == 0);
        double change = random.Draw(1, 0.9)[0];

        var (value, inverse) = transform.Apply(change);
        var (back, rate, bend) = transform.Undo(value);

        Assert.Equal(change, back, 1e-12);
        Assert.Equal(rate, inverse, 1e-12);
        Assert.Equal((transform.Undo(value + H).Change - transform.Undo(value - H).Change) / (2 * H), rate, 1e-7);
        Assert.Equal((transform.Undo(value + H).Rate - transform.Undo(value - H).Rate) / (2 * H), bend, 1e-7);
    }
}
