using System.Text.Json.Nodes;
using Dfo.Curvature;
using Dfo.Problems.Comparison;
using Dfo.Running;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Problems.Tests.Comparison;

public class ComparisonTests
{
    private static List<PaperTables.Hessian> Reference() =>
    [
        .. JsonNode.Parse(File.ReadAllText(Repository.Reference("cutest-hessians.json")))
        .AsArray().Select(entry => new PaperTables.Hessian(
            $"{entry["problem"]}-{entry["newtonStep"]}",
            null,
            Matrix<double>.Build.DenseOfRows(
                entry["matrix"].AsArray().Select(row => row.AsArray().Select(value => (double)value))))),
    ];

    [FactNeeding(Need.Shared)]
    public void Table_3_on_the_authors_matrices_is_the_corrected_one()
    {
        var table = new PaperTables(Reference(), draws: 1, seed: 0).Exact().First();
        Assert.Equal(82, table.Rows.Count);

        // Rounding decides some counts on six matrices, which moves a cell by one matrix at most.
        double[] corrected = [61.0, 50.0, 26.8, 34.1, 58.5, 56.1, 31.7, 39.0];
        Assert.All(corrected, (percent, variant) => Assert.Equal(percent, CostRow.WinRate(table.Rows, variant), 1.3));
    }

    [FactNeeding(Need.Shared)]
    public void Adaptive_misses_nothing_and_needs_about_half_the_probes()
    {
        var detection = new Detection([.. Variant.All.Where(variant => variant.Name is "build2-ordered" or "adaptive")])
        {
            Mixings = [.. new[] { MixingKind.Given, MixingKind.Shuffled,
                MixingKind.Rotated }.SelectMany(kind => Mixing.Draws(kind, 5, seed: 7))],
        };
        var rows = Reference()
            .Where(hessian => hessian.Matrix.RowCount >= 4
                && MatrixCheck.Run(hessian.Matrix) is { Verdict: Verdict.Negative, Iterations: > 0 })
            .SelectMany(hessian => detection.OnMatrix(hessian.Subject, hessian.Matrix)).ToList();
        Assert.Equal(60 * 15, rows.Count);
        Assert.All(rows, row => Assert.True(row.Costs[1].Reached || !row.Costs[0].Reached, row.Subject));
        Assert.InRange(rows.Sum(row => row.Costs[1].Amount) / (double)rows.Sum(row => row.Costs[0].Amount), 0, 0.55);
    }

    [Fact]
    public async Task A_quadratic_blackbox_costs_what_its_matrix_does_and_no_value_is_paid_for_twice()
    {
        const int N = 6;
        var axes = Formula.Rotation(N, new Random(3));
        var matrix = axes * Matrix<double>.Build.DenseOfDiagonalArray([-0.3, 1, 2, 3, 4, 5]) * axes.Transpose();
        var detection = new Detection(Variant.All)
        {
            Mixings = [Mixing.None, new(MixingKind.Shuffled, 1), new(MixingKind.Rotated, 1)],
            TriesPermutations = true,
        };
        List<string> calls = [];
        var point = new BlackboxPoint(Drivers.Blocking(F), new double[N], new(), CancellationToken.None);

        var rows = await detection.OnBlackboxAsync("q", point, 0.01).ToListAsync();

        Assert.Equal(3, rows.Count);
        foreach (var (row, exact) in rows.Zip(detection.OnMatrix("q", matrix)))
        {
            Assert.Equal(exact.Costs.Select(cost => (true, cost.Iterations)),
                row.Costs.Select(cost => (cost.Reached, cost.Iterations)));
            Assert.All(row.Costs, cost => Assert.Equal(1 + (2 * N) + cost.Iterations, cost.Evaluations));
            Assert.Equal(exact.Permutations, row.Permutations);
            Assert.All(row.Costs.Take(8), cost =>
                Assert.InRange(cost.Iterations.Value, row.Permutations.Best, row.Permutations.Worst));
        }

        Assert.Equal(calls.Count, point.Evaluator.Paid);
        Assert.Equal(calls.Count, calls.Distinct().Count());

        double F(double[] x)
        {
            calls.Add(string.Join(' ', x));
            return Vector<double>.Build.Dense(x) * matrix * Vector<double>.Build.Dense(x) / 2;
        }
    }

    [Fact]
    public void Estimated_verdicts_are_never_wrong_and_decide_smooth_cases()
    {
        foreach (var hardship in Enum.GetValues<Hardship>())
        {
            int decided = 0;
            for (int seed = 0; seed < 100; seed++)
            {
                var planted = PlantedCase.Create(hardship, seed);
                var result = CurvatureCheck.AtPoint(planted.Objective, planted.X);
                Assert.False(result.Verdict == (planted.Lowest < 0 ? Verdict.Nonnegative : Verdict.Negative),
                    $"{hardship} {seed}: {result}");
                if (result.Verdict != Verdict.Inconclusive) decided++;
            }

            int least = hardship switch
            {
                Hardship.Singular => 0,
                Hardship.Noisy or Hardship.SixDigits or Hardship.OffsetInF => 50,
                _ => 95,
            };
            Assert.InRange(decided, least, 100);
        }
    }
}
