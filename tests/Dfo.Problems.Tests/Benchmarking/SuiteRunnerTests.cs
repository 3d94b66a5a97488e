using Dfo.Curvature;
using Dfo.Problems.Benchmarking;

namespace Dfo.Problems.Tests.Benchmarking;

public class SuiteRunnerTests
{
    // f(x) = x from 1, so a point's value is the share of the gap that remains.
    private static readonly TestProblem Ramp =
        new("ramp", "", [1], x => x[0]) { Minimum = 0, Region = Polyhedron.Create(1, [0], null, null) };

    [Fact]
    public void Infeasible_calls_cost_but_bring_no_progress_and_the_run_ends_at_the_tightest_tolerance()
    {
        var row = Assert.Single(SuiteRunner.Run("s", [Ramp], [Visiting("a", 1, -5, 0.1, 0.5, 1e-6, 1e-8, 0, 0)]).Rows);
        Assert.Equal([3, 5, 5, 6], row.Evaluations.Values);
        Assert.Equal(new RunDetails(Calls: 6, Infeasible: 1, Best: 1e-8, Stop: null, Tail: null), row.Details);
    }

    [Fact]
    public void A_solved_run_can_go_on_to_its_own_stop()
    {
        var table = SuiteRunner.Run("s", [Ramp], [Visiting("a", 1, 0, 1, 1, 1)], new() { EndEarly = false });
        Assert.Equal((1, 1.5, 0), table.MedianTail("a"));
    }

    [Fact]
    public void The_tail_keeps_the_curvature_check_apart()
    {
        var problem = ProblemCatalog.Find("rosenbrock");
        var result = Minimizer.Minimize(problem.Evaluate, [.. problem.Start]);
        var row = SuiteRunner.Run("s", [problem], [Solver.Dfo()], new() { EndEarly = false }).Rows[0];
        Assert.Equal(result.History.First(point => point.Outcome.Value <= 1e-7 * row.F0).Number, row.Evaluations[1e-7]);
        Assert.Equal(result.EvaluationsByPhase[Phase.Check], row.Details.Tail.Check);
        Assert.Equal(result.Evaluations, row.Evaluations[1e-7] + row.Details.Tail.BeyondCheck + row.Details.Tail.Check);
    }

    [Fact]
    public void Success_past_the_budget_is_failure_and_costs_twice_the_budget()
    {
        Solver late = Visiting("late", [.. Formula.Constant(200, 1), 0]);
        Solver just = Visiting("just", [.. Formula.Constant(199, 1), 0]);
        var table = SuiteRunner.Run("s", [Ramp], [late, just]);
        Assert.Equal((0, 1), (table.Solved("late", 1e-3), table.Solved("just", 1e-3)));
        Assert.Equal(2, table.Ratio("late", "just", 1e-3), 12);
    }

    [Fact]
    public void Without_a_known_minimum_the_best_solver_sets_it()
    {
        var table = SuiteRunner.Run(
            "s", [Ramp with { Minimum = double.NaN }], [Visiting("a", 1, 0.52), Visiting("b", 1, 0.9, 0.5)]);
        Assert.Equal([2, null, null, null], table.Of("a")[0].Evaluations.Values);
        Assert.Equal([3, 3, 3, 3], table.Of("b")[0].Evaluations.Values);
    }

    [Fact]
    public void A_written_table_serves_as_peers_for_the_same_problems_only()
    {
        using var folder = new ScratchFolder();
        using var text = new StringWriter();
        ResultFile.Write(text, SuiteRunner.Run("s", [Ramp], [Visiting("a, b", 1, 1, 1, 1e-4)]), withDetails: true);
        var options = new SuiteOptions { Peers = ResultFile.Read(folder.Write("peers.csv", text.ToString())) };
        var solver = Visiting("a, b", 1, 0);

        var table = SuiteRunner.Run("s", [Ramp], [solver], options);
        Assert.Equal(0.5, table.Ratio("a, b", "a, b-table", 1e-3), 12);
        Assert.Equal(2 / 400.0, table.Ratio("a, b", "a, b-table", 1e-5), 12);
        AssertRefused("another ramp", () => SuiteRunner.Run("s", [Ramp with { Start = [2] }], [solver], options));
        AssertRefused("no row", () => SuiteRunner.Run("other", [Ramp], [solver], options));
        AssertRefused("tau_0.5", () => SuiteRunner.Run("s", [Ramp], [solver], options with { Tolerances = [0.5] }));
    }

    [Theory]
    [InlineData("suite,problem,n,f0,solver\n", "no column 'lowest'")]
    [InlineData("suite,problem,n,f0,lowest,solver,tau_0.1\ns,p,2,1,0,a,0\n", "line 2: column 7")]
    [InlineData("suite,problem,n,f0,lowest,solver,tau_0.1\ns,p,2,1,nan,a,3\n", "must be finite")]
    [InlineData("suite,problem,n,f0,lowest,solver,tau_0.1\ns,p,2,1,0,a,3\ns,p,2,1,0,a,4\n", "listed twice")]
    public void A_bad_table_is_refused(string text, string cause)
    {
        using var folder = new ScratchFolder();
        AssertRefused(cause, () => ResultFile.Read(folder.Write("peers.csv", text)));
    }

