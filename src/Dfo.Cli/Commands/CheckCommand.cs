using System.CommandLine;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Cli.Output;
using Dfo.Cli.Results;
using Dfo.Curvature;
using Dfo.Text;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo check</c>: a verdict on the curvature of a blackbox at a point, or of a matrix.</summary>
internal sealed class CheckCommand : ISubcommand
{
    private readonly ProblemFlags problemFlags = new(
        Flag.Text(
            "--x", "VECTOR", "The point, such as 1,2.5,-3, or a file that holds it. Default: the problem's start."));
    private readonly RunFlags run = new(defaultBudget: "no limit");
    private readonly NesaFlags nesa = new();
    private readonly EqualityCheck equalities = new();
    private readonly Option<double?> step = Flag.Number(
        "--h", "The finite-difference step, in the variables divided by --scale. Default: chosen from the noise.");
    private readonly Option<string> matrix =
        Flag.Text("--matrix", "FILE", "Check this symmetric matrix (CSV or Matrix Market), not a blackbox.");
    private readonly Option<bool> json = Flag.Json();

    public IReadOnlyList<string> Examples =>
    [
        "dfo check --problem rosenbrock --x 1,1",
        "dfo check --x 0,0 --h 1e-3 --lipschitz 10 --noise 1e-12 -- ./simulate",
        "dfo check --matrix hessian.csv --build 1 --order s2lde",
        "dfo check --matrix hessian.mtx --equalities a.mtx --method inertia",
    ];

    public IReadOnlyList<string> Usage =>
    [
        "dfo check PROBLEM.toml [--x VECTOR] [options]",
        "dfo check --x VECTOR [options] -- COMMAND ARGS...",
        "dfo check --matrix FILE [options]",
    ];

    public IEnumerable<FlagGroup> Groups =>
    [
        .. problemFlags.Groups, new("The check", [step, .. run.Settings, .. nesa.All]),
        new("A matrix in place of a blackbox", [matrix, .. equalities.All]),
    ];

    private IEnumerable<Option> BlackboxFlags => [.. problemFlags.All, step, .. run.Settings];

    public Command Define() =>
        new Command("check", "Ask whether a point or a matrix has negative curvature.") { problemFlags.File }
            .With([matrix, .. equalities.All, .. nesa.All, .. BlackboxFlags, json, .. run.Verbosity]);

    public async Task<int> RunAsync(Invocation invocation)
    {
        if (invocation.Get(matrix) is { } path) return CheckMatrix(invocation, path);
        return problemFlags.IsGiven(invocation)
            ? await CheckPointAsync(invocation)
            : throw new ArgumentException(
                "There is nothing to check. Give --matrix FILE, --problem NAME, a problem file, or -- COMMAND ARGS...");
    }

    private int CheckMatrix(Invocation invocation, string path)
    {
        invocation.Refuse(BlackboxFlags, "applies to a blackbox, not to --matrix");
        if (problemFlags.IsGiven(invocation))
            throw new ArgumentException("Give either --matrix or an objective, not both.");
        var matrix = MatrixFile.ReadSymmetric(path);
        if (!equalities.TryRun(invocation, matrix, nesa, invocation.Get(json)))
        {
            var result = MatrixCheck.Run(matrix, nesa.Read(invocation, matrix.RowCount));
            if (invocation.Get(json)) Json.Print(invocation.Out, Json.Curvature(result));
            else Summarize(result, kept: null).Print(invocation.Out);
        }

        return ExitCode.Result;
    }

    private async Task<int> CheckPointAsync(Invocation invocation)
    {
        invocation.Refuse(
            equalities.All, "applies to --matrix; give a blackbox's equalities with --constraint or --linear");
        using var display = run.Display(invocation);
        await using var problem = problemFlags.Read(invocation, display);
        if (problem.Goal.Objectives is not null)
        {
            throw new ArgumentException(
                "'dfo check' takes one objective. Name it with --objective, and limit the others with --constraint.");
        }

        var options = problem.CheckOptions with
        {
            H = invocation.Get(step),
            Budget = invocation.Get(run.Budget),
            Workers = invocation.Get(run.Workers) ?? 1,
            Lipschitz = invocation.Get(run.Lipschitz),
            Noise = invocation.Get(run.Noise),
            Seed = invocation.Get(run.Seed) ?? 0,
            Nesa = nesa.Read(invocation, problem.Start.Length),
        };
        var blackbox = problem.Blackbox is null ? null : new WatchedBlackbox(problem.Blackbox, display);
        var interrupt = invocation.CatchInterrupts();
        var result = blackbox is null
            ? CurvatureCheck.OfFormulas(problem.Start, options, interrupt)
            : await CurvatureCheck.WithOutputsAsync(blackbox, problem.Start, options, interrupt);
        display.Dispose();

        if (result.X.Count > 0 && !result.X.SequenceEqual(problem.Start))
        {
            invocation.Warn(
                $"the point breaks a linear constraint, so {NumberText.Join(",", result.X)} was checked instead.");
        }

        Print(invocation, result, problem);
        if (interrupt.IsCancellationRequested) return ExitCode.Interrupted;
        if ((blackbox?.Fault ?? (double.IsNaN(result.F) ? result.Curvature.Message : null)) is not { } fault)
            return ExitCode.Result;
        invocation.Error.WriteLine($"dfo: {problem.Explain(fault)}");
        return ExitCode.Failed;
    }

    private void Print(Invocation invocation, CheckResult result, UserProblem problem)
    {
        if (invocation.Get(json))
        {
            var fields = Json.Curvature(result.Curvature);
            (fields["x"], fields["f"]) = (Json.Vector(result.X), Json.Number(result.F));
            ResultJson.AddStanding(fields, result.Outputs, result.Feasible, result.Constraints);
            Json.Print(invocation.Out, fields);
            return;
        }

        invocation.Out.WriteLine(result.Feasible || double.IsNaN(result.F)
            ? VerdictPhrases.OfPoint(result.Curvature, problem.Maximize)
            : $"The point misses a constraint. {VerdictPhrases.OfPoint(result.Curvature, problem.Maximize)}");
        invocation.Out.WriteLine();
        ResultText.Print(invocation.Out, Answer.OutputTable(result.Outputs, problem.Goal.Units));
        ResultText.Print(invocation.Out, Answer.ConstraintTable(result.Constraints, result.Feasible, problem.Maximize));
        Summarize(result.Curvature, problem.KeptDirectory).Add("f", result.F).Print(invocation.Out);
    }

    private static Summary Summarize(CurvatureResult result, string? kept)
    {
        var summary = new Summary().Add(result).Add("iterations", result.Iterations);
        if (result.Evaluations > 0) summary.Add("evaluations", result.Evaluations);
        (string Label, double Value)[] details =
            [("h", result.H), ("gradient norm", result.GradientNorm), ("paper's bound", result.PaperBound)];
        foreach (var (label, value) in details.Where(detail => result.Evaluations > 0 && !double.IsNaN(detail.Value)))
            summary.Add(label, Words.Rounded(value, 3));

        if (result.Scale?.Any(size => size != 1) == true) summary.Add("scale", result.Scale);
        if (kept is not null) summary.Add("kept files", kept);
        return summary;
    }
}
