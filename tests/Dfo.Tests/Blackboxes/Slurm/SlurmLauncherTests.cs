using System.Diagnostics;
using Dfo.Blackboxes;

namespace Dfo.Tests.Blackboxes.Slurm;

/// <summary>
/// Runs against a real, private cluster of one node with four slots. One class, so that its tests take turns.
/// </summary>
[Trait("Category", "Slurm")]
public sealed class SlurmLauncherTests : ScriptFixture
{
    // The first try waits to be disturbed, and prints a wrong value if it is; later tries answer.
    private const string WaitsOnce = """
        echo $SLURM_JOB_ID >>"$DFO_BASE_DIR/jobs"
        trap 'echo 99; exit 0' TERM
        mkdir "$DFO_BASE_DIR/tried" 2>/dev/null && { sleep 300 & wait; }
        echo 5
        """;

    private static readonly ExternalProgramOptions OnSlurm = new() { Launcher = Launcher.Slurm };

    private string[] Jobs => File.ReadAllLines(Folder.PathOf("jobs"));

    [FactNeeding(Need.Slurm)]
    public async Task Four_workers_give_the_same_run_as_on_this_machine()
    {
        const string script = """awk '{ printf "%.17g\n", ($1 - 1)^2 + ($2 + 2)^2 }' "$1" """;
        var options = new MinimizeOptions { Workers = 4, Budget = 9 };
        await using ExternalProgram cluster = Script(script, OnSlurm), local = Script(script);
        var expected = await Minimizer.MinimizeAsync(local, [0, 0], options);
        var actual = await Minimizer.MinimizeAsync(cluster, [0, 0], options);
        Assert.Equal(0, actual.Failures);
        Assert.Equal(
            expected.History.Select(point => point.Outcome.Value), actual.History.Select(point => point.Outcome.Value));
    }

    [FactNeeding(Need.Slurm)]
    public async Task Options_and_arguments_arrive_untouched()
    {
        const string awkward = "a b; $(echo c) 'd' \"e\" * \\ %j";
        const string script =
            """printf '%s\n' "$0" "$SLURM_JOB_NAME" "$DFO_EVALUATION" >"$DFO_BASE_DIR/seen"; """
            + """echo $SLURM_CPUS_PER_TASK""";
        await using var program = new ExternalProgram(["sh", "-c", script, awkward], OnSlurm with
        {
            SlurmOptions = ["-c", "2", "--job-name=my run; x"],
            BaseDirectory = Folder.Root,
            WorkDirectory = "100%j 'done'",
        });
        Assert.Equal(2, (await Ask(program, 1)).Value);
        Assert.Equal([awkward, "my run; x", "1"], File.ReadAllLines(Folder.PathOf("seen")));
    }

    [FactNeeding(Need.Slurm)]
    public async Task A_colon_stays_an_argument()
    {
        await using var program = Command(["awk", "-F", ":", "BEGIN { print split(\"a:b:c\", parts) }"], OnSlurm);
        Assert.Equal(3, (await Ask(program, 1)).Value);
    }

    [FactNeeding(Need.Slurm)]
    public async Task The_programs_own_failure_and_timeout_are_the_points()
    {
        var failed = Run("echo diverged >&2; exit 3", OnSlurm);
        var late = Run(
            """sleep 300 & echo $! >"$DFO_BASE_DIR/pids"; wait""",
            OnSlurm with { Timeout = TimeSpan.FromSeconds(1.5) });
        Assert.Matches("exit code 3.*diverged", (await failed).Failure);
        Assert.Contains("timed out after 1.5 s", (await late).Failure);
        await Eventually.ProcessesEnd(Folder.PathOf("pids"));
    }

    [FactNeeding(Need.Slurm)]
    public async Task Time_in_the_queue_does_not_count()
    {
        var log = new Log();
        var options =
            OnSlurm with { Timeout = TimeSpan.FromSeconds(2), SlurmOptions = ["--hold", "-Jheld"], Logger = log };
        var evaluation = Run("echo 5", options);

        // Slurm is first asked about a job after more than those two seconds.
        await Eventually.True(() => log.Any(line => line.Contains("queue: JobHeld")), "the wait is reported");
        Slurm("scontrol", "release", Slurm("squeue", "-h", "-n", "held", "-o", "%i"));
        Assert.Equal(5, (await evaluation).Value);
    }

