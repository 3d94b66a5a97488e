using System.CommandLine;
using Dfo.Cli.Frame;
using Dfo.Cli.Output;
using Dfo.Spaces;
using Microsoft.Extensions.Logging;

namespace Dfo.Cli.Flags;

/// <summary>The flags of every command that pays for evaluations.</summary>
internal sealed class RunFlags(string defaultBudget)
{
    private readonly Option<bool> verbose = Flag.Switch("--verbose", "Log every evaluation and every failure.");
    private readonly Option<bool> quiet = Flag.Switch("--quiet", "Show no progress and no warnings.");

    public Option<int?> Budget { get; } =
        Flag.Integer("--budget", $"The most evaluations to pay for. Default: {defaultBudget}.", least: 1);

    public Option<int?> Workers { get; } =
        Flag.Integer("--workers", "How many evaluations run at once. Default: 1.", least: 1, Problem.MostWorkers);

    public Option<double?> Lipschitz { get; } =
        Flag.Number("--lipschitz", "A Lipschitz constant of the Hessian. With it the verdict is certified.", least: 0);

    public Option<double?> Noise { get; } =
        Flag.Number("--noise", "A bound on the absolute error of each value.", least: 0);

    public Option<int?> Seed { get; } = Flag.Integer("--seed", "Seeds the few random directions. Default: 0.");

    public IEnumerable<Option> Settings => [Budget, Workers, Lipschitz, Noise, Seed];

    public IEnumerable<Option> Verbosity => [verbose, quiet];

    public RunDisplay Display(Invocation invocation, bool showsProgress = true)
    {
        bool quiet = invocation.Get(this.quiet), verbose = invocation.Get(this.verbose);
        if (verbose) invocation.Refuse([this.quiet], "cannot be combined with --verbose");
        var level = verbose ? LogLevel.Debug
            : quiet ? LogLevel.Error
            : invocation.IsTerminal && showsProgress ? LogLevel.Information
            : LogLevel.Warning;
        return quiet || !showsProgress
            ? new RunDisplay(invocation.Error, level, live: false)
            : new RunDisplay(invocation.Error, level, invocation.IsTerminal, pace: TimeSpan.FromMinutes(1));
    }
}
