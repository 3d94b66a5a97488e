using System.CommandLine;
using System.Text.Json.Nodes;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Cli.Output;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo minimize</c>: runs the optimizer on a built-in problem or an external program.</summary>
internal sealed class MinimizeCommand : ISubcommand
{
    private readonly ProblemFlags _problem = new(Flag.Text("--x0", "VECTOR", "The start, such as 1,2.5,-3, or a file that holds it."));
    private readonly RunFlags _run = new(defaultBudget: "500(n + 1)");
    private readonly NesaFlags _nesa = new();
    private readonly Option<double?> _target = Flag.Number("--target", "Stop once a value is at least this good.");
    private readonly Option<SearchStep?> _search = Flag.Choice<SearchStep>("--search", "Try a quadratic model's step before polling (default), or only poll.");
    private readonly Option<string> _history = Flag.Text("--history", "FILE.csv", "Write each evaluation here before it is used. Never overwrites a file.");
    private readonly Option<bool> _resume = Flag.Switch("--resume", "Continue the run in --history without paying again for what it holds.");
    private readonly Option<string[]> _warmStart = Flag.Texts("--warm-start", "FILE.csv", "Earlier points and values, which cost none of the budget. May be repeated.");
    private readonly Option<bool> _json = Flag.Json();

    public IReadOnlyList<string> Examples =>
    [
        "dfo minimize --problem rosenbrock",
        "dfo minimize --x0 1,2 --lower 0,0 --budget 200 --history run.csv -- python3 simulate.py",
        "dfo minimize filter.toml --workers 4 --history run.csv --resume",
    ];

    public Command Define() => new Command("minimize", "Minimize a built-in problem or your own program, and judge the point found.") { _problem.File }
        .With([.. _problem.All, .. _run.Settings, _target, _search, .. _nesa.All, _history, _resume, _warmStart, _json, .. _run.Verbosity]);

    public async Task<int> RunAsync(Invocation invocation)
    {
        using var display = _run.Display(invocation);
        await using var problem = _problem.Read(invocation, display);
        var options = ReadOptions(invocation, problem) with { Logger = display, Progress = progress => display.Show(() => Status(progress)) };
        var result = await Minimizer.MinimizeAsync(problem.Blackbox, problem.Start, options, invocation.CatchInterrupts());
        display.Dispose();

        if (invocation.Get(_json)) Json.Print(invocation.Out, ToJson(result, problem));
        else Summarize(result, problem, options.History).Print(invocation.Out);
        if (result.Stop == StopReason.Cancelled) return ExitCode.Interrupted;
        if (result.Stop != StopReason.Failed && !double.IsNaN(result.F)) return ExitCode.Result;
        invocation.Error.WriteLine($"dfo: {problem.Explain(result.Message)}");
        return ExitCode.Failed;
    }

    private static string Status(MinimizeProgress progress) =>
        $"{progress.Latest.Number}/{progress.Budget} evaluations{(progress.Failures > 0 ? $", {progress.Failures} failed" : "")}  "
        + $"{Words.Of(progress.Latest.Phase),-6}  "
        + (double.IsNaN(progress.F) ? "no value yet" : $"best {Words.Rounded(progress.F, 8)} at {string.Join(", ", progress.X.Take(20).Select(x => Words.Rounded(x, 4)))}");

    private static JsonObject ToJson(MinimizeResult result, UserProblem problem) => new()
    {
        ["x"] = Json.Vector(result.X),
        ["f"] = Json.Number(result.F),
        ["names"] = Json.Strings(problem.Names),
        ["evaluations"] = result.Evaluations,
        ["failures"] = result.Failures,
        ["evaluationsByPhase"] = new JsonObject(result.EvaluationsByPhase.Select(pair => KeyValuePair.Create(Words.Of(pair.Key), (JsonNode?)pair.Value))),
        ["escapes"] = result.Escapes,
        ["stop"] = Words.Of(result.Stop),
        ["message"] = result.Message,
        ["curvature"] = result.Curvature is { } curvature ? Json.Curvature(curvature) : null,
        ["keptFiles"] = problem.KeptDirectory,
    };

    private static Summary Summarize(MinimizeResult result, UserProblem problem, string? history)
    {
        var summary = new Summary();
        if (!double.IsNaN(result.F))
        {
            summary.Add("best f", result.F);
            foreach (var (name, value) in problem.Names.Zip(result.X)) summary.Add("  " + name, value);
        }

        string phases = string.Join(", ", result.EvaluationsByPhase.Where(pair => pair.Value > 0).Select(pair => $"{Words.Of(pair.Key)} {pair.Value}"));
        summary.Add("stop", Words.Of(result.Stop));

        // Why a run failed goes to standard error.
        if (result.Stop != StopReason.Failed) summary.Add("", result.Message);
        summary.Add("evaluations", $"{result.Evaluations}{(phases.Length > 0 ? $" ({phases})" : "")}{(result.Failures > 0 ? $", {result.Failures} failed" : "")}")
            .Add("escapes", result.Escapes);
        if (result.Curvature is { } curvature) summary.Add(curvature);
        if (problem.KeptDirectory is { } kept) summary.Add("kept files", kept);
        if (history is not null) summary.Add("history", history + Continuation());
        return summary;

        string Continuation() => result.Stop switch
        {
            StopReason.Cancelled or StopReason.Failed when !double.IsNaN(result.F) => " (to go on, repeat the command with --resume)",
            StopReason.Budget => " (to go on, repeat the command with --resume and a larger --budget)",
            _ => "",
        };
    }

    private MinimizeOptions ReadOptions(Invocation invocation, UserProblem problem)
    {
        if (invocation.Get(_history) is null) invocation.Refuse([_resume], "needs --history, the file to resume from");
        return problem.MinimizeOptions with
        {
            Budget = invocation.Get(_run.Budget),
            Workers = invocation.Get(_run.Workers) ?? 1,
            Lipschitz = invocation.Get(_run.Lipschitz),
            Noise = invocation.Get(_run.Noise),
            Seed = invocation.Get(_run.Seed) ?? 0,
            Target = invocation.Get(_target),
            Search = invocation.Get(_search) ?? SearchStep.Model,
            Nesa = _nesa.Read(invocation, problem.Start.Length),
            History = invocation.Get(_history),
            Resume = invocation.Get(_resume),
            WarmStart = [.. (invocation.Get(_warmStart) ?? []).SelectMany(path => KnownPoints.ReadCsv(path, problem.Names))],
        };
    }
}
