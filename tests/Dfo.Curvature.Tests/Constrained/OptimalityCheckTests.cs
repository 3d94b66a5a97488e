using Dfo.Curvature.Constrained;
using Dfo.Curvature.Tests.Factorizations;
using MathNet.Numerics.LinearAlgebra;
using static Dfo.Curvature.Tests.Factorizations.Samples;

namespace Dfo.Curvature.Tests.Constrained;

public class OptimalityCheckTests
{
    private static readonly EqualityProblem Cubic =
        new() { Objective = x => x[0] * x[0] * x[0], Gradient = x => [3 * x[0] * x[0]] };

    // The eigenvectors are the stationary points, with the eigenvalues as multipliers, and only the lowest minimizes.
    [SeededProperty]
    public void Rayleighs_quotient_has_one_minimizer_among_its_stationary_points(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, 9), k = random.Next(2) * random.Next(n);
        var h = random.WithEigenvalues([.. Enumerable.Range(0, n).Select(i => i - 2 + (0.5 * random.NextDouble()))]);
        var evd = h.Evd(Symmetricity.Symmetric);
        foreach (var problem in BothWays(OnSphere(h)))
        {
            var result = OptimalityCheck.AtPoint(problem, [.. evd.EigenVectors.Column(k)]);
            Assert.Equal(k == 0 ? OptimalityStatus.Minimizer : OptimalityStatus.Saddle, result.Status);
            Assert.Equal(evd.EigenValues[k].Real, result.Multipliers![0], 1e-8);
            if (result.Direction?.AsVector() is { } d)
                Assert.Equal(result.Curvature!.Lambda, (d * h * d) - result.Multipliers[0], 1e-3);
            else Assert.Equal(evd.EigenValues[1].Real - evd.EigenValues[0].Real, result.Curvature!.Lambda, 1e-3);
        }
    }

    // A circle of minimizers. Just off it, the zero curvature takes either sign, and neither must be believed.
    [SeededProperty]
    public void A_point_near_a_flat_valley_is_inconclusive(int seed)
    {
        var random = new Random(seed);
        var q = random.Orthogonal(4);
        var x = q.Column(0) + (Math.Pow(10, -random.Next(7, 16)) * random.Gaussian(4) / 4);
        foreach (var problem in BothWays(OnSphere(q * Diagonal(1, 1, 2, 3) * q.Transpose())))
            Assert.Equal(OptimalityStatus.Inconclusive, OptimalityCheck.AtPoint(problem, [.. x]).Status);
    }

    [Fact]
    public void No_iterate_of_Example_1_passes()
    {
        foreach (var problem in BothWays(Cubic))
        {
            Assert.Equal(OptimalityStatus.Inconclusive, OptimalityCheck.AtPoint(problem, [0]).Status);
            for (int n = 0; n < 60; n++)
            {
                Assert.Contains(OptimalityCheck.AtPoint(problem, [Math.ScaleB(1, -n)]).Status,
                    new[] { OptimalityStatus.NotStationary, OptimalityStatus.Inconclusive });
            }
        }
    }

    [Fact]
    public void Each_first_order_fault_is_named()
    {
        var sphere = OnSphere(Diagonal(1, 2, 3));
        var twice = sphere with
        {
            Constraints = x => [.. sphere.Constraints!(x), .. sphere.Constraints(x)],
            Jacobian = x => Rows(x, x)
        };
        var cusp = sphere with
        {
            Constraints = x => [x[0] * x[0] * x[0]],
            Jacobian = x => Rows([3 * x[0] * x[0], 0, 0]),
        };
        Assert.All(BothWays(sphere), problem => Assert.Equal(
            OptimalityStatus.Infeasible, OptimalityCheck.AtPoint(problem, [1.001, 0, 0]).Status));
        Assert.All(BothWays(sphere), problem => Assert.Equal(
            OptimalityStatus.Infeasible, OptimalityCheck.AtPoint(problem, [0, 0, 0]).Status));
        Assert.All(BothWays(twice), problem => Assert.Equal(
            OptimalityStatus.DependentConstraints, OptimalityCheck.AtPoint(problem, [1, 0, 0]).Status));
        Assert.All(BothWays(cusp), problem => Assert.Equal(
            OptimalityStatus.DependentConstraints, OptimalityCheck.AtPoint(problem, [0, 0, 0]).Status));
        Assert.All(BothWays(sphere), problem =>
        {
            var result = OptimalityCheck.AtPoint(problem, [0.6, 0.8, 0]);
            Assert.Equal(OptimalityStatus.NotStationary, result.Status);
            AssertClose(new[] { 0.8, -0.6, 0 }.AsVector(), result.Direction!, 1e-8);
        });
    }

    [Theory]
    [InlineData(0, OptimalityStatus.Minimizer)]
    [InlineData(2, OptimalityStatus.Saddle)]
    public void Declared_noise_is_seen_through(int axis, OptimalityStatus expected)
    {
        var random = new Random(1);
        var sphere = OnSphere(Diagonal(1, 2, 3));
        var noisy = new EqualityProblem
        {
            Objective = x => sphere.Objective!(x) + (1e-9 * random.NextDouble()),
            Constraints = x => [sphere.Constraints!(x)[0] + (1e-9 * random.NextDouble())],
        };
        Assert.Equal(expected,
            OptimalityCheck.AtPoint(noisy, [.. Enumerable.Range(0, 3).Select(i => i == axis ? 1.0 : 0)],
                new() { Noise = 1e-9 }).Status);
    }

    [Fact]
    public void A_scale_makes_tiny_variables_checkable()
    {
        var problem = new EqualityProblem
        {
            Objective = x => (x[0] / 1e-9) + (x[1] / 1e3),
            Constraints = x => [(x[0] * x[1] / 1e-6) - 1]
        };
        Assert.Equal(
            OptimalityStatus.Minimizer,
            OptimalityCheck.AtPoint(problem, [1e-9, 1e3], new() { Scale = [1e-9, 1e3] }).Status);
    }

    // Each player is on a circle of its own, and wants to point as the other does.
    [Theory]
    [InlineData(1, true)]
    [InlineData(-1, false)]
    public void An_equilibrium_is_checked_player_by_player(double side, bool expected)
    {
        Player OnCircle(int i) => new()
        {
            Variables = [i, i + 1],
            Problem = new()
            {
                Objective = x => -(x[0] * x[2]) - (x[1] * x[3]),
                Constraints = x => [double.Hypot(x[i], x[i + 1]) - 1]
            },
        };

        var result = OptimalityCheck.AtEquilibrium([OnCircle(0), OnCircle(2)], [1, 0, side, 0]);

        Assert.Equal(expected, result.IsEquilibrium);
        if (!expected)
            Assert.Equal([0, 0, 0, 1], result.Players[1].Direction!.Select(Math.Abs), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void A_saddle_of_the_sum_can_be_an_equilibrium()
    {
        var shared = new EqualityProblem { Gradient = x => [x[0] + (3 * x[1]), x[1] + (3 * x[0])] };
        Assert.True(OptimalityCheck.AtEquilibrium([new() { Problem = shared, Variables = [0] },
            new() { Problem = shared, Variables = [1] }], [0, 0]).IsEquilibrium);
        Assert.Equal(OptimalityStatus.Saddle, OptimalityCheck.AtPoint(shared, [0, 0]).Status);
    }

    [Fact]
    public void No_budget_is_exceeded_and_none_too_small_gives_a_verdict()
    {
        foreach (var problem in BothWays(OnSphere(Diagonal(1, 2, 3, 4))))
        {
            int needed = OptimalityCheck.AtPoint(problem, [1, 0, 0, 0]).Evaluations;
            for (int budget = 1; budget <= needed; budget++)
            {
                var result = OptimalityCheck.AtPoint(problem, [1, 0, 0, 0], new() { Budget = budget });
                Assert.Equal((budget < needed ? OptimalityStatus.Inconclusive : OptimalityStatus.Minimizer, budget),
                    (result.Status, result.Evaluations));
                Assert.Equal(budget < needed, result.Message.Contains("budget"));
            }
        }
    }

    [Fact]
    public void Failures_and_cancellation_are_results()
    {
        Assert.Contains("failed", OptimalityCheck.AtPoint(new() { Objective = x => Math.Sqrt(x[0]) }, [0]).Message);
        Assert.Equal(0, OptimalityCheck.AtPoint(Cubic, [0], null, new CancellationToken(canceled: true)).Evaluations);
    }

    [Fact]
    public void Bad_input_is_refused_before_any_evaluation()
    {
        var never = new EqualityProblem { Objective = _ => throw new InvalidOperationException() };
        Assert.Throws<ArgumentException>(() => OptimalityCheck.AtPoint(new(), [0]));
        Assert.Throws<ArgumentException>(() => OptimalityCheck.AtPoint(never, []));
        Assert.Throws<ArgumentException>(() => OptimalityCheck.AtPoint(never, [double.NaN]));
        Assert.Throws<ArgumentException>(() => OptimalityCheck.AtPoint(never, [0], new() { Scale = [0] }));
        Assert.Throws<ArgumentException>(
            () => OptimalityCheck.AtPoint(never with { Gradient = x => x, Constraints = x => x }, [0]));
        Assert.Throws<ArgumentException>(() =>
            OptimalityCheck.AtEquilibrium(
                [new() { Problem = never, Variables = [0] }, new() { Problem = never, Variables = [0] }], [0, 0]));
    }

    private static EqualityProblem[] BothWays(EqualityProblem problem) =>
        [problem, problem with { Gradient = null, Jacobian = null }];

    private static EqualityProblem OnSphere(Matrix<double> h) => new()
    {
        Objective = x => x.AsVector() * h * x.AsVector() / 2,
        Gradient = x => [.. h * x.AsVector()],
        Constraints = x => [(x.Sum(entry => entry * entry) - 1) / 2],
        Jacobian = x => Rows(x),
    };
}
