using Dfo.Benchmarks.Peers;
using MathNet.Numerics.Statistics;
using static System.Math;
using static Dfo.Problems.Formula;

namespace Dfo.Benchmarks.Families;

/// <summary>
/// Convex designs in 6 to 20 variables, a quarter of them whole, whose answer lies where four limits meet. One is an
/// ordinary output, one a flag, one fails the run, and one makes the objective jump. The objective has small stairs.
/// </summary>
internal sealed class RoughBenchmark : FamilyBenchmark
{
    public override string Name => "rough";

    public override string Summary =>
        "Flags, failures, jumps, a limit and whole variables at once, beside live Subplex";

    protected override bool Measure()
    {
        var gaps = Enumerable.Range(0, 8).Where(index => IsChosen($"rough-{index}")).Select(Gaps).ToList();
        double own = gaps.Select(gap => gap.Dfo).Median(), peer = gaps.Select(gap => gap.Subplex).Median();
        Console.WriteLine($"Median share of the gap left after 30(n + 1) evaluations: {own:g2}; Subplex {peer:g2}. "
            + $"Dfo is closer on {gaps.Count(gap => gap.Dfo < gap.Subplex)} of {gaps.Count}");
        return own < peer;
    }

    private (double Dfo, double Subplex) Gaps(int index)
    {
        var random = Draws.For(Seed, index);
        int n = 6 + (2 * index), whole = n / 4, budget = 30 * (n + 1);
        double[] answer = Entries(n, i => i <= whole ? random.Next(-2, 3) : random.Between(-2, 2));
        double[] away = Entries(n, _ => random.Sign() * random.Next(2, 6));
        double[] start = [.. answer.Zip(away, (a, b) => a + b)], lower = Constant(n, -10), upper = Constant(n, 10);

        // Each limit is a ball through the answer that holds the start, and the slope there is the sum of their
        // normals.
        double[][] rows = random.Coupling(n, 10);
        double[][] normals =
            [.. Enumerable.Range(0, 4).Select(_ => Entries(n, i => -away[i - 1] * random.Between(-0.3, 2.3)))];
        double gap = Exact(start)[0];
        var result = Minimizer.MinimizeOutputs(Simulate, start, new()
        {
            Lower = lower,
            Upper = upper,
            Allowed = [.. Enumerable.Range(0, n).Select(i => i < whole ? AllowedValues.Integers : null)],
            Constraints = ["y[2] <= 0", "y[3] <= 0"],
            Budget = budget,
        });
        double own = Left([.. result.X]), peer = 1;
        Nlopt.Minimize("LN_SBPLX", Barrier, start, budget, lower, upper);
        Show($"rough-{index} n = {n}: {own:g2} after {result.Evaluations}, {result.Stop}; Subplex {peer:g2}", result,
            true);
        return (own, peer);

        double[] Exact(double[] x)
        {
            double[] d = [.. x.Zip(answer, (a, b) => a - b)];
            return [
                (0.2 * Squares(Times(rows, d))) - (0.25 * normals.Sum(normal => Dot(normal, d))),
                .. normals.Select(normal => Dot(normal, d) + (0.2 * Squares(d)))];
        }

        double[] Simulate(double[] x)
        {
            double[] y = Exact(x);
            double stair = 1e-4 * gap * Sin(13 * Floor(20 * x.Sum()));
            return [y[3] > 0 ? double.NaN : y[0] + stair + (y[4] > 0 ? gap / 2 : 0), y[1], y[2] > 0 ? 1 : 0];
        }

        double Left(double[] x) => Exact(x)[1..].Max() <= 1e-6 ? Min(1, Exact(x)[0] / gap) : 1;

        // The peer rounds, and is credited with the best point that it ever tried.
        double Barrier(double[] point)
        {
            double[] x = [.. point.Select((value, i) => i < whole ? Round(value) : value)], y = Simulate(x);
            peer = Min(peer, Left(x));
            return double.IsNaN(y[0]) || y[1] > 0 || y[2] > 0 ? 1e3 * gap : y[0];
        }
    }
}
