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

    private readonly ProblemFlags _problem = new(PointFlag());
    private readonly RunFlags _run = new(defaultBudget: "no limit; with --optimize, 500(n + 1) for each run");
    private readonly CompareFlags _compare = new();
    private readonly Option<string[]> _matrices =
        Flag.Texts("--matrix", "FILE", "Symmetric matrices, as CSV or Matrix Market files. May be repeated.");
    private readonly Option<string> _suite =
        Flag.Text("--suite", "NAME", "Every built-in problem of this suite, each at its start.");
    private readonly Option<bool> _paper =
        Flag.Switch("--paper", "Rebuild Tables 3 to 10 of Hare and Royer from the CUTEst problems.");
    private readonly Option<int?> _draws = Flag.Integer(
        "--draws", $"With --paper, the random shuffles and rotations of each matrix. Default: {PaperDraws}.", least: 1);
    private readonly Option<string> _csv = Flag.Text("--csv", "FILE", "Write every count here.");
    private readonly Option<string> _svg =
        Flag.Text("--svg", "FILE", "Draw the share of cases that each variant finishes within a cost.");
    private readonly Option<bool> _json = Flag.Json();

    public IReadOnlyList<string> Examples =>
    [
        "dfo compare --matrix hessian.csv --shuffle 5 --rotate 5",
        "dfo compare --x 1,2,3,4 --h 1e-2,1e-4 --permutations -- python3 simulate.py",
        "dfo compare --suite saddles --optimize --search none --csv runs.csv --svg profile.svg",
        "dfo compare --paper",
    ];

    private IEnumerable<Option> BlackboxFlags =>
        [.. _problem.All, _suite, _run.Budget, _run.Workers, .. _compare.ForBlackboxes];

    public Command Define()
    {
        _matrices.AllowMultipleArgumentsPerToken = true;
        const string Purpose = "Compare what the builds and orders cost, to the first negative block or for whole runs.";
        return new Command("compare", Purpose) { _problem.File }
            .With([_matrices, _suite, _paper, _draws, .. _compare.All, _csv, _svg, _json])
            .With([.. _problem.All, _run.Budget, _run.Workers, _run.Seed, .. _run.Verbosity]);
    }

    public async Task<int> RunAsync(Invocation invocation)
    {
        string?[] inputs = [invocation.Get(_problem.File), .. invocation.Get(_matrices) ?? [], .. invocation.Program];
        OutputFile.Check(invocation.Get(_csv), _csv.Name, [.. inputs, invocation.Get(_svg)]);
        OutputFile.Check(invocation.Get(_svg), _svg.Name, inputs);
        if (!invocation.Has(_paper)) invocation.Refuse([_draws], "applies only to --paper; use --shuffle and --rotate");

        var report = invocation.Has(_paper) ? await RebuildPaperAsync(invocation)
            : invocation.Has(_matrices) ? CompareMatrices(invocation)
            : await CompareBlackboxesAsync(invocation);

        if (invocation.Get(_json)) Json.Print(invocation.Out, report.ToJson());
        else report.Print(invocation.Out);
        if (invocation.Get(_csv) is { } csv) await File.WriteAllTextAsync(csv, report.ToCsv());
        if (invocation.Get(_svg) is { } svg) await File.WriteAllTextAsync(svg, report.ToSvg());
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
        RefuseObjective(invocation, _paper);
        invocation.Refuse([_matrices, .. BlackboxFlags, .. _compare.All], "does not apply to --paper");
        return new PaperReport(
            new PaperTables(await PaperTables.HessiansAsync(), invocation.Get(_draws) ?? PaperDraws, Seed(invocation)));
    }

    private CostReport CompareMatrices(Invocation invocation)
    {
        RefuseObjective(invocation, _matrices);
        invocation.Refuse(BlackboxFlags, "does not apply to a matrix");
        var detection = _compare.ReadDetection(invocation, Seed(invocation));
        var matrices =
            invocation.Get(_matrices)!.Select(path => (Path: path, Matrix: MatrixFile.ReadSymmetric(path))).ToList();
        _compare.CheckSizes(invocation, matrices.Select(file => file.Matrix.RowCount));
        var report = new CostReport(detection.Variants, "iterations to the first negative block");
        report.Rows.AddRange(matrices.SelectMany(file => detection.OnMatrix(file.Path, file.Matrix)));
        return report;
    }

    private async Task<CostReport> CompareBlackboxesAsync(Invocation invocation)
    {
        using var display = _run.Display(invocation);
        if (invocation.Get(_suite) is { } suite)
        {
            RefuseObjective(invocation, _suite);
            invocation.Refuse(_problem.All, "does not apply to a suite");
            return await CompareAsync(invocation, display, [.. ProblemCatalog.Suite(suite).Select(Subject.Of)]);
        }

        if (!_problem.IsGiven(invocation))
        {
            throw new ArgumentException("There is nothing to compare on. Give --matrix FILE, --problem NAME, "
                + "--suite NAME, --paper, a problem file, or -- COMMAND ARGS...");
        }

        await using var problem = _problem.Read(invocation, display);
        var report = await CompareAsync(
            invocation, display, [Subject.Of(problem, forOptimizing: _compare.Optimizes(invocation))]);
        if (problem.KeptDirectory is { } kept) report.Notes.Insert(0, $"Kept files: {kept}");
        return report;
    }

    private Task<CostReport> CompareAsync(Invocation invocation, RunDisplay display, Subject[] given)
    {
        Subject[] subjects = Array.ConvertAll(given, subject => subject with
        {
            Options = subject.Options with
            {
                Budget = invocation.Get(_run.Budget),
                Workers = invocation.Get(_run.Workers) ?? 1,
                Seed = Seed(invocation),
                Search = _compare.ReadSearch(invocation),
                Logger = given.Length == 1 ? display : null,
                Progress = progress => display.Show(() => $"{subject.Name}: evaluation {progress.Latest.Number}"),
            },
        });
        if (_compare.Optimizes(invocation))
        {
            return BlackboxComparison.OptimizeAsync(
                subjects, _compare.ReadWholeRuns(invocation), invocation.CatchInterrupts());
        }

        _compare.CheckSizes(invocation, subjects.Select(subject => subject.X.Length));
        return BlackboxComparison.DetectAsync(
            subjects, _compare.ReadDetection(invocation, Seed(invocation)),
            _compare.ReadSteps(invocation), invocation.CatchInterrupts());
    }

    private int Seed(Invocation invocation) => invocation.Get(_run.Seed) ?? 0;

    private void RefuseObjective(Invocation invocation, Option other)
    {
        if (_problem.IsGiven(invocation))
            throw new ArgumentException($"{other.Name} cannot be combined with an objective; give one or the other.");
    }
}
