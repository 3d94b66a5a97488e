using System.CommandLine;
using Dfo.Cli.Bench;
using Dfo.Cli.Frame;
using Dfo.Problems;
using Dfo.Problems.Benchmarking;

namespace Dfo.Benchmarks.Families;

/// <summary>A benchmark on generated problems. Seed 1 is for tuning; published figures come from seed 2.</summary>
internal abstract class FamilyBenchmark : IBenchmark
{
    private readonly Option<int?> seed = Flag.Integer("--seed", "1 to tune on, 2 to measure on. Default: 1.");
    private readonly Option<string> only = Flag.Text("--only", "TEXT", "Run the problems whose names contain this.");
    private readonly Option<bool> each = Flag.Switch("--each", "Also print a line for each problem.");
    private readonly Option<bool> trace = Flag.Switch("--trace", "Also print every evaluation; for use with --only.");
    private readonly Option<bool> whole = Flag.Switch("--whole", "Beside a peer: let each run go on to its own stop.");
    private ParseResult parsed;

    public abstract string Name { get; }

    public abstract string Summary { get; }

    protected int Seed => parsed.GetValue(seed) ?? 1;

    public bool Run(string[] arguments)
    {
        var command = new RootCommand(Summary) { seed, only, each, trace, whole };
        command.SetAction(result =>
        {
            parsed = result;
            return Measure() ? 0 : 1;
        });
        return command.Parse(arguments).Invoke() == 0;
    }

    /// <summary>Prints the figures beside their targets, and returns whether all were met.</summary>
    protected abstract bool Measure();

    protected bool IsChosen(string name) =>
        name.Contains(parsed.GetValue(only) ?? "", StringComparison.OrdinalIgnoreCase);

    /// <summary>Prints a run's line if it went wrong, or if all were asked for.</summary>
    protected void Show(string line, MinimizeResult result, bool isRight)
    {
        if (parsed.GetValue(trace)) BenchOutput.PrintTrace(Console.Out, result);
        if (!isRight || parsed.GetValue(each)) Console.WriteLine(line);
    }

    /// <summary>Runs Dfo beside a peer, live or from earlier runs, and prints the table.</summary>
    protected ResultTable Race(string title, IEnumerable<TestProblem> problems, Solver peer, ResultTable earlier = null)
    {
        var options =
            new SuiteOptions { Tolerances = [1e-3, 1e-5], EndEarly = !parsed.GetValue(whole), Peers = earlier };
        Solver[] solvers = peer is null ? [Solver.Dfo()] : [Solver.Dfo(), peer];
        var table = SuiteRunner.Run(
            title, [.. problems.Where(problem => IsChosen(problem.TableName))], solvers, options);
        if (table.Rows.Count == 0) throw new ArgumentException("No problem's name contains that text.");
        var runs = table.Of(Solver.DfoName);
        var output = new BenchOutput(table, options.EndEarly ? null : new(runs, Bills.None));
        foreach (var run in runs.Where(_ => parsed.GetValue(trace))) BenchOutput.PrintTrace(Console.Out, run.Result);
        if (parsed.GetValue(each)) output.PrintProblems(Console.Out);
        output.PrintSummary(Console.Out);

        var kinds = table.Rows.GroupBy(row => row.Problem.Split('-')[0]).Where(kind => kind.Count() > 2).Select(kind =>
            $"{kind.Key} {string.Join('/', Ratios(table with { Rows = [.. kind] }).Select(ratio => $"{ratio:f2}"))}");
        if (kinds.Any()) Console.WriteLine($"By kind: {string.Join(", ", kinds)}");
        return table;
    }

    /// <summary>Whether Dfo needs at most this share of the peer's evaluations, and solves as many.</summary>
    protected static bool Meets(ResultTable table, double share)
    {
        bool met = Ratios(table).All(ratio => ratio <= share) && table.Tolerances.All(
            tolerance => table.Solved(Solver.DfoName, tolerance) >= table.Solved(table.Solvers[1], tolerance));
        Console.WriteLine(
            $"Target: at most {share:f2} of the peer's evaluations, solving as many: {(met ? "met" : "missed")}");
        return met;
    }

    protected static IEnumerable<double> Ratios(ResultTable table) =>
        table.Tolerances.Select(tolerance => table.Ratio(Solver.DfoName, table.Solvers[1], tolerance));
}
