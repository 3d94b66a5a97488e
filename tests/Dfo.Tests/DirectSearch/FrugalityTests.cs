using Dfo.Problems;
using Dfo.Problems.Benchmarking;
using Dfo.Problems.Saddles;
using MathNet.Numerics.Statistics;

namespace Dfo.Tests.DirectSearch;

/// <summary>
/// Evaluations are counts, so they can be tests. Rounding on another processor changes each path, and a suite's ratio
/// by a few hundredths, so each ceiling stands about 15% above the figure in docs/benchmarks.md.
/// </summary>
public class FrugalityTests
{
    [TheoryNeeding(Need.Shared)]
    [InlineData("more-wild", "prima", 0.55, 0.44)]
    [InlineData("more-wild-noisy", "prima", 0.50, null)]
    [InlineData("more-wild-box", "prima", 0.51, 0.41)]
    [InlineData("more-wild-linear", "prima", 0.50, 0.50)]
    [InlineData("saddles", "uobyqa", 0.70, 0.67)]
    public void Needs_fewer_evaluations_than_the_peer_and_solves_as_many(
        string suite, string peer, double loose, double? tight)
    {
        (double Tolerance, double Ceiling)[] goals = tight is null
            ? [(1e-3, loose)]
            : [(1e-3, loose), (1e-5, tight.Value)];
        var problems = suite == "saddles"
            ? SaddleFile.Read(Repository.Reference("saddles.json"))
            : ProblemCatalog.Suite(suite);
        var options = new SuiteOptions
        {
            Peers = ResultFile.Read(Repository.Reference("peers.csv")),
            Tolerances = [.. goals.Select(goal => goal.Tolerance)],
        };

        var table = SuiteRunner.Run(suite, problems, [Solver.Dfo()], options);

        Assert.Equal(0, table.Infeasible(Solver.DfoName));
        foreach (var (tolerance, ceiling) in goals)
        {
            Assert.InRange(table.Ratio(Solver.DfoName, peer, tolerance), 0, ceiling);
            Assert.InRange(table.Solved(Solver.DfoName, tolerance), table.Solved(peer, tolerance), problems.Count);
        }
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
