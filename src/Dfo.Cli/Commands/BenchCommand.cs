using System.CommandLine;
using Dfo.Cli.Bench;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Cli.Output;
using Dfo.Problems;
using Dfo.Problems.Benchmarking;
using Dfo.Problems.Fits;
using Dfo.Problems.Fronts;
using Dfo.Problems.Nonlinear;
using Dfo.Problems.Saddles;
using Dfo.Spaces;
using Dfo.Text;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo bench</c>: counts the optimizer's evaluations on a suite, beside those of peers.</summary>
internal sealed class BenchCommand : ISubcommand
{
    private readonly Argument<string> suite = new("suite")
    {
        Description = $"One of {string.Join(", ", ProblemCatalog.SuiteNames)}, {NistDataset.Suite}.",
        DefaultValueFactory = _ => "more-wild",
    };

    private readonly Option<string> peers =
        Flag.Text("--peers", "FILE.csv", "Results to compare with, in the format that --csv writes.");
    private readonly Option<string> bills = Flag.Text(
        "--bills", "FILE.csv", "Whole bills to compare with: columns suite, problem, solver and evaluations.");
    private readonly Option<string> instances = Flag.Text(
        "--instances", "FILE.json", "For saddles: the matrices that the peers ran. For nist: the data sets.");
    private readonly Option<int?> size =
        Flag.Integer("--n", "For scalable: the number of variables. Default: 10.", ScalableProblems.MinSize);
    private readonly Option<string> only = Flag.Text("--only", "NAMES", "Run only these problems, such as mw07,mw08.");
    private readonly Option<string> tau =
        Flag.Text(
            "--tau", "VECTOR",
                "The shares of the first gap that may remain. Default: 1e-1,1e-3,1e-5,1e-7; if rough, 0.1 to 0.001.");
    private readonly Option<bool> quick =
        Flag.Switch("--quick", "End each run at the smallest tau, not at its own stop.");
    private readonly Option<int?> perturb =
        Flag.Integer("--perturb", "Move each start by up to a tenth, with this seed.");
    private readonly Option<string> multiply = Flag.Text(
        "--multiply", "VECTOR", "Change the outputs' units by this factor. Several are given to the outputs in turn.");
    private readonly Option<double?> tolerance = Flag.Number(
        "--tolerance", "Give each run this share of its first gap, f0 - lowest, as its tolerance.", least: 0);
    private readonly Option<FinalCheck?> check =
        Flag.Choice<FinalCheck>("--check", "Whether each run pays for a final check. Default: full.");
    private readonly Option<SearchStep?> search =
        Flag.Choice<SearchStep>("--search", "What the optimizer tries before it polls. Default: model.");
    private readonly Option<bool> noEscape =
        Flag.Switch("--no-escape", "Switch the escape step off, to see what it contributes.");
    private readonly Option<int?> seed = Flag.Integer("--seed", "The optimizer's seed. Default: 0.");
    private readonly NesaFlags nesa = new();
    private readonly Option<bool> each = Flag.Switch("--each", "Also print each problem's evaluations and end.");
    private readonly Option<bool> trace = Flag.Switch("--trace", "With one problem: also print every evaluation.");
    private readonly Option<string> csv = Flag.Text("--csv", "FILE.csv", "Write a row for each problem and solver.");
    private readonly Option<string> svg = Flag.Text("--svg", "FILE.svg", "Draw a data profile for each tau.");
    private readonly Option<bool> json = Flag.Json();

    private enum FinalCheck
    {
        Full,
        None,
    }

    public IReadOnlyList<string> Examples =>
    [
        "dfo bench more-wild --csv results.csv --svg profiles.svg",
        "dfo bench more-wild --search none --peers results.csv",
        "dfo bench scalable --n 30 --tau 1e-3,1e-5 --quick --each",
        "dfo bench hs-nonlinear --only hs33 --trace",
    ];

    public Command Define() =>
        new Command("bench", "Count the optimizer's evaluations on a suite of test problems.") { suite }.With(
            peers, bills, instances, size, only, tau, quick, perturb, multiply, tolerance, check, search, noEscape,
            seed, nesa.Build, nesa.Order, each, trace, csv, svg, json);

