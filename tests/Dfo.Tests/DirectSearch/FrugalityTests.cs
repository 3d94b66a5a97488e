using Dfo.Problems;
using Dfo.Problems.Benchmarking;
using Dfo.Problems.Fits;
using Dfo.Problems.Saddles;
using MathNet.Numerics.Statistics;

namespace Dfo.Tests.DirectSearch;

/// <summary>
/// Evaluations are counts, so they can be tests. Any change of rounding moves a suite's ratio by a few hundredths, so
/// each ceiling stands about a tenth above the figure in docs/benchmarks.md, and two problems fewer may be solved.
/// </summary>
public class FrugalityTests
{
    [TheoryNeeding(Need.Shared)]
    [InlineData("hs-nonlinear", "slsqp", 0.52, 0.49, 48)]
    [InlineData("nist", "least-squares", 0.72, 0.70, 52)]
    [InlineData("more-wild-squares", "dfols", 0.75, 0.63, 51)]
    [InlineData("more-wild-absolute", "slsqp", 0.19, 0.17, 50)]
    [InlineData("more-wild-largest", "slsqp", 0.23, 0.22, 50)]
    [InlineData("more-wild", "prima", 0.54, 0.43, 50)]
    [InlineData("more-wild-noisy", "prima", 0.45, 0.32, 46)]
    [InlineData("more-wild-kinks", "prima-scaled", 0.76, 0.60, 43)]
    [InlineData("more-wild-box", "prima", 0.46, 0.39, 50)]
    [InlineData("more-wild-linear", "prima", 0.47, 0.47, 49)]
    [InlineData("more-wild-integer", "nomad", 0.47, 0.44, 42)]
    [InlineData("saddles", "uobyqa", 0.67, 0.64, 26)]
    public void Each_suite_stays_under_its_ceiling(string suite, string peer, double loose, double tight, int solved)
    {
        var problems = suite switch
        {
            "saddles" => SaddleFile.Read(Repository.Reference("saddles.json")),
            "nist" => [.. NistDataset.Read(Repository.Reference("nist.json")).SelectMany(set => set.Problems)],
            _ => ProblemCatalog.Suite(suite),
        };
        var peers =
            new[] { "peers.csv", "peers-outputs.csv" }.Select(file => ResultFile.Read(Repository.Reference(file)))
            .First(table => table.Rows.Any(row => row.Suite == suite));

        var table =
            SuiteRunner.Run(suite, problems, [Solver.Dfo()], new() { Peers = peers, Tolerances = [1e-3, 1e-5] });

        Assert.Equal(0, table.Infeasible(Solver.DfoName));
        Assert.InRange(table.Ratio(Solver.DfoName, peer, 1e-3), 0, loose);
        Assert.InRange(table.Ratio(Solver.DfoName, peer, 1e-5), 0, tight);
        Assert.InRange(table.Solved(Solver.DfoName, 1e-5), solved, problems.Count);
    }

    [TheoryNeeding(Need.Shared)]
    [InlineData("hs-flags", 0.25, 18)]
    [InlineData("hs-failures", 0.38, 14)]
    [InlineData("hs-cliffs", 0.52, 12)]
    [InlineData("hs-stairs", 0.05, 22)]
    public void Each_rough_suite_stays_under_its_ceiling(string suite, double ceiling, int solved)
    {
        var peers = ResultFile.Read(Repository.Reference("peers-rough.csv"));

        var table = SuiteRunner.Run(
            suite, ProblemCatalog.Suite(suite), [Solver.Dfo()], new() { Peers = peers, Tolerances = [0.01] });

        Assert.InRange(table.Ratio(Solver.DfoName, "cma-es", 0.01), 0, ceiling);
        Assert.InRange(table.Solved(Solver.DfoName, 0.01), solved, 23);
    }

    /// <summary>
    /// Without the costliest, since one problem has a second local minimum that rounding may lead to.
    /// </summary>
    [Fact]
    public void Thirty_variables_cost_a_few_gradients()
    {
        var table = SuiteRunner.Run(
            "scalable", ProblemCatalog.Suite("scalable", 30), [Solver.Dfo()], new() { Tolerances = [1e-5] });

        Assert.InRange(table.Rows.Select(row => row.Cost(1e-5) / 31.0).Order().SkipLast(1).GeometricMean(), 1, 6.5);
    }

    [Fact]
    public void A_power_law_is_learned_in_a_few_gradients()
    {
        var result = Minimizer.MinimizeOutputs(x => [x[0] * x[1], 6e6 / (x[0] * x[1] * x[1])], [80.0, 20.0], new()
        {
            Lower = [10, 10],
            Upper = [200, 200],
            Outputs = ["area", "stress"],
            Constraints = ["stress <= 120"],
        });

        Assert.Equal(10 * Math.Sqrt(5000), result.F, 1e-3);
        Assert.InRange(result.Evaluations, 1, 30);
    }

    [Fact]
    public void Stops_soon_after_nothing_is_left()
    {
        var problems = ProblemCatalog.Suite("more-wild").Where(problem => problem.Size <= 8).ToList();
        var table = SuiteRunner.Run("more-wild", problems, [Solver.Dfo()], new() { EndEarly = false });

        var (runs, beyondCheck, _) = table.MedianTail(Solver.DfoName);
        Assert.InRange(runs, problems.Count * 4 / 5, problems.Count);
        Assert.InRange(beyondCheck, 0, 5);
    }
}
