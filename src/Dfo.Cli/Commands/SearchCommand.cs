using System.CommandLine;
using Dfo.Cli.Flags;
using Dfo.Cli.Frame;
using Dfo.Cli.Output;
using Dfo.Cli.Results;
using Dfo.Text;

namespace Dfo.Cli.Commands;

/// <summary>
/// What <c>dfo minimize</c> and <c>dfo fit</c> share: read a problem, run the optimizer, print the result.
/// </summary>
internal abstract class SearchCommand(string name, string purpose, ProblemKind kind) : ISubcommand
{
    private readonly ProblemFlags problemFlags =
        new(Flag.Text("--x0", "VECTOR", "The start, such as 1,2.5,-3, or a file that holds it."), kind);
    private readonly SearchFlags search = new();
    private readonly Option<bool> json = Flag.Json();

    public abstract IReadOnlyList<string> Examples { get; }

    public abstract IReadOnlyList<string>? Usage { get; }

    public IEnumerable<FlagGroup> Groups =>
    [
        .. problemFlags.Groups,
        .. search.Groups.Where(group => kind != ProblemKind.Fit || !group.Flags.Contains(search.Front.Flag)),
        new("What is shown", [json, .. search.Run.Verbosity]),
    ];

    public Command Define() =>
        new Command(name, purpose) { problemFlags.File }.With(Groups.SelectMany(group => group.Flags));

    public async Task<int> RunAsync(Invocation invocation)
    {
        using var display = search.Run.Display(invocation);
        await using var problem = problemFlags.Read(invocation, display);
        var options = search.Read(invocation, problem, display);
        string? solution = problem.Nomad?.SolutionFile;
        OutputFile.RefuseOverwriting(solution, "SOLUTION_FILE", options.History);
        if (OutputFile.WhyUnwritable(solution) is { } cause)
        {
            invocation.Warn($"SOLUTION_FILE {solution} cannot be written, so the point is only printed: {cause}");
            solution = null;
        }

        options = options with { Logger = display, Progress = invocation.Caller is { } caller ? caller.Report : null };
        options = new RunStatus(options, problem.Label).ShownOn(display);
        var interrupt = invocation.CatchInterrupts();
        var result = problem.Blackbox is { } blackbox
            ? await Minimizer.MinimizeAsync(blackbox, problem.Start, options, interrupt)
            : Minimizer.MinimizeFormulas(problem.Start, options, interrupt);
        display.Dispose();

        if (invocation.Get(json)) Json.Print(invocation.Out, ResultJson.Of(result, problem, options));
        else new ResultText(invocation.Out, result, problem, options).Print();
        if (result.Fit is { LacksFit: true }) invocation.Warn("the model does not fit the data within their sigmas.");
        if (solution is not null && result.Feasible && !double.IsNaN(result.F))
        {
            await File.WriteAllLinesAsync(solution, result.Front.Count > 0
                ? result.Front.Select(design => NumberText.Join(" ", design.X))
                : result.X.Select(NumberText.Format));
        }

        search.Front.Write(invocation, result, problem.Names);
        return Conclude(invocation, result, problem);
    }

    /// <summary>The exit code. Why a run failed goes to standard error.</summary>
    public static int Conclude(Invocation invocation, MinimizeResult result, UserProblem problem)
    {
        if (result.Stop == StopReason.Cancelled) return ExitCode.Interrupted;
        if (result.Stop is not (StopReason.Failed or StopReason.Infeasible) && !double.IsNaN(result.F))
            return ExitCode.Result;
        invocation.Error.WriteLine($"dfo: {problem.Explain(result.Message)}");
        return ExitCode.Failed;
    }
}
