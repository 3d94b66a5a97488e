namespace Dfo.Cli.Tests.Commands;

/// <summary>Long runs: kills, signals, full disks and resuming.</summary>
public sealed class CampaignTests : IDisposable
{
    private const int Budget = 60;

    // Rosenbrock in three variables, with a region that fails. It logs each call, and some calls take longer than
    // others.
    private const string Simulator = """
        echo "$DFO_EVALUATION" >>"$0/calls"
        [ $((DFO_EVALUATION % 4)) = 1 ] && sleep 0.02
        [ "$DFO_EVALUATION" = "$HANG_AT" ] && echo $$ >"$0/pids" && sleep 300
        LC_ALL=C awk '$3 > 1.2 { print "cannot use " FILENAME; exit 3 }
          { printf "%.17g\n", 100 * ($2 - $1^2)^2 + (1 - $1)^2 + 100 * ($3 - $2^2)^2 + (1 - $2)^2 }' "$1"
        """;

    private readonly ScratchFolder folder = new();

    private int Calls => File.Exists(folder.PathOf("calls")) ? File.ReadAllLines(folder.PathOf("calls")).Length : 0;

    public void Dispose() => folder.Dispose();

    [TheoryNeeding(Need.Unix)]
    [InlineData(1)]
    [InlineData(4)]
    public async Task Killed_at_random_points_it_resumes_to_the_unbroken_history(int workers)
    {
        var unbroken = await Unbroken(workers);
        var random = new Random(workers);
        int[] kills = [random.Next(1, 15), random.Next(18, 33), 37, random.Next(42, 50)];
        foreach (int calls in kills)
        {
            using var tool = new ToolProcess(folder.Root, Arguments("run.csv", workers));
            await Eventually.True(() => Calls >= calls || tool.HasExited, $"call {calls}");
            await Task.Delay(random.Next(10));
            tool.Kill();
            await tool.EndAsync();
        }

        var resumed = await ToolRun.Of(Arguments("run.csv", workers));
        AssertSameHistory();
        Assert.Equal(unbroken.Vector("x"), resumed.Vector("x"));
        Assert.InRange(Calls, Budget, Budget + kills.Length * workers);
    }

    [FactNeeding(Need.Unix)]
    public async Task A_kill_loses_nothing_that_finished_behind_a_slow_evaluation()
    {
        await Unbroken(workers: 4);
        using (var tool = new ToolProcess(folder.Root, Arguments("run.csv", 4), "export HANG_AT=2"))
        {
            await Eventually.HasLines(folder.PathOf("run.csv"), 1 + 3);
            await Eventually.HasLines(folder.PathOf("pids"), 1);
            (await ToolRun.Of(Arguments("run.csv", 4))).AssertRefused("in use");
        }

        await Eventually.ProcessesEnd(folder.PathOf("pids"));
        Assert.Equal(0, (await ToolRun.Of(Arguments("run.csv", 4))).ExitCode);
        AssertSameHistory();
        string[] calls = File.ReadAllLines(folder.PathOf("calls"));
        Assert.Equal([1, 2, 1, 1], Enumerable.Range(1, 4).Select(number => calls.Count(call => call == $"{number}")));
    }

    [FactNeeding(Need.Unix)]
    public async Task Resuming_pays_only_for_a_cut_row_or_a_larger_budget()
    {
        await Unbroken(workers: 1);
        await ToolRun.Of(Arguments("run.csv", 1, budget: 25));
        await ToolRun.Of(Arguments("run.csv", 1));
        await ToolRun.Of(Arguments("run.csv", 1));
        Assert.Equal(Budget, Calls);
        AssertSameHistory();

        File.WriteAllBytes(folder.PathOf("run.csv"), File.ReadAllBytes(folder.PathOf("run.csv"))[..^7]);
        await ToolRun.Of(Arguments("run.csv", 1));
        Assert.Equal(Budget + 1, Calls);
        AssertSameHistory();
    }

