using System.Text.RegularExpressions;
using Dfo.Blackboxes.Processes;
using Dfo.Text;

namespace Dfo.Blackboxes.Slurm;

/// <summary>
/// Slurm's commands sbatch, squeue and scancel. Every call names one job, so no other job is ever touched.
/// </summary>
internal sealed partial class SlurmClient
{
    /// <summary>
    /// The state of a job that Slurm no longer knows, which happens some minutes (MinJobAge) after its end.
    /// </summary>
    public const string Forgotten = "unknown to Slurm";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly string sbatch = Find("sbatch"), squeue = Find("squeue"), scancel = Find("scancel");
    private readonly string[] options;
    private readonly string directory;

    public SlurmClient(string[] options, string directory)
    {
        if (Array.Find(options, Forbidden().IsMatch) is { } option)
        {
            throw new ArgumentException($"The Slurm option {option} cannot be used: "
                + "each evaluation is one plain job whose folder and output Dfo sets.");
        }

        for (int i = 0; i < options.Length; i++)
        {
            if (!options[i].StartsWith('-') && (i == 0 || !TakesNextWord().IsMatch(options[i - 1])))
                throw new ArgumentException($"{Excerpt.Quote(options[i])} is not a Slurm option such as --name=value.");
        }

        (this.options, this.directory) = (options, directory);
        if (options.Length > 0) RefuseInvalidOptionsAsync().GetAwaiter().GetResult();
    }

    /// <summary>Not cancellable: a job whose number we never learn could not be cancelled either.</summary>
    /// <exception cref="SlurmException">Slurm did not take the job.</exception>
    public async Task<SlurmJob> SubmitAsync(Launch launch, string[] script)
    {
        // Slurm expands % and \ in the path of its log, the folder's part included.
        string log = launch.Folder.AsSpan().ContainsAny('%', '\\') ? "/dev/null" : JobScript.SlurmLog;
        string[] ours = ["--parsable", "--no-requeue", $"--chdir={launch.Folder}", $"--output={log}", $"--error={log}"];
        string answer = await CallAsync([sbatch, $"--job-name=dfo-{launch.Number}", .. options, .. ours, .. script])
            .ConfigureAwait(false);
        return JobNumber().Matches(answer) is [.., var match]
            ? new SlurmJob(match.Groups[1].Value, match.Groups[2].Success ? match.Groups[2].Value : null)
            : throw new SlurmException($"sbatch gave no job number: {Excerpt.Tail(answer)}");
    }

    /// <exception cref="SlurmException">Slurm did not answer.</exception>
    public async Task<(string State, string Reason)> StateAsync(SlurmJob job)
    {
        try
        {
            string answer = await CallAsync(
                [squeue, .. job.ClusterOption, "--noheader", "--states=all", "--format=%T %r", $"--jobs={job.Id}"])
                .ConfigureAwait(false);
            return State().Match(answer) is { Success: true } match
                ? (match.Groups[1].Value, match.Groups[2].Value)
                : (Forgotten, "");
        }
        catch (SlurmException error) when (error.Message.Contains("Invalid job id", StringComparison.OrdinalIgnoreCase))
        {
            return (Forgotten, "");
        }
    }

    /// <exception cref="SlurmException">Slurm did not answer.</exception>
    public Task CancelAsync(SlurmJob job) => CallAsync([scancel, .. job.ClusterOption, "--quiet", job.Id]);

    private static string Find(string command) => ProgramCommand.FindOnPath(command)
        ?? throw new ArgumentException(
            $"The Slurm launcher needs {command}, which is not on the PATH. Run this on the cluster's login node.");

    private async Task RefuseInvalidOptionsAsync()
    {
        try
        {
            await CallAsync([sbatch, .. options, "--test-only", "--wrap=true"]).ConfigureAwait(false);
        }
        catch (SlurmException error)
        {
            // A dry run also fails while nodes are down, when a real job would simply wait.
            if (InvalidOption().IsMatch(error.Message))
                throw new ArgumentException($"Slurm refuses the options: {error.Message}", error);
        }
    }

    private async Task<string> CallAsync(string[] command)
    {
        // A user's defaults for these commands could hide our job from squeue or scancel, or make sbatch wait.
        var unset = Environment.GetEnvironmentVariables().Keys.Cast<string>()
            .Where(name => HarmfulDefault().IsMatch(name)).ToDictionary(name => name, _ => (string?)null);
        var launch = new Launch(0, command, directory, directory, unset) { Timeout = Patience };
        var exit = await new LocalLauncher().RunAsync(launch, CancellationToken.None).ConfigureAwait(false);
        return exit is { Succeeded: true }
            ? launch.Output.Text
            : throw new SlurmException(
                $"{Path.GetFileName(command[0])} {exit?.Words}: {Excerpt.Tail(launch.Error.Text)}");
    }

    [GeneratedRegex("^(--(array|wait|wrap|test-only|chdir|output|error|help|usage|version)(=|$)|-[aWDoehV]|--?$)")]
    private static partial Regex Forbidden();

    [GeneratedRegex("invalid|unrecognized|ambiguous", RegexOptions.IgnoreCase)]
    private static partial Regex InvalidOption();

    [GeneratedRegex("^(--[^=]+|-.)$")]
    private static partial Regex TakesNextWord();

    [GeneratedRegex("^(SQUEUE_|SCANCEL_|SBATCH_(WAIT|ARRAY_INX)$)")]
    private static partial Regex HarmfulDefault();

    [GeneratedRegex(@"^([0-9]+)(?:;(\S+))?$", RegexOptions.Multiline)]
    private static partial Regex JobNumber();

    [GeneratedRegex("^([A-Z_]+) (.*)$", RegexOptions.Multiline)]
    private static partial Regex State();
}

/// <summary>A submitted job, with its cluster if the user's options chose one.</summary>
internal sealed record SlurmJob(string Id, string? Cluster)
{
    public string[] ClusterOption => Cluster is null ? [] : [$"--clusters={Cluster}"];
}
