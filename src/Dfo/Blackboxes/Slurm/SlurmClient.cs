using System.Text;
using System.Text.RegularExpressions;
using Dfo.Blackboxes.Outputs;
using Dfo.Blackboxes.Processes;
using Dfo.Text;

namespace Dfo.Blackboxes.Slurm;

/// <summary>
/// Slurm's commands sbatch, squeue and scancel. Each method throws a <see cref="SlurmException"/> if its command fails.
/// </summary>
internal sealed partial class SlurmClient
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private static readonly string[] ForbiddenOptions =
    [
        "--array", "--wait", "--wrap", "--test-only", "--chdir", "--output", "--error", "--help",
        "--usage", "--version",
    ];

    private readonly string sbatch, squeue, scancel;
    private readonly string[] options;
    private readonly string directory;

    /// <param name="options">The user's arguments for sbatch.</param>
    /// <param name="directory">Where relative paths in those start.</param>
    /// <param name="commands">The folder that holds Slurm's commands, if they are not to be found on the PATH.</param>
    public SlurmClient(string[] options, string directory, string? commands = null)
    {
        if (Array.Find(options, IsForbidden) is { } option)
        {
            throw new ArgumentException($"The Slurm option {option} cannot be used: "
                + "each evaluation is one plain job whose folder and output Dfo sets.");
        }

        for (int i = 0; i < options.Length; i++)
        {
            if (!options[i].StartsWith('-') && (i == 0 || !TakesNextWord().IsMatch(options[i - 1])))
                throw new ArgumentException($"{Excerpt.Quote(options[i])} is not a Slurm option such as --name=value.");
        }

        (sbatch, squeue, scancel) = (Find("sbatch", commands), Find("squeue", commands), Find("scancel", commands));

        // Nobody sees what sbatch prints, and we need the job's number from it.
        (this.options, this.directory) = (Array.FindAll(options, word => !Quiet().IsMatch(word)), directory);
        if (options.Length > 0) RefuseInvalidOptionsAsync().GetAwaiter().GetResult();
    }

    /// <summary>For one user's jobs there is far less to send. In a federation a sibling may run them.</summary>
    private string[] OwnJobs =>
        Environment.UserName is "" || options.Any(word => word.StartsWith("--ui", StringComparison.Ordinal))
            ? ["--all", "--sibling", "--states=all"]
            : ["--all", "--sibling", "--states=all", $"--user={Environment.UserName}"];

    /// <summary>
    /// The variables that Slurm's commands must not see. A user's defaults could hide our jobs from squeue or scancel,
    /// or make sbatch wait. And if we run in a job ourselves, srun in our jobs would take its sizes for their own.
    /// </summary>
    public static IEnumerable<string> Harmful(IReadOnlyCollection<string> variables)
    {
        bool inJob = variables.Contains("SLURM_JOB_ID");
        return variables.Where(name => HarmfulDefault().IsMatch(name) || inJob && OfOuterJob().IsMatch(name));
    }

    /// <summary>Not cancellable: a job whose number we never learn is hard to cancel.</summary>
    public async Task<SlurmJob> SubmitAsync(int number, string folder, string[] script)
    {
        // Slurm expands % and \ in the path of its log, the folder's part included.
        string log = folder.AsSpan().ContainsAny('%', '\\') ? "/dev/null" : JobScript.SlurmLog;
        string[] ours = ["--parsable", "--no-requeue", $"--chdir={folder}", $"--output={log}", $"--error={log}"];
        string answer = await CallAsync([sbatch, $"--job-name=dfo-{number}", .. options, .. ours, .. script])
            .ConfigureAwait(false);
        if (JobNumber().Matches(answer) is [.., var match])
            return new SlurmJob(match.Groups[1].Value, match.Groups[2].Success ? match.Groups[2].Value : null);
        return (await FindAsync([folder]).ConfigureAwait(false)).GetValueOrDefault(folder)
            ?? throw new SlurmException($"sbatch gave no job number: {Excerpt.Tail(answer)}");
    }

    /// <summary>One question for all the jobs of a cluster.</summary>
    public async Task<Dictionary<SlurmJob, JobState>> StatesAsync(IReadOnlyCollection<SlurmJob> jobs)
    {
        var states = jobs.ToDictionary(job => job, _ => JobState.Forgotten);
        foreach (var cluster in jobs.GroupBy(job => job.Cluster))
        {
            string answer;
            try
            {
                answer = await CallAsync([squeue, .. On(cluster.Key), .. OwnJobs, "--noheader",
                    "--Format=JobID:30,State:30,PreemptTime:30,Reason:200",
                    $"--jobs={string.Join(',', cluster.Select(job => job.Id))}"]).ConfigureAwait(false);
            }
            catch (SlurmException error) when (error.Message.Contains("Invalid job id", StringComparison.Ordinal))
            {
                continue;
            }

            foreach (var line in StateLine().Matches(answer).Select(match => match.Groups))
            {
                // Before Slurm 24.05, a job that ends within its GraceTime has only this time to show for it.
                var state = new JobState(line["state"].Value, line["reason"].Value.Trim());
                if (state.IsFinal && char.IsAsciiDigit(line["preempted"].Value[0])) state = new("PREEMPTED");

                // Each sibling has a line, and the one that is furthest from being over speaks for the job.
                var job = new SlurmJob(line["id"].Value, cluster.Key);
                if (!states.TryGetValue(job, out var known) || state.Weight >= known.Weight) states[job] = state;
            }
        }

        return states;
    }

    /// <summary>
    /// The jobs that Slurm knows in these folders. A folder serves one submission and names no other job, as a number
    /// from an earlier run might.
    /// </summary>
    public async Task<Dictionary<string, SlurmJob>> FindAsync(IEnumerable<string> folders)
    {
        string? chosen = ChosenClusters(), cluster = null;
        var sought = folders.ToHashSet();
        var found = new Dictionary<string, SlurmJob>();
        string answer = await CallAsync([squeue, .. On(chosen), .. OwnJobs, "--format=%i %Z"]).ConfigureAwait(false);
        foreach (string[] line in answer.Split('\n').Select(line => line.Split(' ', 2)))
        {
            if (line is ["CLUSTER:", var name]) cluster = name.Trim();
            else if (line is [var id, var folder] && sought.Contains(folder))
                found[folder] = new(id, cluster ?? chosen);
        }

        return found;
    }

    /// <summary>Names each job, so that no other is ever touched.</summary>
    public async Task CancelAsync(IEnumerable<SlurmJob> jobs)
    {
        foreach (var cluster in jobs.GroupBy(job => job.Cluster))
        {
            await CallAsync([scancel, .. On(cluster.Key), "--quiet", .. cluster.Select(job => job.Id)])
                .ConfigureAwait(false);
        }
    }

    /// <summary>sbatch takes any start of an option's name for it, and a colon for the next part of a job.</summary>
    private static bool IsForbidden(string word) => ForbiddenShort().IsMatch(word)
        || word.Split('=')[0] is ['-', '-', ..] name
            && Array.Exists(ForbiddenOptions, option => option.StartsWith(name, StringComparison.Ordinal));

    private static string[] On(string? cluster) => cluster is null ? [] : [$"--clusters={cluster}"];

    private static string Find(string command, string? folder) =>
        (folder is null ? Executables.FindOnPath(command) : Path.Combine(folder, command))
        ?? throw new ArgumentException(
            $"The Slurm launcher needs {command}, which is not on the PATH. Run this on the cluster's login node.");

    private string? ChosenClusters() => ClusterOption().Matches(string.Join('\n', options)) is [.., var last]
        ? last.Groups[1].Value
        : Environment.GetEnvironmentVariable("SBATCH_CLUSTERS");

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
        // Jobs inherit sbatch's environment, and one on this machine must outlive us to be collected.
        var unset = Harmful([.. Environment.GetEnvironmentVariables().Keys.Cast<string>()]).Append(Guard.Variable)
            .ToDictionary(name => name, _ => (string?)null);
        if (command[0] == squeue) unset["SLURM_TIME_FORMAT"] = null;
        var answer = new StringBuilder();
        var launch = new Launch([[.. command.Select(word => new Word(word))]], directory, directory, unset)
        {
            Timeout = Patience,
            Output = new OutputTail(text => answer.Append(text)),
        };
        var exit = await LocalLauncher.RunAsync(launch, CancellationToken.None).ConfigureAwait(false);
        return exit.Succeeded
            ? answer.ToString()
            : throw new SlurmException(
                $"{Path.GetFileName(command[0])} {exit.Words}: {Excerpt.Tail(launch.Error.Text)}");
    }

    // Switches that take no value may be bundled before another.
    [GeneratedRegex("^(-[HOQsv]*[aWDoehV]|[-:]$)")]
    private static partial Regex ForbiddenShort();

    [GeneratedRegex("^(-Q+|--qu(i|ie|iet)?)$")]
    private static partial Regex Quiet();

    [GeneratedRegex("invalid|unrecognized|ambiguous", RegexOptions.IgnoreCase)]
    private static partial Regex InvalidOption();

    [GeneratedRegex("^(--[^=]+|-.)$")]
    private static partial Regex TakesNextWord();

    [GeneratedRegex(@"^(?:--clusters?[=\n]|-M\n?)(.+)$", RegexOptions.Multiline)]
    private static partial Regex ClusterOption();

    [GeneratedRegex("^(SQUEUE_|SCANCEL_|SBATCH_(WAIT|ARRAY_INX)$)")]
    private static partial Regex HarmfulDefault();

    [GeneratedRegex("^(SLURM_(?!(CONF|CONF_SERVER|CLUSTERS|JWT)$)|SLURMD_|SRUN_)")]
    private static partial Regex OfOuterJob();

    [GeneratedRegex(@"^([0-9]+)(?:;(\S+))?$", RegexOptions.Multiline)]
    private static partial Regex JobNumber();

    [GeneratedRegex(@"^(?<id>[0-9]+) +(?<state>[A-Z_]+) +(?<preempted>\S+)(?<reason>.*)$", RegexOptions.Multiline)]
    private static partial Regex StateLine();
}
