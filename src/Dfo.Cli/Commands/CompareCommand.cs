using System.CommandLine;
using Dfo.Cli.Compare;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Cli.Output;
using Dfo.Problems;
using Dfo.Problems.Comparison;
using Dfo.Text;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo compare</c>: what each build and order costs on the same matrices or blackboxes.</summary>
internal sealed class CompareCommand : ISubcommand
{
    private const int PaperDraws = 20;

    private readonly ProblemFlags problem = new(PointFlag(), ProblemKind.Plain);
    private readonly RunFlags run = new(defaultBudget: "no limit; with --optimize, 500(n + 1) for each run");
    private readonly CompareFlags compare = new();
    private readonly Option<string[]> matrices =
        Flag.Texts("--matrix", "FILE", "Symmetric matrices, as CSV or Matrix Market files. May be repeated.");
    private readonly Option<string> suite =
        Flag.Text("--suite", "NAME", "Every built-in problem of this suite, each at its start.");
    private readonly Option<bool> paper =
        Flag.Switch("--paper", "Rebuild Tables 3 to 10 of Hare and Royer from the CUTEst problems.");
    private readonly Option<int?> draws = Flag.Integer(
        "--draws", $"With --paper, the random shuffles and rotations of each matrix. Default: {PaperDraws}.", least: 1);
    private readonly Option<string> csv = Flag.Text("--csv", "FILE", "Write every count here.");
    private readonly Option<string> svg =
        Flag.Text("--svg", "FILE", "Draw the share of cases that each variant finishes within a cost.");
    private readonly Option<bool> json = Flag.Json();

    public IReadOnlyList<string> Examples =>
    [
        "dfo compare --matrix hessian.csv --shuffle 5 --rotate 5",
        "dfo compare --x 1,2,3,4 --h 1e-2,1e-4 --permutations -- python3 simulate.py",
        "dfo compare --suite saddles --optimize --search none --csv runs.csv --svg profile.svg",
        "dfo compare --paper",
    ];

    private IEnumerable<Option> BlackboxFlags =>
        [.. problem.All, suite, run.Budget, run.Workers, .. compare.ForBlackboxes];

    public Command Define()
    {
        matrices.AllowMultipleArgumentsPerToken = true;
        const string Purpose =
            "Compare what the builds and orders cost, to the first negative block or for whole runs.";
        return new Command("compare", Purpose) { problem.File }
            .With([matrices, suite, paper, draws, .. compare.All, csv, svg, json])
            .With([.. problem.All, run.Budget, run.Workers, run.Seed, .. run.Verbosity]);
    }

    public async Task<int> RunAsync(Invocation invocation)
    {
        string?[] inputs = [invocation.Get(problem.File), .. invocation.Get(matrices) ?? [], .. invocation.Program];
        OutputFile.Check(invocation.Get(csv), csv.Name, [.. inputs, invocation.Get(svg)]);
        OutputFile.Check(invocation.Get(svg), svg.Name, inputs);
        if (!invocation.Has(paper)) invocation.Refuse([draws], "applies only to --paper; use --shuffle and --rotate");

        var report = invocation.Has(paper) ? await RebuildPaperAsync(invocation)
            : invocation.Has(matrices) ? CompareMatrices(invocation)
            : await CompareBlackboxesAsync(invocation);

        if (invocation.Get(json)) Json.Print(invocation.Out, report.ToJson());
        else report.Print(invocation.Out);
        if (invocation.Get(csv) is { } csvPath) await File.WriteAllTextAsync(csvPath, report.ToCsv());
        if (invocation.Get(svg) is { } svgPath) await File.WriteAllTextAsync(svgPath, report.ToSvg());
        if (report.Stop == StopReason.Failed) invocation.Error.WriteLine($"dfo: {Excerpt.OneLine(report.Notes[^1])}");
        return report.Stop switch
        {
            StopReason.Failed => ExitCode.Failed,
            StopReason.Cancelled => ExitCode.Interrupted,
            _ => ExitCode.Result,
        };
    }

    private static Option<string> PointFlag()
    {
        var point = Flag.Text("--x", "VECTOR", "The point, or with --optimize the start.");
        point.Aliases.Add("--x0");
        return point;
    }

    private async Task<CostReport> RebuildPaperAsync(Invocation invocation)
    {
        RefuseObjective(invocation, paper);
        invocation.Refuse([matrices, .. BlackboxFlags, .. compare.All], "does not apply to --paper");
        return new PaperReport(
            new PaperTables(await PaperTables.HessiansAsync(), invocation.Get(draws) ?? PaperDraws, Seed(invocation)));
    }

    private CostReport CompareMatrices(Invocation invocation)
    {
        RefuseObjective(invocation, matrices);
        invocation.Refuse(BlackboxFlags, "does not apply to a matrix");
        var detection = compare.ReadDetection(invocation, Seed(invocation));
        var files =
            invocation.Get(matrices)!.Select(path => (Path: path, Matrix: MatrixFile.ReadSymmetric(path))).ToList();
        compare.CheckSizes(invocation, files.Select(file => file.Matrix.RowCount));
        var report = new CostReport(detection.Variants, "iterations to the first negative block");
        report.Rows.AddRange(files.SelectMany(file => detection.OnMatrix(file.Path, file.Matrix)));
        return report;
    }

    private async Task<CostReport> CompareBlackboxesAsync(Invocation invocation)
    {
        using var display = run.Display(invocation);
        if (invocation.Get(suite) is { } suiteName)
        {
            RefuseObjective(invocation, suite);
            invocation.Refuse(problem.All, "does not apply to a suite");
            return await CompareAsync(invocation, display, [.. ProblemCatalog.Suite(suiteName).Select(Subject.Of)]);
        }

        if (!problem.IsGiven(invocation))
        {
            throw new ArgumentException("There is nothing to compare on. Give --matrix FILE, --problem NAME, "
                + "--suite NAME, --paper, a problem file, or -- COMMAND ARGS...");
        }

        await using var userProblem = problem.Read(invocation, display);
        var report = await CompareAsync(
            invocation, display, [Subject.Of(userProblem, forOptimizing: compare.Optimizes(invocation))]);
        if (userProblem.KeptDirectory is { } kept) report.Notes.Insert(0, $"Kept files: {kept}");
        return report;
    }

    private Task<CostReport> CompareAsync(Invocation invocation, RunDisplay display, Subject[] given)
    {
        Subject[] subjects = Array.ConvertAll(given, subject => subject with
        {
            Options = subject.Options with
            {
                Budget = invocation.Get(run.Budget),
                Workers = invocation.Get(run.Workers) ?? 1,
                Seed = Seed(invocation),
                Search = compare.ReadSearch(invocation),
                Logger = given.Length == 1 ? display : null,
                Progress = progress => display.Show(() => $"{subject.Name}: evaluation {progress.Latest.Number}"),
            },
        });
        if (compare.Optimizes(invocation))
        {
            return BlackboxComparison.OptimizeAsync(
                subjects, compare.ReadWholeRuns(invocation), invocation.CatchInterrupts());
        }

        compare.CheckSizes(invocation, subjects.Select(subject => subject.X.Length));
        return BlackboxComparison.DetectAsync(
            subjects, compare.ReadDetection(invocation, Seed(invocation)),
            compare.ReadSteps(invocation), invocation.CatchInterrupts());
    }

    private int Seed(Invocation invocation) => invocation.Get(run.Seed) ?? 0;

    private void RefuseObjective(Invocation invocation, Option other)
    {
        if (problem.IsGiven(invocation))
            throw new ArgumentException($"{other.Name} cannot be combined with an objective; give one or the other.");
    }
}
