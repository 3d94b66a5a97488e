using System.CommandLine;
using System.Text.Json.Nodes;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Cli.Output;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo minimize</c>: runs the optimizer on a built-in problem or an external program.</summary>
internal sealed class MinimizeCommand : ISubcommand
{
    private readonly ProblemFlags problemFlags =
        new(Flag.Text("--x0", "VECTOR", "The start, such as 1,2.5,-3, or a file that holds it."));
    private readonly RunFlags run = new(defaultBudget: "500(n + 1)");
    private readonly NesaFlags nesa = new();
    private readonly Option<double?> target = Flag.Number("--target", "Stop once a value is at least this good.");
    private readonly Option<SearchStep?> search =
        Flag.Choice<SearchStep>("--search", "Try a quadratic model's step before polling (default), or only poll.");
    private readonly Option<string> history =
        Flag.Text("--history", "FILE.csv", "Write each evaluation here before it is used. Never overwrites a file.");
    private readonly Option<bool> resume =
        Flag.Switch("--resume", "Continue the run in --history without paying again for what it holds.");
    private readonly Option<string[]> warmStart = Flag.Texts(
        "--warm-start", "FILE.csv", "Earlier points and values, which cost none of the budget. May be repeated.");
    private readonly Option<bool> json = Flag.Json();

    public IReadOnlyList<string> Examples =>
    [
        "dfo minimize --problem rosenbrock",
        "dfo minimize --x0 1,2 --lower 0,0 --budget 200 --history run.csv -- python3 simulate.py",
        "dfo minimize filter.toml --workers 4 --history run.csv --resume",
    ];

    public Command Define() =>
        new Command("minimize", "Minimize a built-in problem or your own program.") { problemFlags.File }
            .With([.. problemFlags.All, .. run.Settings, target, search, .. nesa.All])
            .With([history, resume, warmStart, json, .. run.Verbosity]);

    public async Task<int> RunAsync(Invocation invocation)
    {
        using var display = run.Display(invocation);
        await using var problem = problemFlags.Read(invocation, display);
        var options = ReadOptions(invocation, problem) with
        {
            Logger = display,
            Progress = progress => display.Show(() => Status(progress)),
        };
        var result = await Minimizer.MinimizeAsync(
            problem.Blackbox, problem.Start, options, invocation.CatchInterrupts());
        display.Dispose();

        if (invocation.Get(json)) Json.Print(invocation.Out, ToJson(result, problem));
        else Summarize(result, problem, options.History).Print(invocation.Out);
        if (result.Stop == StopReason.Cancelled) return ExitCode.Interrupted;
        if (result.Stop != StopReason.Failed && !double.IsNaN(result.F)) return ExitCode.Result;
        invocation.Error.WriteLine($"dfo: {problem.Explain(result.Message)}");
        return ExitCode.Failed;
    }

    private static string Status(MinimizeProgress progress)
    {
        string point = string.Join(", ", progress.X.Take(20).Select(x => Words.Rounded(x, 4)));
        string best = double.IsNaN(progress.F) ? "no value yet" : $"best {Words.Rounded(progress.F, 8)} at {point}";
        return $"{progress.Latest.Number}/{progress.Budget} evaluations{Words.Failures(progress.Failures)}  "
            + $"{Words.Of(progress.Latest.Phase),-6}  {best}";
    }

    private static JsonObject ToJson(MinimizeResult result, UserProblem problem) => new()
    {
        ["x"] = Json.Vector(result.X),
        ["f"] = Json.Number(result.F),
        ["names"] = Json.Strings(problem.Names),
        ["evaluations"] = result.Evaluations,
        ["failures"] = result.Failures,
        ["evaluationsByPhase"] = new JsonObject(
            result.EvaluationsByPhase.Select(pair => KeyValuePair.Create(Words.Of(pair.Key), (JsonNode?)pair.Value))),
        ["escapes"] = result.Escapes,
        ["stop"] = Words.Of(result.Stop),
        ["message"] = result.Message,
        ["curvature"] = result.Curvature is { } curvature ? Json.Curvature(curvature) : null,
        ["keptFiles"] = problem.KeptDirectory,
    };

    private static string Cost(MinimizeResult result)
    {
        var phases = result.EvaluationsByPhase.Where(pair => pair.Value > 0)
            .Select(pair => $"{Words.Of(pair.Key)} {pair.Value}");
        return result.Evaluations == 0
            ? "0"
            : $"{result.Evaluations} ({string.Join(", ", phases)}){Words.Failures(result.Failures)}";
    }

    private static Summary Summarize(MinimizeResult result, UserProblem problem, string? history)
    {
        var summary = new Summary();
        if (!double.IsNaN(result.F))
        {
            summary.Add("best f", result.F);
            foreach (var (name, value) in problem.Names.Zip(result.X)) summary.Add("  " + name, value);
        }

        summary.Add("stop", Words.Of(result.Stop));

        // Why a run failed goes to standard error.
        if (result.Stop != StopReason.Failed) summary.Add("", result.Message);
        summary.Add("evaluations", Cost(result)).Add("escapes", result.Escapes);
        if (result.Curvature is { } curvature) summary.Add(curvature);
        if (problem.KeptDirectory is { } kept) summary.Add("kept files", kept);
        if (history is not null) summary.Add("history", history + Continuation());
        return summary;

        string Continuation() => result.Stop switch
        {
            StopReason.Cancelled or StopReason.Failed when !double.IsNaN(result.F) =>
                " (to go on, repeat the command with --resume)",
            StopReason.Budget => " (to go on, repeat the command with --resume and a larger --budget)",
            _ => "",
        };
    }

    private MinimizeOptions ReadOptions(Invocation invocation, UserProblem problem)
    {
        if (invocation.Get(history) is null) invocation.Refuse([resume], "needs --history, the file to resume from");
        return problem.MinimizeOptions with
        {
            Budget = invocation.Get(run.Budget),
            Workers = invocation.Get(run.Workers) ?? 1,
            Lipschitz = invocation.Get(run.Lipschitz),
            Noise = invocation.Get(run.Noise),
            Seed = invocation.Get(run.Seed) ?? 0,
            Target = invocation.Get(target),
            Search = invocation.Get(search) ?? SearchStep.Model,
            Nesa = nesa.Read(invocation, problem.Start.Length),
            History = invocation.Get(history),
            Resume = invocation.Get(resume),
            WarmStart =
                [.. (invocation.Get(warmStart) ?? []).SelectMany(path => KnownPoint.ReadCsv(path, problem.Names))],
        };
    }
}
