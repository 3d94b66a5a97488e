using System.CommandLine;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Cli.Input;
using Dfo.Cli.Output;
using Dfo.Curvature;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo check</c>: a verdict on the curvature of a blackbox at a point, or of a matrix.</summary>
internal sealed class CheckCommand : ISubcommand
{
    private readonly ProblemFlags _problem = new(Flag.Text("--x", "VECTOR", "The point, such as 1,2.5,-3, or a file that holds it. Default: the problem's start."));
    private readonly RunFlags _run = new(defaultBudget: "no limit");
    private readonly NesaFlags _nesa = new();
    private readonly EqualityCheck _equalities = new();
    private readonly Option<double?> _step = Flag.Number("--h", "The finite-difference step, in the variables divided by --scale. Default: chosen from the noise.");
    private readonly Option<string> _matrix = Flag.Text("--matrix", "FILE", "Check this symmetric matrix (CSV or Matrix Market), not a blackbox.");
    private readonly Option<bool> _json = Flag.Json();

    public IReadOnlyList<string> Examples =>
    [
        "dfo check --problem rosenbrock --x 1,1",
        "dfo check --x 0,0 --h 1e-3 --lipschitz 10 --noise 1e-12 -- ./simulate",
        "dfo check --matrix hessian.csv --build 1 --order s2lde",
        "dfo check --matrix hessian.mtx --equalities a.mtx --method inertia",
    ];

    private IEnumerable<Option> BlackboxFlags => [.. _problem.All, _step, .. _run.Settings];

    public Command Define() => new Command("check", "Ask whether a point or a matrix has negative curvature.") { _problem.File }
        .With([_matrix, .. _equalities.All, .. _nesa.All, .. BlackboxFlags, _json, .. _run.Verbosity]);

    public async Task<int> RunAsync(Invocation invocation)
    {
        if (invocation.Get(_matrix) is { } path) return CheckMatrix(invocation, path);
        return _problem.IsGiven(invocation)
            ? await CheckPointAsync(invocation)
            : throw new ArgumentException("There is nothing to check. Give --matrix FILE, --problem NAME, a problem file, or -- COMMAND ARGS...");
    }

    private int CheckMatrix(Invocation invocation, string path)
    {
        invocation.Refuse(BlackboxFlags, "applies to a blackbox, not to --matrix");
        if (_problem.IsGiven(invocation)) throw new ArgumentException("Give either --matrix or an objective, not both.");
        var matrix = MatrixFile.ReadSymmetric(path);
        if (!_equalities.TryRun(invocation, matrix, _nesa, invocation.Get(_json)))
            Print(invocation, MatrixCheck.Run(matrix, _nesa.Read(invocation, matrix.RowCount)), kept: null);
        return ExitCode.Result;
    }

    private async Task<int> CheckPointAsync(Invocation invocation)
    {
        invocation.Refuse(_equalities.All, "applies to --matrix; give a blackbox's equalities with --linear");
        using var display = _run.Display(invocation);
        await using var problem = _problem.Read(invocation, display);
        var options = problem.CheckOptions with
        {
            H = invocation.Get(_step),
            Budget = invocation.Get(_run.Budget),
            Workers = invocation.Get(_run.Workers) ?? 1,
            Lipschitz = invocation.Get(_run.Lipschitz),
            Noise = invocation.Get(_run.Noise),
            Seed = invocation.Get(_run.Seed) ?? 0,
            Nesa = _nesa.Read(invocation, problem.Start.Length),
        };
        var blackbox = new WatchedBlackbox(problem, display);
        var interrupt = invocation.CatchInterrupts();
        var result = await CurvatureCheck.AtPointAsync(blackbox, problem.Start, options, interrupt);
        display.Dispose();

        Print(invocation, result, problem.KeptDirectory);
        if (interrupt.IsCancellationRequested) return ExitCode.Interrupted;
        if (blackbox.Fault is not { } fault) return ExitCode.Result;
        invocation.Error.WriteLine($"dfo: {problem.Explain(fault)}");
        return ExitCode.Failed;
    }

    private void Print(Invocation invocation, CurvatureResult result, string? kept)
    {
        if (invocation.Get(_json))
        {
            Json.Print(invocation.Out, Json.Curvature(result));
            return;
        }

        var summary = new Summary().Add(result).Add("iterations", result.Iterations);
        if (result.Evaluations > 0) summary.Add("evaluations", result.Evaluations);
        foreach (var (label, value) in new[] { ("h", result.H), ("gradient norm", result.GradientNorm), ("paper's bound", result.PaperBound) })
        {
            if (!double.IsNaN(value) && result.Evaluations > 0) summary.Add(label, Words.Rounded(value, 3));
        }

        if (result.Scale?.Any(size => size != 1) == true) summary.Add("scale", result.Scale);
        if (kept is not null) summary.Add("kept files", kept);
        summary.Print(invocation.Out);
    }
}
