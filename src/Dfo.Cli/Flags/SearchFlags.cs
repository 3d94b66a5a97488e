using System.CommandLine;
using Dfo.Cli.Frame;
using Dfo.Cli.Output;
using Microsoft.Extensions.Logging;

namespace Dfo.Cli.Flags;

/// <summary>The flags that say how to search, when to stop, and what to keep.</summary>
internal sealed class SearchFlags
{
    private readonly NesaFlags nesa = new();
    private readonly Option<double?> target = Flag.Number("--target", "Stop once a value is at least this good.");
    private readonly Option<double?> tolerance = Flag.Number(
        "--tolerance", "A gain in f below this is not worth another evaluation. "
            + "With several objectives: the share of the front that may be missing, by default 0.02.", least: 0);
    private readonly Option<string> resolution =
        Flag.Text("--resolution", "VECTOR", "A move below this is not worth another evaluation.");
    private readonly Option<TimeSpan?> timeLimit = Flag.Duration(
        "--time-limit", "Start no evaluation that is not expected to end within this time. Also 90m or 8h.");
    private readonly Option<FinalCheck?> check =
        Flag.Choice<FinalCheck>(
            "--check", "Pay for a verdict on the result (default), only for a fit's errors, or for neither.");
    private readonly Option<bool> stochastic =
        Flag.Switch("--stochastic", "Values differ between runs of one point. f is then an estimate with an error.");
    private readonly Option<int?> starts = Flag.Integer(
        "--starts", "So many local searches, spread over the bounds, within one budget. Default: 1.", least: 1);
    private readonly Option<double?> yield = Flag.Number(
        "--yield", "Find the best design of which this share of parts passes, such as 0.99. See --varies.");
    private readonly Option<SearchStep?> search =
        Flag.Choice<SearchStep>("--search", "Try a quadratic model's step before polling (default), or only poll.");
    private readonly Option<string> history =
        Flag.Text("--history", "FILE.csv", "Write each evaluation here before it is used. Never overwrites a file.");
    private readonly Option<bool> resume =
        Flag.Switch("--resume", "Continue the run in --history without paying again for what it holds.");
    private readonly Option<bool> acceptChanges = Flag.Switch(
        "--accept-changes", "Resume although a template, a script or a copied file has changed: the values hold.");
    private readonly Option<string[]> warmStart = Flag.Texts(
        "--warm-start", "FILE.csv", "Earlier points and values, which cost none of the budget. May be repeated.");

    private enum FinalCheck
    {
        Full,
        Errors,
        None,
    }

    public RunFlags Run { get; } = new(defaultBudget: "500(n + 1)");

    public Option<bool> Asynchronous { get; } = Flag.Switch(
        "--asynchronous", "Give a free worker a new point at once, in place of rounds that wait for their slowest.");

    /// <summary>A flag of <c>dfo yield</c> alone.</summary>
    public Option<string> At { get; } =
        Flag.Text("--at", "FILE.csv", "Take the design from this history's result, and use its evaluations.");

    public Option<TimeSpan?> TimeLimit => timeLimit;

    public Option<string[]> WarmStart => warmStart;

    public FrontFile Front { get; } = new();

    public Option<string> History => history;

    public Option<bool> Resume => resume;

    public Option<bool> AcceptChanges => acceptChanges;

    /// <summary>The flags that mean nothing unless the tool runs the evaluations itself.</summary>
    public IEnumerable<Option> Pace => [timeLimit, Run.Workers, Asynchronous];

    public IEnumerable<FlagGroup> Groups =>
    [
        new("When to stop", [Run.Budget, timeLimit, tolerance, resolution, target]),
        new("Long runs", [history, resume, acceptChanges, warmStart, Run.Workers, Asynchronous]),
        new("The search", [starts, yield, stochastic, Run.Noise, search, Run.Seed]),
        new("Several objectives", [Front.Flag]),
        new("The verdict", [check, Run.Lipschitz, .. nesa.All]),
    ];

    public MinimizeOptions Read(Invocation invocation, UserProblem problem, ILogger logger)
    {
        if (invocation.Get(history) is null) invocation.Refuse([resume], "needs --history, the file to resume from");
        if (!invocation.Get(resume)) invocation.Refuse([acceptChanges], "applies to --resume");
        var wanted = invocation.Get(check) ?? FinalCheck.Full;
        if (wanted != FinalCheck.Full)
            invocation.Refuse([Run.Lipschitz], $"certifies the verdict, which --check {Words.Of(wanted)} leaves out");
        if (wanted == FinalCheck.Errors && problem.MinimizeOptions.Fit?.Loss != Loss.Squares)
            throw new ArgumentException("--check errors needs a fit by least squares, since only that has errors.");
        if (problem.Blackbox is null) invocation.Refuse([stochastic], "applies to a program; formulas give one value");
        Front.Check(invocation, problem, [invocation.Get(history), .. invocation.Get(warmStart) ?? []]);
        int n = problem.Start.Length;
        return problem.MinimizeOptions with
        {
            Budget = invocation.Get(Run.Budget),
            Workers = invocation.Get(Run.Workers) ?? 1,
            Asynchronous = invocation.Get(Asynchronous),
            Lipschitz = invocation.Get(Run.Lipschitz),
            Noise = invocation.Get(Run.Noise),
            Seed = invocation.Get(Run.Seed) ?? 0,
            Target = invocation.Get(target),
            Tolerance = invocation.Get(tolerance),
            Resolution = invocation.Vector(resolution, n) ?? problem.Description.Resolution,
            TimeLimit = invocation.Get(timeLimit),
            Check = wanted == FinalCheck.Full,
            FitErrors = wanted == FinalCheck.Errors,
            Stochastic = invocation.Get(stochastic),
            Starts = invocation.Get(starts) ?? 1,
            Yield = invocation.Get(yield),
            Search = invocation.Get(search) ?? SearchStep.Model,
            Nesa = nesa.Read(invocation, n),
            History = invocation.Get(history),
            Resume = invocation.Get(resume),
            AcceptChanges = invocation.Get(acceptChanges),
            WarmStart = WarmStarts.Read(invocation.Get(warmStart) ?? [], problem, logger),
        };
    }
}