    public Task<int> RunAsync(Invocation invocation)
    {
        if (invocation.Program.Count > 0) throw new ArgumentException("'dfo bench' runs no external program.");
        string suiteName = invocation.Get(suite)!;
        var problems = Selected(invocation, Problems(invocation, suiteName));
        var options = ReadSuiteOptions(invocation);
        string? csvPath = invocation.Get(csv), svgPath = invocation.Get(svg);
        string?[] inputs = [invocation.Get(peers), invocation.Get(bills), invocation.Get(instances)];
        OutputFile.Check(csvPath, csv.Name, inputs);
        OutputFile.Check(svgPath, svg.Name, [.. inputs, csvPath]);
        if (problems.Count > 1) invocation.Refuse([trace], "needs one problem; choose it with --only");
        if (options.EndEarly) invocation.Refuse([bills], "needs whole runs, and --quick cuts them short");
        if (invocation.Has(multiply) || problems.Any(problem => problem.Limits.Count > 0))
            invocation.Refuse([tolerance], "applies neither with --multiply nor under constraints on outputs");
        var peerBills = invocation.Get(bills) is { } path ? Bills.Read(path, suiteName) : Bills.None;
        if (invocation.Get(json))
            invocation.Refuse([each, trace], "cannot be combined with --json; --csv writes each problem's row");

        var solver = Solver.Dfo(ReadMinimizeOptions(invocation), invocation.Get(tolerance));
        var table = SuiteRunner.Run(suiteName, problems, [solver], options);
        ShowProgress(invocation, "");
        PrintCaveats(invocation.Error, problems, options);
        var output = new BenchOutput(
            table, options.EndEarly ? null : new(table.Of(solver.Name), peerBills, invocation.Get(tolerance)));
        if (invocation.Get(trace)) BenchOutput.PrintTrace(invocation.Out, table.Rows[0].Result!);
        if (invocation.Get(each)) output.PrintProblems(invocation.Out);
        if (invocation.Get(json)) Json.Print(invocation.Out, output.ToJson());
        else output.PrintSummary(invocation.Out);

        if (svgPath is not null) File.WriteAllText(svgPath, output.ToSvg());
        if (csvPath is not null)
        {
            using var writer = File.CreateText(csvPath);
            ResultFile.Write(writer, table, withDetails: true);
        }

        return Task.FromResult(ExitCode.Result);
    }

    private static void ShowProgress(Invocation invocation, string text)
    {
        if (invocation.IsTerminal) invocation.Error.Write($"\r{text,-40}\r");
    }

    private static void PrintCaveats(TextWriter error, IReadOnlyList<TestProblem> problems, SuiteOptions options)
    {
        var listed = (options.Peers?.Rows ?? []).Select(row => row.Problem).ToHashSet();
        int unknown =
            problems.Count(problem => double.IsNaN(Progress.Lowest(problem)) && !listed.Contains(problem.TableName));
        if (unknown > 0)
        {
            error.WriteLine(
                $"Note: {unknown} problems have no known minimum and no peer, so this run's best value stands for it.");
        }
        if (options is { Perturbation: not null, Peers: not null })
            error.WriteLine("Note: the peers' rows are from their own starts.");
    }

    private IReadOnlyList<TestProblem> Problems(Invocation invocation, string suiteName)
    {
        if (suiteName == NistDataset.Suite)
        {
            invocation.Refuse([size], "does not apply to nist, whose problems have fixed sizes");
            string file = invocation.Get(instances)
                ?? throw new ArgumentException("NIST's data is not built in. Give it with --instances FILE.json.");
            return [.. NistDataset.Read(file).SelectMany(set => set.Problems)];
        }

        var builtIn = ProblemCatalog.Suite(suiteName, invocation.Get(size));
        if (RoughProblems.Suites.Contains(suiteName) && invocation.Get(instances) is { } starts)
            return RoughProblems.Read(suiteName, starts);
        if (suiteName != ProblemCatalog.SaddleSuite)
            invocation.Refuse([instances], "applies only to the suite saddles, and to nist");
        return invocation.Get(instances) is { } path ? SaddleFile.Read(path) : builtIn;
    }

    private IReadOnlyList<TestProblem> Selected(Invocation invocation, IReadOnlyList<TestProblem> problems)
    {
        if (invocation.Get(only) is not { } list) return problems;
        return [.. list.Split(',', StringSplitOptions.TrimEntries).Select(Find).Distinct()];

        TestProblem Find(string name) =>
            problems.FirstOrDefault(problem =>
                problem.Name == name || problem.TableName.Equals(name, StringComparison.OrdinalIgnoreCase)
                || problem.Name == $"{name}-n{problem.Size}")
            ?? throw new ArgumentException(
                $"The suite has no problem {Excerpt.Quote(name)}."
                + Suggestion.For(name, problems.Select(problem => problem.TableName)));
    }

    private SuiteOptions ReadSuiteOptions(Invocation invocation) => new()
    {
        Tolerances = invocation.Vector(tau)
            ?? (invocation.Get(suite) == FrontProblems.Suite ? [0.3, 0.1, 0.05]
            : RoughProblems.Suites.Contains(invocation.Get(suite))
            ? [0.1, 0.05, 0.01, 0.001] : new SuiteOptions().Tolerances),
        Peers = invocation.Get(peers) is { } path ? ResultFile.Read(path) : null,
        EndEarly = invocation.Get(quick),
        Perturbation = invocation.Get(perturb),
        Factors = invocation.Vector(multiply) ?? [1],
        Starting = problem => ShowProgress(invocation, problem.Name),
    };

    private MinimizeOptions ReadMinimizeOptions(Invocation invocation) => new()
    {
        Search = invocation.Get(search) ?? SearchStep.Model,
        Without = invocation.Get(noEscape) ? Part.Escape : Part.None,
        Check = invocation.Get(check) != FinalCheck.None,
        Seed = invocation.Get(seed) ?? 0,
        Nesa = nesa.Read(invocation, n: 0),
    };
}
