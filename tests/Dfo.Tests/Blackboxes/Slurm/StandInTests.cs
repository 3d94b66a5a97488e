using System.Diagnostics;
using Dfo.Blackboxes;
using Dfo.Blackboxes.Slurm;

namespace Dfo.Tests.Blackboxes.Slurm;

/// <summary>What one small cluster cannot show, against scripts that answer as Slurm's manual says.</summary>
public sealed class StandInTests : ScriptFixture
{
    [FactNeeding(Need.Unix)]
    public async Task Two_hundred_jobs_cost_one_question_every_few_seconds_and_one_to_cancel()
    {
        // Every job's program has ended at once, which makes the launcher most eager, but Slurm never confirms it.
        var options = StandIn(
            sbatch: """for a; do case $a in --chdir=*) echo "0 1" >"${a#*=}/dfo.exit";; esac; done; echo $$""",
            squeue: """
                for a; do case $a in --jobs=*)
                  echo "${a#*=}" | tr , '\n' | sed 's/$/ RUNNING N\/A None/';;
                esac; done
                """);
        var program = Script("", options);
        var all = Task.WhenAll(Enumerable.Range(1, 200).Select(i => Ask(program, i)));
        await Eventually.HasLines(Folder.PathOf("sbatch.calls"), 200);
        await Eventually.HasLines(Folder.PathOf("squeue.calls"), 1);
        int before = Calls("squeue").Length;
        var clock = Stopwatch.StartNew();
        await Eventually.HasLines(Folder.PathOf("squeue.calls"), before + 2);
        Assert.True(clock.Elapsed.TotalSeconds > 4.5, $"Two more questions came within {clock.Elapsed}.");
        Assert.Equal(199, Calls("squeue")[^1].Split("--jobs=")[1].Count(','));

        await program.DisposeAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => all);
        Assert.InRange(Calls("scancel").Length, 1, 5);
        Assert.Equal(200, Calls("scancel").Sum(call => call.Split(' ').Length - 1));
    }

    [TheoryNeeding(Need.Unix)]
    [InlineData(true, 1, false)]
    [InlineData(true, 1, true)]
    [InlineData(false, 2, false)]
    public async Task A_finished_job_that_Slurm_has_forgotten_serves_only_the_history_that_paid(
        bool keeps, int jobs, bool wraps)
    {
        // The job runs at once. Slurm calls it running until the first run is stopped, and knows nothing of it after.
        var options = StandIn(
            sbatch: """while [ "${1#-}" != "$1" ]; do shift; done; sh "$@"; echo 7; echo >>ended""",
            squeue: "[ -e stopped ] || echo 7 RUNNING N/A None");
        const string script = """wc -l <"$DFO_BASE_DIR/sbatch.calls" """;
        var run = new MinimizeOptions { Budget = 1, History = Folder.PathOf("run.csv"), Resume = true };
        await using (var first = Script(script, options))
        {
            using var stop = new CancellationTokenSource();
            var running = Minimizer.MinimizeAsync(first, [1], run, stop.Token);
            await Eventually.HasLines(Folder.PathOf("ended"), 1);
            await stop.CancelAsync();
            Assert.Equal(0, (await running).Evaluations);
        }

        Folder.Write("stopped", "");
        if (!keeps) File.Delete(run.History);
        await using (var second = Script(script, options))
            Assert.Equal(jobs, (await Minimizer.MinimizeAsync(wraps ? new Wrapper(second) : second, [1], run)).F);
        Assert.Equal(jobs, Calls("sbatch").Length);
        Assert.Empty(Directory.GetFileSystemEntries(Folder.PathOf("work")));
        Assert.False(Directory.Exists(run.History + ".jobs"));
    }

    [FactNeeding(Need.Unix)]
    public async Task A_limit_on_submissions_is_named_once_and_waited_out()
    {
        var log = new Log();
        var options = StandIn(
            sbatch: """
                [ $(wc -l <"$0.calls") -gt 2 ] || { echo "sbatch: error: AssocGrpSubmitJobsLimit" >&2; exit 1; }
                while [ "${1#-}" != "$1" ]; do shift; done; sh "$@"; echo 7
                """,
            squeue: "echo 7 COMPLETED N/A None");
        Assert.Equal(5, (await Run("echo 5", options with { Logger = log })).Value);
        Assert.Equal(3, Calls("sbatch").Length);
        Assert.Single(log, line => line.Contains("AssocGrpSubmitJobsLimit"));
    }

    [FactNeeding(Need.Unix)]
    public async Task A_job_that_a_sibling_cluster_runs_is_waited_for()
    {
        var options = StandIn(
            sbatch: """while [ "${1#-}" != "$1" ]; do shift; done; sh "$@"; echo 7""",
            squeue: """
                case "$*" in *--sibling*) [ -e asked ] && echo 7 COMPLETED N/A None || echo 7 RUNNING N/A None;; esac
                echo 7 REVOKED N/A None; touch asked
                """);
        Assert.Equal(5, (await Run("echo 5", options)).Value);
        Assert.Equal((1, 2), (Calls("sbatch").Length, Calls("squeue").Length));
    }

    [FactNeeding(Need.Unix)]
    public async Task A_lost_job_is_cancelled_before_it_is_replaced()
    {
        var options = StandIn(
            sbatch: """
                [ -e scancel.calls ] || { echo 7; exit; }
                while [ "${1#-}" != "$1" ]; do shift; done; sh "$@"; echo 8
                """,
            squeue: "echo 8 COMPLETED N/A None");
        Assert.Equal(5, (await Run("echo 5", options)).Value);
        Assert.Equal(["--quiet 7"], Calls("scancel"));
    }

    [TheoryNeeding(Need.Unix)]
    [InlineData("*** JOB 7 ON n1 CANCELLED AT 2024-03-05T10:00:00 DUE TO TIME LIMIT ***", "time limit")]
    [InlineData("Detected 1 oom-kill event(s) in StepId=7.batch.", "memory")]
    public async Task A_job_that_Slurm_forgets_at_once_is_judged_by_its_log(string logged, string failure)
    {
        var options = StandIn(
            sbatch: $$"""
                for a; do case $a in --chdir=*) echo 'slurmstepd: error: {{logged}}' >"${a#*=}/dfo.slurm";; esac; done
                echo 7
                """,
            squeue: "");
        Assert.Contains(failure, (await Run("echo 5", options)).Failure);
        Assert.Single(Calls("sbatch"));
    }

    [Theory]
    [InlineData("--arr=1-3")]
    [InlineData("--out")]
    [InlineData("--ch=/")]
    [InlineData("-Ha1-3")]
    public void An_option_is_refused_however_it_is_abbreviated(string option) => Assert.Contains(
        "one plain job", Assert.Throws<ArgumentException>(() => new SlurmClient([option], Folder.Root)).Message);

    [Theory]
    [InlineData("AssocGrpSubmitJobsLimit | Batch job submission failed: Job violates accounting/QOS policy", true)]
    [InlineData("QOSGrpSubmitJobsLimit | Batch job submission failed: Job violates accounting/QOS policy", true)]
    [InlineData("QOSMaxSubmitJobPerUserLimit | Batch job submission failed: Job violates accounting/QOS policy", true)]
    [InlineData("Batch job submission failed: Resource temporarily unavailable", true)]
    [InlineData("Batch job submission failed: RPC rate limit exceeded", true)]
    [InlineData("QOSMaxWallDurationPerJobLimit | Batch job submission failed: Job violates accounting/QOS policy "
        + "(job submit limit, user's size and/or time limits)", false)]
    [InlineData("Batch job submission failed: Requested node configuration is not available", false)]
    [InlineData("Batch job submission failed: Unexpected missing socket error", true)]
    [InlineData("Batch job submission failed: Slurm backup controller in standby mode", true)]
    [InlineData("invalid partition specified: standby | Batch job submission failed: Invalid partition name", false)]
    [InlineData("invalid account backup, temporarily: Communication | Batch job submission failed: Invalid qos", false)]
    public void Only_a_refusal_that_may_pass_is_waited_out(string message, bool passes) =>
        Assert.Equal(passes, new SlurmException($"sbatch: error: {message}").MayPass);

    [Fact]
    public void Only_inside_a_job_are_its_variables_dropped()
    {
        string[] kept = ["SLURM_CONF", "SLURM_CLUSTERS", "SBATCH_ACCOUNT", "PATH"];
        string[] outer = ["SLURM_JOB_ID", "SLURM_MEM_PER_CPU", "SRUN_CPUS_PER_TASK"];
        Assert.Equal(outer, SlurmClient.Harmful([.. kept, .. outer]));
        Assert.Empty(SlurmClient.Harmful([.. kept, "SLURM_MPI_TYPE"]));
    }

    private string[] Calls(string command) => File.ReadAllLines(Folder.PathOf(command + ".calls"));

    private ExternalProgramOptions StandIn(string sbatch, string squeue)
    {
        foreach (var (name, script) in new[] { ("sbatch", sbatch), ("squeue", squeue), ("scancel", "") })
            Executable(name, $"#!/bin/sh\necho \"$*\" >>\"$0.calls\"\n{script}\n");
        return new() { Launcher = Launcher.Slurm, SlurmCommands = Folder.Root };
    }
}