    [TheoryNeeding(Need.Unix)]
    [InlineData("INT")]
    [InlineData("TERM")]
    public async Task A_signal_ends_the_children_and_prints_the_best_point(string signal)
    {
        using var tool = new ToolProcess(folder.Root, Arguments("run.csv", 1), "export HANG_AT=9");
        await Eventually.HasLines(folder.PathOf("pids"), 1);
        tool.Signal(signal);
        var run = await tool.EndAsync();
        Assert.Equal((130, "cancelled", 8), (run.ExitCode, run.Text("stop"), run.Number("evaluations")));
        Assert.Equal(BestInHistory(), run.Number("f"));
        await Eventually.ProcessesEnd(folder.PathOf("pids"));
    }

    [FactNeeding(Need.Unix)]
    public async Task A_full_disk_stops_the_run_with_the_best_point_and_loses_no_row()
    {
        // A limit on the size of files stands in for the disk. The runtime maps its code through a file unless told not
        // to.
        string[] arguments =
            ["minimize", "--problem", "rosenbrock", "--history", folder.PathOf("run.csv"), "--resume", "--json"];
        using var tool = new ToolProcess(folder.Root, arguments, "export DOTNET_EnableWriteXorExecute=0; ulimit -f 4");
        var run = await tool.EndAsync();
        Assert.Equal((1, "failed"), (run.ExitCode, run.Text("stop")));
        Assert.True(run.Number("f") <= BestInHistory());
        Assert.EndsWith(",\n", File.ReadAllText(folder.PathOf("run.csv")));
        Assert.Equal("converged", (await ToolRun.Of(arguments)).Text("stop"));
    }

    [FactNeeding(Need.Unix)]
    public async Task A_german_locale_gives_the_same_files()
    {
        await Unbroken(workers: 1, budget: 12);
        using var tool = new ToolProcess(
            folder.Root, Arguments("run.csv", 1, budget: 12), "export LANG=de_DE.UTF-8 LC_ALL=de_DE.UTF-8");
        Assert.Equal(0, (await tool.EndAsync()).ExitCode);
        AssertSameHistory();
        Assert.Contains(",-1.2,1,1.000000123456789,", File.ReadAllText(folder.PathOf("run.csv")));
    }

    [Fact]
    public async Task A_history_of_format_1_still_resumes()
    {
        foreach (string file in Directory.GetFiles(
            Path.Combine(Repository.Root, "tests", "Dfo.Cli.Tests", "Samples"), "format-1.*"))
            File.Copy(file, folder.PathOf(Path.GetFileName(file)));
        string path = folder.PathOf("format-1.csv");
        string[] before = File.ReadAllLines(path);
        (await ToolRun.Of("minimize", "--problem", "rosenbrock", "--history", path, "--resume", "--maximize"))
            .AssertRefused("it minimizes");

        var run = await ToolRun.Of("minimize", "--problem", "rosenbrock", "--history", path, "--resume", "--json");
        Assert.Equal(0, run.Number("f"), 1e-8);
        Assert.Equal(before, File.ReadAllLines(path)[..before.Length]);
    }

    private string[] Arguments(string history, int workers, int budget = Budget) =>
    [
        "minimize", "--x0", "-1.2,1,1.0000001234567891", "--budget", $"{budget}", "--workers", $"{workers}",
            "--work-dir", folder.PathOf("work"),
        "--history", folder.PathOf(history), "--resume", "--json", "--", "sh", "-c", Simulator, folder.Root,
    ];

    private async Task<ToolRun> Unbroken(int workers, int budget = Budget)
    {
        var run = await ToolRun.Of(Arguments("unbroken.csv", workers, budget));
        Assert.Equal(budget, Calls);
        File.Delete(folder.PathOf("calls"));
        return run;
    }

    private void AssertSameHistory() =>
        Assert.Equal(File.ReadAllText(folder.PathOf("unbroken.csv")), File.ReadAllText(folder.PathOf("run.csv")));

    private double BestInHistory() => File.ReadLines(folder.PathOf("run.csv")).Select(line => line.Split(','))
        .Where(cells => cells[2] == "ok")
            .Min(cells => double.Parse(cells[3], System.Globalization.CultureInfo.InvariantCulture));
}