    [FactNeeding(Need.Slurm)]
    public async Task A_cancelled_job_is_run_again()
    {
        var evaluation = Run(WaitsOnce, OnSlurm);
        await Eventually.True(() => Directory.Exists(Folder.PathOf("tried")), "the job runs");
        Slurm("scancel", Jobs[0]);
        Assert.Equal(5, (await evaluation).Value);
        Assert.Equal(2, Jobs.Length);
    }

    [FactNeeding(Need.Slurm)]
    public async Task A_job_that_loses_its_node_is_run_again()
    {
        var evaluation = Run(WaitsOnce, OnSlurm);
        await Eventually.True(() => Directory.Exists(Folder.PathOf("tried")), "the job runs");
        string node = Slurm("squeue", "-h", "-j", Jobs[0], "-o", "%N");
        Slurm("scontrol", "update", $"nodename={node}", "state=down", "reason=test");
        await Eventually.True(() => Slurm("squeue", "-h", "-t", "all", "-j", Jobs[0], "-o", "%T") == "NODE_FAIL",
            "Slurm gives the job up");
        Slurm("scontrol", "update", $"nodename={node}", "state=resume");
        Assert.Equal(5, (await evaluation).Value);
    }

    [FactNeeding(Need.Slurm)]
    public async Task Stopping_cancels_our_jobs_and_no_others()
    {
        string other = Slurm("sbatch", "--parsable", "--hold", "--job-name=dfo-1", "--output=/dev/null", "--wrap=true");
        var program = Script("""echo $SLURM_JOB_ID >>"$DFO_BASE_DIR/jobs"; sleep 300""", OnSlurm);
        var evaluations = Task.WhenAll(Enumerable.Range(0, 6).Select(i => Ask(program, i)));
        await Eventually.HasLines(Folder.PathOf("jobs"), 4);
        await program.DisposeAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => evaluations);
        Assert.Equal(other, Slurm("squeue", "-h", "-t", "pending,running", "-o", "%i"));
        Slurm("scancel", other);
    }

    [FactNeeding(Need.Slurm)]
    public async Task Steps_and_several_outputs_work_as_on_this_machine_even_if_sbatch_is_told_to_be_quiet() =>
        await StepTests.MeshAndSolve(Folder, OnSlurm with { SlurmOptions = ["--quiet"] });

    [FactNeeding(Need.Slurm)]
    public async Task A_timeout_asks_first_and_leaves_out_a_suspension()
    {
        const string asked = """trap 'touch "$DFO_BASE_DIR/returned"; echo 99; exit 0' TERM; sleep 300 & wait""";
        const string waits = """
            echo $SLURM_JOB_ID >>"$DFO_BASE_DIR/jobs"
            until [ -e "$DFO_BASE_DIR/resumed" ]; do sleep 0.1; done; echo 5
            """;
        var late = Run(asked, OnSlurm with { Timeout = TimeSpan.FromSeconds(1.5) });
        var suspended = Run(waits, OnSlurm with { Timeout = TimeSpan.FromSeconds(6) });
        await Eventually.HasLines(Folder.PathOf("jobs"), 1);
        Slurm("scontrol", "suspend", Jobs[0]);
        await Task.Delay(TimeSpan.FromSeconds(8));
        Slurm("scontrol", "resume", Jobs[0]);
        await Task.Delay(500);
        Folder.Write("resumed", "");
        Assert.Equal(5, (await suspended).Value);
        Assert.Contains("timed out", (await late).Failure);
        Assert.True(File.Exists(Folder.PathOf("returned")));
    }

    [FactNeeding(Need.Slurm)]
    public async Task A_job_that_was_taken_though_sbatch_timed_out_is_cancelled()
    {
        var options = WithSbatch("""
            mkdir "$0.once" 2>/dev/null || exec sbatch "$@"
            sbatch --hold "$@" >"$0.stray"
            echo "sbatch: error: Batch job submission failed: Socket timed out on send/recv operation" >&2
            exit 1
            """);
        Assert.Equal(1.2, (await Run("basename \"$PWD\"", options)).Value);
        string stray = File.ReadAllText(Folder.PathOf("sbatch.stray")).Trim();
        Assert.Equal("CANCELLED", Slurm("squeue", "-h", "-t", "all", "-j", stray, "-o", "%T"));
    }

    [FactNeeding(Need.Slurm)]
    public async Task The_first_loss_says_that_the_nodes_cannot_see_the_folder()
    {
        var log = new Log();
        var options = WithSbatch("""exec sbatch "${@/--chdir=/--chdir=/not-mounted}" """) with { Logger = log };
        await using var program = Script("echo 1", options);
        var outcomes = await Task.WhenAll(Ask(program, 1), Ask(program, 2), Ask(program, 3));
        Assert.Contains("the nodes must see", log.First(line => line.Contains("was lost")));
        Assert.All(outcomes, outcome => Assert.True(outcome.EndsRun && outcome.Failure.Contains("the nodes must see")));
    }

    [TheoryNeeding(Need.Slurm)]
    [InlineData("drain")]
    [InlineData("inactive")]
    public async Task A_closed_partition_is_waited_for(string state)
    {
        var log = new Log();
        Slurm("scontrol", "create", $"partitionname={state}", "nodes=ALL", $"state={state}");
        var evaluation = Run("echo 5", OnSlurm with { SlurmOptions = ["-p", state], Logger = log });
        await Eventually.True(() => log.Says("inactive or drain"), "the cause is reported");
        Slurm("scontrol", "update", $"partitionname={state}", "state=up");
        Assert.Equal(5, (await evaluation).Value);
    }

    [FactNeeding(Need.Slurm)]
    public async Task What_a_preempted_program_prints_in_its_grace_time_is_not_its_result()
    {
        string configuration = Environment.GetEnvironmentVariable("SLURM_CONF");
        File.AppendAllText(configuration, """
            PreemptType=preempt/partition_prio
            PreemptMode=CANCEL
            PartitionName=humble Nodes=ALL GraceTime=60 State=UP
            PartitionName=urgent Nodes=ALL PriorityTier=9 State=UP

            """);
        Slurm("scontrol", "reconfigure");
        await using var program =
            Command(["srun", "sh", "-c", WaitsOnce], OnSlurm with { SlurmOptions = ["-phumble"] });
        var evaluation = Ask(program, 1);
        await Eventually.True(() => Directory.Exists(Folder.PathOf("tried")), "the job runs");
        Slurm("sbatch", "--partition=urgent", "--exclusive", "--output=/dev/null", "--wrap=true");
        Assert.Equal(5, (await evaluation).Value);
    }

    [TheoryNeeding(Need.Slurm)]
    [InlineData("--partition=nowhere", "partition")]
    [InlineData("--no-such-option", "unrecognized")]
    [InlineData("--array=1-3", "one plain job")]
    [InlineData("partition=main", "--name=value")]
    public void Bad_options_are_refused_before_any_job(string option, string cause) =>
        Assert.Contains(cause,
            Assert.Throws<ArgumentException>(() => Script("echo 1", OnSlurm with { SlurmOptions = [option] })).Message);

    private static string Slurm(string command, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(command, arguments) { RedirectStandardOutput = true });
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.Equal(0, process.ExitCode);
        return output.Trim();
    }

    /// <summary>The real commands, with this script in front of sbatch.</summary>
    private ExternalProgramOptions WithSbatch(string script)
    {
        Executable("sbatch", $"#!/bin/bash\n{script}\n");
        foreach (string name in (string[])["squeue", "scancel"]) Executable(name, $"#!/bin/sh\nexec {name} \"$@\"\n");
        return OnSlurm with { SlurmCommands = Folder.Root };
    }
}
