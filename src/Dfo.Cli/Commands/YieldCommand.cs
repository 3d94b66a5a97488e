using System.CommandLine;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Cli.Output;
using Dfo.Cli.Report;
using Dfo.Cli.Results;
using Dfo.Text;
using Dfo.Trials.History;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo yield</c>: says how many parts of a design pass, given the tolerances.</summary>
internal sealed class YieldCommand : ISubcommand
{
    private readonly ProblemFlags problemFlags =
        new(Flag.Text("--x0", "VECTOR", "The nominal design, such as 1,2.5,-3, or a file that holds it."),
            ProblemKind.Design);
    private readonly SearchFlags search = new();
    private readonly Option<int?> budget = Flag.Integer(
        "--budget", "The most evaluations. Default: 10(n + 1) if n variables vary, and more if models fail.", least: 1);
    private readonly Option<bool> json = Flag.Json();

    public IReadOnlyList<string> Usage => ["dfo yield PROBLEM.toml [--at FILE.csv] [options]"];

    public IReadOnlyList<string> Examples =>
        ["dfo yield amplifier.toml --at run.csv --varies R1=5% --varies beta=sigma:20 --history parts.csv"];

    public IEnumerable<FlagGroup> Groups =>
    [
        new("The parts", [search.At, budget, search.TimeLimit, search.Run.Seed]),
        new("Long runs", [search.History, search.Resume, search.AcceptChanges, search.WarmStart, search.Run.Workers]),
        .. problemFlags.Groups, new("What is shown", [json, .. search.Run.Verbosity]),
    ];

    public Command Define() =>
        new Command("yield", "Say how many parts meet the limits when they are made with tolerances.")
        {
            problemFlags.File,
        }.With(Groups.SelectMany(group => group.Flags));

    public async Task<int> RunAsync(Invocation invocation)
    {
        using var display = search.Run.Display(invocation);
        await using var problem = problemFlags.Read(invocation, display);
        string? at = invocation.Get(search.At), history = History(invocation);
        if (history is null) invocation.Refuse([search.Resume], "needs --history, the file to resume from");
        bool isReused = at is not null && !IsSame(at, history) && problem.MinimizeOptions.Cases is null;
        string[] known = [.. invocation.Get(search.WarmStart) ?? [], .. isReused ? [at!] : (string[])[]];
        var options = YieldAnalysis.At(at is null ? problem.Start : ResultOf(at, problem), problem.MinimizeOptions with
        {
            Budget = invocation.Get(budget),
            TimeLimit = invocation.Get(search.TimeLimit),
            Workers = invocation.Get(search.Run.Workers) ?? 1,
            Seed = invocation.Get(search.Run.Seed) ?? 0,
            History = history,
            Resume = history is not null && invocation.Get(search.Resume),
            AcceptChanges = invocation.Get(search.AcceptChanges),
            WarmStart = WarmStarts.Read(known, problem, display),
            Logger = display,
            Progress = progress =>
            {
                display.Show(() => $"{progress.Evaluations} evaluations{Words.Failures(progress.Failures)}");
                invocation.Caller?.Report(progress);
            },
        });
        var interrupt = invocation.CatchInterrupts();
        var result = problem.Blackbox is { } blackbox
            ? await Minimizer.MinimizeAsync(blackbox, problem.Start, options, interrupt)
            : Minimizer.MinimizeFormulas(problem.Start, options, interrupt);
        display.Dispose();

        if (invocation.Get(json)) Json.Print(invocation.Out, YieldJson.Of(result, problem));
        else Print(invocation.Out, result, problem);
        if (result.Stop == StopReason.Cancelled) return ExitCode.Interrupted;
        if (result.Stop != StopReason.Failed && !double.IsNaN(result.Yield!.Yield)) return ExitCode.Result;
        invocation.Error.WriteLine($"dfo: {problem.Explain(result.Message)}");
        return ExitCode.Failed;
    }

    private static bool IsSame(string path, string? other) =>
        other is not null && HistoryFile.Resolve(path) == HistoryFile.Resolve(other);

    /// <summary>The result that a history notes, or else its best row so far.</summary>
    private static IReadOnlyList<double> ResultOf(string path, UserProblem problem)
    {
        var stored = HistoryReader.Read(path);
        var run = new RunRecord(stored, stored.Notes?.Maximize ?? problem.Maximize);
        int[] places = [.. problem.Names.Select(name => Array.IndexOf(run.Names, name))];
        if (places.Contains(-1) || places.Length != run.Names.Length)
        {
            throw new ArgumentException($"--at: {path} is of another problem; its variables are "
                + $"{Excerpt.Quote(string.Join(", ", run.Names), 300)}.");
        }

        if (stored.Notes?.Result is null && stored.Points.Any(point => point.Phase == Phase.Yield))
            throw new ArgumentException(
                $"--at: {path} holds parts with tolerances, but no result yet. Resume its run first.");
        return run.Answer.HasValue
            ? [.. places.Select(place => run.Result.X[place])]
            : throw new ArgumentException($"--at: {path} has no result, since none of its evaluations succeeded.");
    }

    private static void Print(TextWriter output, MinimizeResult result, UserProblem problem)
    {
        var answer = new YieldAnswer(result.Yield!);
        string count = result.Evaluations == 1 ? "1 evaluation" : $"{result.Evaluations} evaluations";
        Say($"{problem.Title}: {answer.Share} after {count}{Words.Failures(result.Failures)}.");
        Say(answer.Advice);
        output.WriteLine();
        foreach (var table in answer.Tables(problem.Names, problem.Description.Varies)) ResultText.Print(output, table);
        if (!double.IsNaN(result.Yield!.Yield)) Say(result.Yield.Message);
        if (result.Stop is not (StopReason.Converged or StopReason.Failed)) Say(result.Message);
        if (problem.KeptDirectory is { } kept) output.WriteLine($"Kept files: {kept}");

        void Say(string text)
        {
            foreach (string line in Words.Wrap(Excerpt.OneLine(text), Terminal.ProseWidth(output)))
                output.WriteLine(line);
        }
    }

    /// <summary>
    /// A problem file's history is its search's, so the parts do not go there unless the flag says so.
    /// </summary>
    private string? History(Invocation invocation) =>
        invocation.Problem is null ? invocation.Typed(search.History) : invocation.Get(search.History);
}
