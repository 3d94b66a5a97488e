namespace Dfo.Cli.Tests.Commands;

public sealed class ChangedFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [TheoryNeeding(Need.Unix)]
    [InlineData("sim.sh")]
    [InlineData("deck.inp")]
    [InlineData("shift.txt")]
    [InlineData("lib/model.txt")]
    public async Task Resuming_names_the_file_that_changed_and_how_to_go_on(string name)
    {
        Directory.CreateDirectory(folder.PathOf("lib"));
        folder.Write("sim.sh", """echo call >>"$1"; awk '{ print ($1 - 3)^2 }' "$2" """);
        folder.Write("deck.inp", "{{x}}\n");
        foreach (string file in (string[])["shift.txt", "lib/model.txt", "calls.log"]) folder.Write(file, "0\n");
        string problem = folder.Write("p.toml", """
            command = ["sh", "sim.sh", "calls.log"]
            template = "deck.inp"
            copy = ["shift.txt", "lib"]
            history = "run.csv"
            resume = true
            variables.x.start = 0
            """);
        Task<ToolRun> Run(params string[] flags) => ToolRun.Of(["minimize", problem, "--json", "--budget", .. flags]);

        // The program's own log changes with every call, and is no reason to refuse.
        Assert.Equal(0, (await Run("2")).ExitCode);
        Assert.Equal(0, (await Run("3")).ExitCode);
        File.AppendAllText(folder.PathOf(name), name == "deck.inp" ? "7" : "\n# new");
        (await Run("4")).AssertRefused($"'{name}' has changed", "--accept-changes");
        Assert.Equal(0, (await Run("4", "--accept-changes")).ExitCode);
        Assert.Equal(5, (await Run("5")).Number("evaluations"));
        Assert.Equal(1 + 5, File.ReadAllLines(folder.PathOf("calls.log")).Length);
    }

    [FactNeeding(Need.Unix)]
    public async Task A_table_of_points_is_resumed_by_the_same_rule()
    {
        string script = folder.Write("sim.sh", "echo 1");
        Task<ToolRun> Run(params string[] flags) => ToolRun.Of([
            "evaluate", "--x0", "0", "--lower", "0", "--upper", "1", "--sample", "2",
            "--history", folder.PathOf("run.csv"), "--resume", .. flags, "--", "sh", script]);
        Assert.Equal(0, (await Run()).ExitCode);
        folder.Write("sim.sh", "echo 1 # the same");
        (await Run()).AssertRefused("sim.sh' has changed");
        Assert.Equal(0, (await Run("--accept-changes")).ExitCode);
    }

    [Fact]
    public async Task A_lock_that_another_node_keeps_alive_refuses_and_an_abandoned_one_warns()
    {
        string history = folder.PathOf("run.csv"), path = folder.Write("run.csv.dfo.lock", "host node7\n1\n");
        string[] command = ["minimize", "--problem", "rosenbrock", "--budget", "2", "--history", history];
        var second = Task.Run(() => ToolRun.Of(command));
        for (int beat = 2; !second.IsCompleted; beat++)
        {
            using (var file = File.Open(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
                file.Write(System.Text.Encoding.ASCII.GetBytes($"host node7\n{beat}\n"));
            await Task.Delay(100);
        }

        (await second).AssertRefused("in use by a run on node7");
        File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddHours(-1));
        var run = await ToolRun.Of(command);
        Assert.Equal(0, run.ExitCode);
        Assert.Contains("A run on node7 left the lock", run.Error);
    }
}
