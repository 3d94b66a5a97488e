using Dfo.Blackboxes.Processes;
using Dfo.Blackboxes.Slurm;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dfo.Blackboxes;

/// <summary>
/// Any executable as an objective, started without a shell in a working directory of its own. A non-zero exit, a
/// timeout or output that is not one finite number is a failed evaluation. Several workers may use it at once.
/// </summary>
public sealed class ExternalProgram : IBlackbox, IAsyncDisposable
{
    private readonly IProtocol protocol;
    private readonly WorkArea area;
    private readonly int retries;
    private readonly ILogger logger;
    private readonly CancellationTokenSource disposal = new();
    private readonly HashSet<Task> running = [];

    /// <summary>Checks the command and the options. Nothing runs yet.</summary>
    /// <param name="command">
    /// The program and its arguments. Those that name files in the base directory become full paths.
    /// </param>
    /// <param name="options">How to run it.</param>
    /// <exception cref="ArgumentException">
    /// The program or a file is missing, or the options do not fit together.
    /// </exception>
    public ExternalProgram(IEnumerable<string> command, ExternalProgramOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(command);
        options ??= new ExternalProgramOptions();
        RefuseConflicts(options);
        retries = options.Retries;
        logger = options.Logger ?? NullLogger.Instance;
        area = new WorkArea(options);

        var template = options.Template is { } path ? new Template(area.Resolve(path), options.Names, logger) : null;
        var program = ProgramCommand.Resolve([.. command], area, ownFiles: [options.OutputFile, template?.FileName]);
        var pattern = new ValuePattern(options.Pattern);
        ILauncher launcher = options.Launcher == Launcher.Slurm
            ? new SlurmLauncher(new SlurmClient([.. options.SlurmOptions ?? []], area.BaseDirectory), logger)
            : new LocalLauncher();
        protocol = options.Protocol == Protocol.Lines
            ? new LinesProtocol(program, area, pattern, options.Timeout)
            : new FileProtocol(program, area, launcher, template, pattern, options);
        string?[] identity = [program.Typed, template?.Fingerprint, options.OutputFile, options.Pattern];
        Name = string.Join(" | ", identity.OfType<string>());
    }

    /// <summary>
    /// The command with what else decides the value, for <see cref="MinimizeOptions.ObjectiveName"/>. It changes when
    /// the template does.
    /// </summary>
    internal string Name { get; }

    /// <summary>The folder that holds the working directories kept so far, or null if none was kept.</summary>
    public string? KeptDirectory => area.Kept;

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
        area.RemoveIfEmpty();
    }

    private static void RefuseConflicts(ExternalProgramOptions options)
    {
        string? conflict = options switch
        {
            { Retries: < 0 } => "The number of retries cannot be negative.",
            { Timeout: { Ticks: <= 0 } or { TotalDays: > 49 } } => "The timeout must be above 0 and at most 49 days.",
            { Protocol: Protocol.Lines, Template: not null } => "A template needs the file protocol, not lines.",
            { Protocol: Protocol.Lines, OutputFile: not null } => "An output file needs the file protocol, not lines.",
            { Protocol: Protocol.Lines, Launcher: Launcher.Slurm } =>
                "The Slurm launcher needs the file protocol, not lines.",
            { Launcher: not Launcher.Slurm } when options.SlurmOptions?.Any() == true =>
                "Slurm options need the Slurm launcher.",
            { InPlace: true, OutputFile: not null } =>
                "An output file needs a working directory per evaluation; it cannot be read in place.",
            { OutputFile: { } file } when !StaysInside(file) =>
                $"The output file '{file}' must lie inside the working directory, so that evaluations cannot share it.",
            _ => null,
        };
        if (conflict is not null) throw new ArgumentException(conflict);

        static bool StaysInside(string path) =>
            path.Length > 0 && !Path.IsPathRooted(path) && !path.Split('/', '\\').Contains("..");
    }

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
