using Dfo.Blackboxes.Inputs;
using Dfo.Blackboxes.Processes;
using Dfo.Blackboxes.Protocols;
using Dfo.Blackboxes.Slurm;
using Dfo.Goals;
using Dfo.Text;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dfo.Blackboxes;

/// <summary>
/// Any executable as an objective, started without a shell in a working directory of its own. A non-zero exit, a
/// timeout, or an output that is missing or not finite is a failed evaluation. Several workers may use it at once.
/// </summary>
public sealed class ExternalProgram : IBlackbox, IAsyncDisposable
{
    private readonly IProtocol protocol;
    private readonly ProgramSetup setup;
    private readonly SlurmLauncher? slurm;
    private readonly int retries;
    private readonly string[] conditions;
    private readonly ILogger logger;
    private readonly CancellationTokenSource disposal = new();
    private readonly HashSet<Task> running = [];

    /// <summary>Checks the command and the options. Nothing runs yet.</summary>
    /// <param name="command">
    /// The program and its arguments. Those that name files in the base directory become full paths. The input's path
    /// is appended, unless an argument holds {input} or {input-stem}.
    /// </param>
    /// <param name="options">How to run it.</param>
    /// <exception cref="ArgumentException">
    /// The program or a file is missing, or the options do not fit together.
    /// </exception>
    public ExternalProgram(IEnumerable<string> command, ExternalProgramOptions? options = null)
        : this([[.. command ?? throw new ArgumentNullException(nameof(command))]], options ?? new(), isSteps: false)
    {
    }

    private ExternalProgram(string[][] steps, ExternalProgramOptions options, bool isSteps)
    {
        RefuseConflicts(options, steps);
        retries = options.Retries;
        logger = options.Logger ?? NullLogger.Instance;
        string? work = options.WorkDirectory ?? (options.Launcher == Launcher.Local ? null : ".");
        var area = new WorkArea(options.BaseDirectory ?? ".", work, options.Copy ?? [])
        {
            InPlace = options.InPlace,
            KeepsAll = options.KeepFiles,
        };
        conditions = ConditionsOf(options.Cases);
        var inputs = new InputFiles(
            [.. (options.Templates ?? []).Prepend(options.Template).OfType<string>().Select(area.Resolve)],
            new Placeholders(NamesOf(options), [.. options.Definitions ?? []], PointLabels.Of(options.Allowed)),
            logger);
        var outputs = OutputRules.Plan(options, file => OutputFile(file, inputs.Names[0], options), logger);
        string[] ownFiles = [.. outputs.Files, .. inputs.Templates.Select(template => template.FileName)];
        var command = new ProgramCommand(steps, area, ownFiles, logger);
        setup = new ProgramSetup(command, area, inputs, outputs, options.Timeout)
        {
            OutputsByCase = options.OutputsByCase?.ToDictionary(own => own.Key, own => OutputRules.Plan(
                options with { Outputs = own.Value }, file => OutputFile(file, inputs.Names[0], options), logger)),
        };

        string?[] identity =
        [
            command.Typed, inputs.Identity, options.OutputFile, options.Pattern, outputs.Identity,
            options.StandardInput ? "stdin" : null, isSteps
                ? "steps" : null, .. setup.OutputsByCase?.Values.Select(own => own.Identity) ?? [],
        ];
        Name = string.Join(" | ", identity.OfType<string>());
        Outputs = outputs.IsPlain ? null : Array.AsReadOnly([.. outputs.Rules.Select(setup.Declaration)]);

        if (options.Launcher == Launcher.Slurm)
        {
            var client = new SlurmClient([.. options.SlurmOptions ?? []], area.BaseDirectory, options.SlurmCommands);
            slurm = new SlurmLauncher(client, area, logger);
        }

        bool appendsInput = !isSteps && !options.StandardInput && !command.NamesInput;
        protocol = options.Protocol == Protocol.Lines
            ? new LinesProtocol(setup)
            : new FileProtocol(
                setup, (ILauncher?)slurm ?? new LocalLauncher(area), appendsInput, options.StandardInput);
    }

    /// <summary>
    /// The outputs as <see cref="MinimizeOptions.Outputs"/> takes them, or null for one number without a name.
    /// </summary>
    public IReadOnlyList<string>? Outputs { get; }

    /// <summary>The folder that holds the working directories kept so far, or null if none was kept.</summary>
    public string? KeptDirectory => setup.Area.Kept;

    /// <summary>
    /// The command with what else decides the outputs, for <see cref="MinimizeOptions.ObjectiveName"/>. It changes when
    /// a template does, but not with the objective or the limits.
    /// </summary>
    internal string Name { get; }

    /// <summary>
    /// Several programs that run in turn in one working directory, such as a mesher and a solver. Nothing is appended
    /// to them, the timeout is for all together, and the first that fails ends the evaluation.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// A program or a file is missing, or the options do not fit together.
    /// </exception>
    public static ExternalProgram OfSteps(
        IEnumerable<IEnumerable<string>> steps, ExternalProgramOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(steps);
        return new([.. steps.Select(step => step?.ToArray() ?? [])], options ?? new(), isSteps: true);
    }

