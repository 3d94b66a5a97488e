using Dfo.Curvature;
using Dfo.Problems.Comparison;

namespace Dfo.Tests.Checks;

/// <summary>A slope counts by the step and the gain that it implies, however steep the valley's sides are.</summary>
public class ValleyTests
{
    private static double Valley(double[] x) =>
        (3e4 * Math.Pow(x[0] - x[1], 2)) + (0.025 * Math.Pow(x[0] + x[1] - 10, 2));

    [Theory]
    [InlineData(null)]
    [InlineData(1.0)]
    public void A_point_on_a_valleys_floor_is_not_stationary(double? lipschitz)
    {
        var onFloor = CurvatureCheck.AtPoint(Valley, [1, 1], new() { Lipschitz = lipschitz });
        var atMinimum = CurvatureCheck.AtPoint(Valley, [5, 5], new() { Lipschitz = lipschitz });

        Assert.Equal((Verdict.Nonnegative, false), (onFloor.Verdict, onFloor.Stationary));
        Assert.Equal(1.6, onFloor.Gain, 0.01);
        Assert.Equal((Verdict.Nonnegative, true), (atMinimum.Verdict, atMinimum.Stationary));
    }

    [SeededProperty(MaxTest = 40)]
    public void No_slope_is_called_stationary_and_no_minimum_is_denied(int seed, bool isRounded)
    {
        foreach (var kind in Enum.GetValues<ValleyKind>())
        {
            var valley = new ValleyCase(kind, seed, isRounded ? 6 : 0);
            var (onFloor, atMinimum) = (valley.Check(valley.OnFloor), valley.Check(valley.Minimum));
            if (valley.Gain(valley.OnFloor) > 10 * valley.Resolution(valley.OnFloor))
                Assert.False(onFloor.Stationary is true, $"{kind}: {onFloor}");
            Assert.False(atMinimum is { Stationary: false } or { Verdict: Verdict.Negative }, $"{kind}: {atMinimum}");
        }
    }

    [Fact]
    public void Exact_minima_are_confirmed()
    {
        int confirmed = Enumerable.Range(0, 150).Select(seed => new ValleyCase((ValleyKind)(seed % 3), seed)).Count(
            valley => valley.Check(valley.Minimum) is { Verdict: Verdict.Nonnegative, Stationary: true });
        Assert.InRange(confirmed, 147, 150);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0, true)]
    [InlineData(6, false)]
    public void A_run_does_not_converge_on_a_valleys_floor(int digits, bool isConstrained)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            int n = 3 + (seed % 3);
            double[][] axes = Problems.Formula.Rotation(n, random).ToRowArrays();
            double[] least = [.. axes.Select(_ => (4 * random.NextDouble()) - 2)], row = [.. axes.Select(_ => 1.0)];
            double Gain(IReadOnlyList<double> x) => axes.Select((axis, k) => 0.01 * Math.Pow(1e6, k / (n - 1.0))
                * Math.Pow(axis.Select((entry, i) => entry * (x[i] - least[i])).Sum(), 2)).Sum();

            var result = Minimizer.Minimize(
                x => digits == 0 ? 1 + Gain(x) : PlantedCase.Printed(1 + Gain(x), digits),
                [.. least.Select((entry, i) => entry + (i == 0 ? 2 : i == 1 ? -2 : 0))],
                new() { Linear = isConstrained ? [new(row, least.Sum(), least.Sum())] : null });

            Assert.Equal(StopReason.Converged, result.Stop);
            Assert.InRange(Gain(result.X), 0, digits == 0 ? 1e-6 : 1e-4);
        }
    }
}
