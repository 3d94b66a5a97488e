using System.CommandLine;
using System.Diagnostics;
using Dfo.Blackboxes;
using Dfo.Blackboxes.Protocols;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Cli.Output;
using Dfo.Cli.Results;
using Dfo.Trials.History;
using Microsoft.Extensions.Logging;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo try</c>: runs the start once, and shows every stage between the point and the objective.</summary>
internal sealed class TryCommand : ISubcommand
{
    private readonly ProblemFlags problemFlags =
        new(Flag.Text("--x0", "VECTOR", "The point to try, such as 1,2.5,-3, or a file that holds it."));
    private readonly RunFlags run = new(defaultBudget: "1");
    private readonly Option<string> history =
        Flag.Text("--history", "FILE.csv", "Start this history with the value, for a run to resume.");
    private readonly Option<bool> json = Flag.Json();

    public IReadOnlyList<string> Examples =>
    [
        "dfo try antenna.toml",
        "dfo try --x0 1,2 --outputs mass,stress --constraint \"stress <= 250\" -- python3 simulate.py",
    ];

    public IEnumerable<FlagGroup> Groups =>
        [.. problemFlags.Groups, new("What is shown and kept", [history, json, .. run.Verbosity])];

    public Command Define() =>
        new Command("try", "Run the start once, and show the input, where each output was found, and the limits.")
        {
            problemFlags.File,
        }.With(Groups.SelectMany(group => group.Flags));

    public async Task<int> RunAsync(Invocation invocation)
    {
        using var display = run.Display(invocation);
        await using var problem = problemFlags.Read(invocation, display);
        string? path = invocation.Get(history);
        bool startsHistory = path is not null && !HasRows(path);
        if (startsHistory && !File.Exists(HistoryNotes.PathBeside(path!))) OutputFile.Check(path, "--history");

        List<Inspection> seen = [];
        (problem.Blackbox as ExternalProgram)?.Inspect(seen.Add);
        var once = new Once(problem.Blackbox);
        int runs = problem.Blackbox is null ? 1 : Math.Max(1, problem.Cases.Length);
        var options = problem.MinimizeOptions with { Budget = runs, Check = false };
        var result = await Minimizer.MinimizeAsync(
            once, problem.Start, options with { Logger = new WithoutFailures(display) }, invocation.CatchInterrupts());
        display.Dispose();
        if (result.Evaluations < runs) return EndedEarly(invocation, result, problem);
        var row = TrialReport.RowOf(result);

        // A failure is more likely the set-up's than the point's, and a history would hold the user to that set-up.
        bool records = startsHistory && once.Succeeded;
        var report = new TrialReport(problem, result, seen.ElementAtOrDefault(row.Number - 1), once.Elapsed)
        {
            History = path,
            HistoryNote = records ? "has this value; a run with --resume starts from it"
                : startsHistory ? "was not started, since there is no value"
                : "has evaluations already, and was left as it is",
        };
        if (invocation.Get(json)) Json.Print(invocation.Out, report.ToJson(records));
        else report.Print(invocation.Out);
        if (records)
        {
            var recorded = await Minimizer.MinimizeAsync(once, problem.Start, options with { History = path });
            if (!HasRows(path!)) return EndedEarly(invocation, recorded, problem);
        }

        if (row.Outcome.Failure is not { } failure) return ExitCode.Result;
        invocation.Error.WriteLine($"dfo: {problem.Explain(failure)}");
        return ExitCode.Failed;
    }

    private static bool HasRows(string history) => File.Exists(history) && File.ReadLines(history).Skip(1).Any();

    private static int EndedEarly(Invocation invocation, MinimizeResult result, UserProblem problem)
    {
        invocation.Error.WriteLine($"dfo: {problem.Explain(result.Message)}");
        return result.Stop == StopReason.Cancelled ? ExitCode.Interrupted : ExitCode.Failed;
    }

    /// <summary>Pays for one evaluation, and gives its outcome from then on. Formulas alone have no outputs.</summary>
    private sealed class Once(IBlackbox? blackbox) : IBlackbox
    {
        private readonly Dictionary<string, Outcome> byCase = [];

        public bool Succeeded => byCase.Values.All(outcome => outcome.Failure is null);

        public TimeSpan Elapsed { get; private set; }

        public async Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken)
        {
            if (blackbox is null) return Outcome.OfOutputs([]);
            if (byCase.TryGetValue(trial.Case ?? "", out var outcome)) return outcome;
            long started = Stopwatch.GetTimestamp();
            outcome = await blackbox.EvaluateAsync(trial, cancellationToken);
            Elapsed += Stopwatch.GetElapsedTime(started);
            return byCase[trial.Case ?? ""] = outcome;
        }
    }

    /// <summary>The failure is the command's last word, so the run need not warn of it first.</summary>
    private sealed class WithoutFailures(ILogger logger) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state) where TState : notnull => logger.BeginScope(state);

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning && logger.IsEnabled(logLevel);

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception,
            Func<TState, Exception?, string> formatter)
        {
            if (eventId.Name != nameof(Running.Log.Failed))
                logger.Log(logLevel, eventId, state, exception, formatter);
        }
    }
}