    /// <summary>Runs the program at the trial's point. Cancelling ends its processes or its job.</summary>
    /// <exception cref="OperationCanceledException">
    /// It was cancelled, or this object was disposed meanwhile.
    /// </exception>
    /// <exception cref="ObjectDisposedException">This object had been disposed.</exception>
    public async Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(trial);
        Task<Outcome> evaluation;
        lock (running)
        {
            ObjectDisposedException.ThrowIf(disposal.IsCancellationRequested, this);
            running.Add(evaluation = Task.Run(() => TryAsync(trial, cancellationToken), cancellationToken));
        }

        try
        {
            return await evaluation.ConfigureAwait(false);
        }
        finally
        {
            lock (running) running.Remove(evaluation);
        }
    }

    /// <summary>Ends whatever still runs, and removes the working directories that are not kept.</summary>
    public async ValueTask DisposeAsync()
    {
        await disposal.CancelAsync().ConfigureAwait(false);
        Task running;
        lock (this.running) running = Task.WhenAll(this.running);
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await protocol.DisposeAsync().ConfigureAwait(false);
        setup.Area.RemoveIfEmpty();
    }

    /// <summary>
    /// Call this before the run opens its history. Jobs are then noted beside it, for a resumed run to collect.
    /// </summary>
    /// <returns>The options, with this program's name and outputs unless they name their own.</returns>
    internal MinimizeOptions Serve(MinimizeOptions options)
    {
        setup.Inputs.RefuseOtherLabels(
            PointLabels.Of(options.Variables?.Select(one => one?.Allowed) ?? options.Allowed));
        if (conditions.Length > 0 && !conditions.SequenceEqual(ConditionsOf(options.Cases)))
            throw new ArgumentException(
                "The program's cases must have the conditions of the problem's, in their order.");
        slurm?.Ledger = options.History is { Length: > 0 } history
            ? new JobLedger(history, Name, options.Resume && File.Exists(history), logger)
            : null;
        return options with
        {
            ObjectiveName = options.ObjectiveName ?? Name,
            Outputs = options.Outputs ?? Outputs,
            SourceFiles = new(
                [.. setup.Area.Copied.Select(path => (Path.GetFileName(path), path)), .. setup.Command.Files],
                [.. setup.Inputs.Templates.Select(template => (template.Source, template.Fingerprint))]),
        };
    }

    /// <summary>From now on every working directory is kept, and the observer hears how each evaluation went.</summary>
    internal void Inspect(Action<Inspection> observer) => (setup.Observer, setup.Area.KeepsAll) = (observer, true);

    private static string[] ConditionsOf(IEnumerable<Case>? cases) =>
        cases is null ? [] : [.. CaseTable.ConditionsOf(cases).Properties.Keys];

    /// <summary>The names of the numbers in a trial.</summary>
    private string[]? NamesOf(ExternalProgramOptions options) =>
        options.Names is { } names ? [.. names, .. conditions]
        : conditions is [] ? null
        : throw new ArgumentException("A program with cases needs the variables' names, which the conditions follow.");

    private static void RefuseConflicts(ExternalProgramOptions options, string[][] steps)
    {
        string? needsFiles =
            options.Template is not null || options.Templates?.Any() == true ? "A template"
            : options.Launcher == Launcher.Slurm ? "The Slurm launcher"
            : options.StandardInput ? "Sending the input to standard input"
            : steps.Length > 1 ? "A command of several steps"
            : steps.SelectMany(step => step).OfType<string>().Any(InputFiles.NamesInput) ? "{input}"
            : options.Outputs?.Any(output => output?.Along is not null) == true ? "A table"
            : null;
        string? conflict = options switch
        {
            { Retries: < 0 } => "The number of retries cannot be negative.",
            { Timeout: { Ticks: <= 0 } or { TotalDays: > 49 } } => "The timeout must be above 0 and at most 49 days.",
            { Protocol: Protocol.Lines } when needsFiles is not null =>
                $"{needsFiles} needs the file protocol, not lines.",
            { Launcher: not Launcher.Slurm } when options.SlurmOptions?.Any() == true =>
                "Slurm options need the Slurm launcher.",
            _ => null,
        };
        if (conflict is not null) throw new ArgumentException(conflict);
    }

    private static string OutputFile(string file, string input, ExternalProgramOptions options) => options switch
    {
        { Protocol: Protocol.Lines } =>
            throw new ArgumentException("An output file needs the file protocol, not lines."),
        { InPlace: true } => throw new ArgumentException(
            "An output file needs a working directory per evaluation; it cannot be read in place."),
        _ when !WorkArea.StaysInside(file) => throw new ArgumentException(
            $"The output file '{file}' must lie inside the working directory, so that evaluations cannot share it."),
        _ => InputFiles.Place(file, input),
    };

    private async Task<Outcome> TryAsync(Trial trial, CancellationToken cancellationToken)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, disposal.Token);
        try
        {
            for (int retry = 1; ; retry++)
            {
                stop.Token.ThrowIfCancellationRequested();
                var outcome = await protocol.EvaluateAsync(trial, stop.Token).ConfigureAwait(false);
                if (outcome.Failure is null || outcome.EndsRun || retry > retries) return outcome;
                logger.Retrying(trial.Number, retry, retries, outcome.Failure);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A full disk or a refused job says nothing about the point, so it must not be recorded as its failure.
            return Outcome.Abort($"Evaluation {trial.Number} could not be run: {error.Message}");
        }
    }
}
