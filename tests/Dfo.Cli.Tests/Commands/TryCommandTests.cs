namespace Dfo.Cli.Tests.Commands;

public sealed class TryCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private int Calls => File.ReadAllLines(folder.PathOf("calls")).Length;

    public void Dispose() => folder.Dispose();

    [FactNeeding(Need.Unix)]
    public async Task Shows_each_stage_and_a_run_does_not_pay_for_the_start_again()
    {
        string problem = Problem(@"Peak stress +(\S+)"), history = folder.PathOf("run.csv");
        var run = await ToolRun.Of("try", problem, "--history", history);
        Assert.Equal(0, run.ExitCode);
        Assert.Contains("1  radius 1.50", run.Out);
        Assert.Matches(@"mass +1\.5 +standard output, line 1", run.Out);
        Assert.Matches(@"stress +300 +report, line 3", run.Out);
        Assert.Matches("stress <= 250 +missed by 50", run.Out);
        Assert.Contains("mass = 1.5\n", run.Out);
        Assert.Single(Directory.GetFiles(folder.PathOf("work"), "report", SearchOption.AllDirectories));

        var resumed =
            await ToolRun.Of("minimize", problem, "--history", history, "--resume", "--budget", "2", "--json");
        Assert.Equal((2, 2), (resumed.Number("evaluations"), Calls));
        string before = File.ReadAllText(history);
        Assert.Contains("left as it is", (await ToolRun.Of("try", problem, "--history", history)).Out);
        Assert.Equal(before, File.ReadAllText(history));
    }

    [FactNeeding(Need.Unix)]
    public async Task A_wrong_pattern_costs_one_run_shows_the_nearest_line_and_starts_no_history()
    {
        var run = await ToolRun.Of("try", Problem(@"peak stres = (\S+)"), "--history", folder.PathOf("run.csv"));
        Assert.Equal((1, 1), (run.ExitCode, Calls));
        Assert.Contains("nearest to stress in report\n     3  Peak stress 300\n\n", run.Out);
        Assert.Contains("nothing matches the pattern of stress", run.Error);
        Assert.Empty(Directory.GetFiles(folder.Root, "run.csv*"));
    }

    [FactNeeding(Need.Unix)]
    public async Task Flags_declare_outputs_by_count_name_or_pattern()
    {
        string[] start = ["try", "--x0", "1", "--json", "--work-dir", folder.Root];
        var counted = await ToolRun.Of([.. start, "--outputs", "2", "--objective", "y2", "--", "sh", "-c", "echo 3 4"]);
        var picked = await ToolRun.Of([.. start, "--outputs", "a", "--pick", @"b=b=(\d)", "--objective", "a * b",
            "--", "sh", "-c", "echo a: 2 with b=5"]);
        Assert.Equal((4, 10), (counted.Number("f"), picked.Number("f")));
    }

    [Theory]
    [InlineData("--outputs", "0", "count from 1")]
    [InlineData("--outputs", "1e9", "count from 1")]
    [InlineData("--outputs", "a,a", "twice")]
    [InlineData("--outputs", "a,,b", "cannot name an output")]
    [InlineData("--pick", "gain", "NAME=REGEX")]
    [InlineData("--pick", "gain=(", "pattern of gain is not a regular expression")]
    public async Task Bad_declarations_are_refused(string flag, string value, string cause) =>
        (await ToolRun.Of("try", "--x0", "1", flag, value, "--", "dotnet")).AssertRefused(cause);

    private string Problem(string pattern)
    {
        folder.Write("deck", "radius {{d/2:.2f}}\n");
        folder.Write("sim.sh", """
            echo >>"$DFO_BASE_DIR/calls"
            read -r _ r; echo "mass = $r kg"
            printf 'Nodes 12\nElapsed 3\nPeak stress 300\n' >report
            """);
        return folder.Write("part.toml", $$"""
            command = [["sh", "sim.sh"], ["true"]]
            template = ["deck"]
            stdin = true
            work-dir = "work"
            constraints = ["stress <= 250"]
            [variables]
            d = { start = 3 }
            [outputs]
            mass = {}
            stress = { file = "report", pattern = '{{pattern}}' }
            """);
    }
}
