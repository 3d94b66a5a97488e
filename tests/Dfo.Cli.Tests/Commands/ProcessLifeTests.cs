namespace Dfo.Cli.Tests.Commands;

/// <summary>What happens to programs and jobs when the tool itself is killed or suspended.</summary>
public sealed class ProcessLifeTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [FactNeeding(Need.Linux)]
    public async Task No_program_outlives_a_kill()
    {
        // What the first evaluation left behind; then a child, a daemon, and a deaf child with no environment.
        const string script = """
            note() { echo $1 >>"$DFO_BASE_DIR/pids"; }
            [ $DFO_EVALUATION = 1 ] && { sleep 300 & note $!; echo 1; exit; }
            sleep 300 & note $!
            (setsid sleep 300 & note $!)
            env -i sh -c 'trap "" TERM; sleep 300' & note $!
            note $$; wait
            """;
        using var tool = new ToolProcess(folder.Root, ["minimize", "--x0", "1", "--", "sh", "-c", script]);
        await Eventually.HasLines(folder.PathOf("pids"), 5);
        tool.Kill();
        await Eventually.ProcessesEnd(folder.PathOf("pids"));
    }

    [FactNeeding(Need.Linux)]
    public async Task Without_setsid_as_on_macOS_a_timeout_still_ends_an_orphan()
    {
        // The orphan drops its mark, so that only its session can give it away.
        const string script = """
            PATH=/usr/bin:/bin; (env -i sleep 300 & echo $! >>"$DFO_BASE_DIR/pids"); sleep 300
            """;
        using var tool = new ToolProcess(
            folder.Root, ["minimize", "--x0", "1", "--budget", "1", "--timeout", "1", "--", "/bin/sh", "-c", script],
            preparation: """mkdir bin; ln -s $(command -v env) $(command -v dotnet) bin; PATH=$PWD/bin""");
        Assert.Contains("timed out", (await tool.EndAsync()).Error);
        await Eventually.ProcessesEnd(folder.PathOf("pids"));
    }

    [FactNeeding(Need.Linux)]
    public async Task A_suspension_does_not_count_toward_the_timeout()
    {
        const string script = """
            echo >"$DFO_BASE_DIR/started"; until [ -e "$DFO_BASE_DIR/resumed" ]; do sleep 0.05; done; echo 5
            """;
        using var tool = new ToolProcess(
            folder.Root,
            ["minimize", "--x0", "1", "--budget", "1", "--timeout", "4", "--json", "--", "sh", "-c", script]);
        await Eventually.HasLines(folder.PathOf("started"), 1);
        tool.Signal("STOP");
        await Task.Delay(4500);
        tool.Signal("CONT");
        await Task.Delay(300);
        folder.Write("resumed", "");
        Assert.Equal(0, (await tool.EndAsync()).Number("failures"));
    }

    [FactNeeding(Need.Slurm)]
    [Trait("Category", "Slurm")]
    public async Task A_killed_design_collects_its_finished_and_running_jobs()
    {
        // Evaluation 2 ends while the tool is dead, and 3 only after it is back.
        folder.Write("sim.sh", """
            echo $DFO_EVALUATION >>"$DFO_BASE_DIR/calls"
            case $DFO_EVALUATION in 2 | 3) until [ -e "$DFO_BASE_DIR/go$DFO_EVALUATION" ]; do sleep 0.1; done;; esac
            LC_ALL=C awk '{ printf "mass = %.17g\nstress = %.17g\n", $1 + $2, 4 / ($1 * $2) }' "$1"
            echo $DFO_EVALUATION >>"$DFO_BASE_DIR/ends"
            """);
        string problem = folder.Write("part.toml", """
            command = ["sh", "sim.sh"]
            outputs = ["mass", "stress"]
            constraints = ["stress <= 1"]
            launcher = "slurm"
            workers = 3
            budget = 5
            resume = true
            [variables]
            a = { start = 3, lower = 0.1 }
            b = { start = 4, lower = 0.1 }
            """);
        string[] arguments = ["minimize", problem, "--history", folder.PathOf("run.csv")];
        using (var tool = new ToolProcess(folder.Root, arguments))
        {
            await Eventually.HasLines(folder.PathOf("calls"), 3);
            tool.Kill();
        }

        folder.Write("go2", "");
        await Eventually.True(() => File.ReadAllLines(folder.PathOf("ends")).Contains("2"), "job 2 ends");
        var resumed = ToolRun.Of(arguments);
        await Eventually.HasLines(folder.PathOf("run.csv"), 1 + 2);
        folder.Write("go3", "");
        await resumed;

        Assert.Equal(["1", "2", "3", "4", "5"], File.ReadAllLines(folder.PathOf("calls")).Order());
        Assert.Empty(Directory.GetDirectories(folder.Root));
        await ToolRun.Of("minimize", problem, "--history", folder.PathOf("local.csv"), "--launcher", "local");
        Assert.Equal(File.ReadAllText(folder.PathOf("local.csv")), File.ReadAllText(folder.PathOf("run.csv")));
    }

    [FactNeeding(Need.Slurm)]
    [Trait("Category", "Slurm")]
    public async Task Asynchronous_jobs_pass_a_slow_one_which_is_collected_after_a_kill()
    {
        string script = folder.Write("sim.sh", """
            echo $DFO_EVALUATION >>"$1/calls"
            [ $DFO_EVALUATION != 2 ] || until [ -e "$1/go" ]; do sleep 0.1; done
            LC_ALL=C awk '{ printf "%.17g\n", ($1 - 3)^2 + $2^2 }' "$2"
            """);
        string[] arguments =
        [
            "minimize", "--x0", "1,1", "--budget", "5", "--workers", "2", "--asynchronous", "--launcher", "slurm",
            "--work-dir", folder.Root, "--history", folder.PathOf("run.csv"), "--resume",
            "--", "sh", script, folder.Root,
        ];
        using (var tool = new ToolProcess(folder.Root, arguments))
        {
            await Eventually.HasLines(folder.PathOf("run.csv"), 1 + 3);
            tool.Kill();
            await tool.EndAsync();
        }

        folder.Write("go", "");
        Assert.Equal(0, (await ToolRun.Of(arguments)).ExitCode);

        Assert.Equal(["1", "2", "3", "4", "5"], File.ReadAllLines(folder.PathOf("calls")).Order());
        string[] order = [.. File.ReadLines(folder.PathOf("run.csv")).Skip(1).Select(line => line.Split(',')[0])];
        Assert.Equal(["1", "3", "4"], order[..3]);
        Assert.Equal(["2", "5"], order[3..].Order());
    }

    [FactNeeding(Need.Slurm)]
    [Trait("Category", "Slurm")]
    public async Task Inside_a_job_it_runs_steps_with_other_sizes()
    {
        string[] arguments = ["minimize", "--x0", "1", "--budget", "1", "--json", "--launcher", "slurm",
            "--slurm-option=--mem=1", "--", "srun", "sh", "-c", "echo 5"];
        using var tool = new ToolProcess(folder.Root, arguments, """set -- srun --mem-per-cpu=1 "$@" """);
        var run = await tool.EndAsync();
        Assert.Equal((0, 0), (run.ExitCode, run.Number("failures")));
    }
}