    [FactNeeding(Need.Shared)]
    public void The_reference_table_gives_the_published_ratios()
    {
        var table = SuiteRunner.Run(
            "more-wild", [], new() { Peers = ResultFile.Read(Repository.Reference("peers.csv")) });
        Assert.Equal(0.65, table.Ratio("prototype", "prima", 1e-3), 0.005);
        Assert.Equal(2.09, table.Ratio("nomad", "prima", 1e-5), 0.005);
        Assert.Equal(48, table.Solved("prima", 1e-5));
    }

    [FactNeeding(Need.Shared)]
    public void No_reference_solver_went_below_a_known_minimum() =>
        Assert.All(
            ResultFile.Read(Repository.Reference("peers.csv")).Rows.Where(row => row.Suite == "more-wild"),
            row => Assert.True(
                ProblemCatalog.Find(row.Problem).Minimum <= row.Lowest + 1e-9 * row.F0,
                $"{row.Problem}: {row.Lowest}"));

    // The runner refuses a table whose first values differ from its own.
    [TheoryNeeding(Need.Shared)]
    [InlineData("more-wild-squares", 53)]
    [InlineData("more-wild-absolute", 53)]
    [InlineData("more-wild-largest", 53)]
    [InlineData("more-wild-kinks", 53)]
    [InlineData("more-wild-integer", 53)]
    [InlineData("hs-nonlinear", 50)]
    public void The_peers_ran_the_same_problems(string suite, int count)
    {
        var table = SuiteRunner.Run(
            suite, [], new() { Peers = ResultFile.Read(Repository.Reference("peers-outputs.csv")) });
        Assert.Equal(count, table.Of(table.Solvers[0]).Count);
    }

    [Fact]
    public void Under_constraints_on_outputs_progress_is_judged_in_the_original_units()
    {
        var problem = Ramp with { Minimum = 0.5, Outputs = x => [x[0], x[0]], Limits = [new(0.5, 2)] };
        var solver = new Solver("a", (seen, _, _) =>
        {
            Assert.Equal(new Limit(500, 2000), seen.Limits[0]);
            Assert.Equal([0.25, 250], seen.Outputs([0.25]));
            Array.ForEach([0.45, 0.5001, 0.5 - 1e-6, 0.5], x => seen.Outputs([x]));
            return null;
        });
        var row = SuiteRunner.Run("s", [problem], [solver], new() { Factors = [1, 1000] }).Rows[0];
        Assert.Equal([2, 3, 4, 5], row.Evaluations.Values);
    }

    [Fact]
    public void A_fraction_in_a_whole_variable_brings_no_progress()
    {
        var row = SuiteRunner.Run("s", [Ramp with { Integers = [true] }], [Visiting("a", 1, 1e-9, 0)]).Rows[0];
        Assert.Equal((3, 1), (row.Evaluations[0.1], row.Details.Infeasible));
    }

    [Fact]
    public void A_bill_counts_every_call_within_the_budget()
    {
        using var folder = new ScratchFolder();
        var bills = Bills.Read(
            folder.Write("b.csv", "solver,evaluations,suite,problem\np,8,s,ramp\np,1,t,ramp\n"), "s");
        Solver[] solvers = [Visiting("a", 1, 0, 1, 1), Visiting("b", new double[300])];
        var table = SuiteRunner.Run("s", [Ramp], solvers, new() { EndEarly = false });
        Assert.Equal(0.5, bills.Ratio(table.Of("a"), "p"), 12);
        Assert.Equal(25, bills.Ratio(table.Of("b"), "p"), 12);
    }

    [Theory]
    [InlineData("more-wild-integer")]
    [InlineData("hs-nonlinear")]
    [InlineData("more-wild")]
    [InlineData("more-wild-box")]
    [InlineData("more-wild-linear")]
    [InlineData("hock-schittkowski")]
    public void Perturbed_starts_are_feasible_repeatable_and_new(string suite) =>
        Assert.All(ProblemCatalog.Suite(suite), problem =>
        {
            var start = PerturbedStart.Of(problem, 1).Start;
            Assert.True(Progress.IsAllowed(problem, [.. start]));
            Assert.Equal(start, PerturbedStart.Of(problem, 1).Start);
            Assert.NotEqual(start, PerturbedStart.Of(problem, 2).Start);
        });

    private static void AssertRefused(string cause, Func<object> run) =>
        Assert.Contains(cause, Assert.Throws<ArgumentException>(run).Message);

    private static Solver Visiting(string name, params double[] points) => new(name, (_, objective, stop) =>
    {
        foreach (double point in points.TakeWhile(_ => !stop.IsCancellationRequested)) objective([point]);
        return null;
    });
}
