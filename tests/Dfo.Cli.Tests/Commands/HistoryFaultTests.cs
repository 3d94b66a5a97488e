namespace Dfo.Cli.Tests.Commands;

/// <summary>What the disk and other programs can do to a history, with real system calls made to fail.</summary>
public sealed class HistoryFaultTests : IDisposable
{
    private const int Budget = 8;

    private const string Simulator = """
        echo "$DFO_EVALUATION" >>"$0/calls"
        [ -e "$0/hook$DFO_EVALUATION" ] && . "$0/hook$DFO_EVALUATION"
        LC_ALL=C awk '{ printf "%.17g\n", ($2 - $1^2)^2 + (1 - $1)^2 }' "$1"
        """;

    private readonly ScratchFolder folder = new();

    private string History => folder.PathOf("run.csv");

    private string[] Arguments =>
    [
        "minimize", "--x0", "-1.2,1", "--budget", $"{Budget}", "--history", History, "--resume", "--json",
        "--", "sh", "-c", Simulator, folder.Root,
    ];

    public void Dispose() => folder.Dispose();

    [TheoryNeeding(Need.Strace)]
    [InlineData("fsync", "EDQUOT", "run.csv")]
    [InlineData("pwrite64", "ENOSPC", "run.csv")]
    [InlineData("fsync", "EIO", "run.csv", "run.csv.dfo.spare")]
    public async Task A_failing_disk_stops_the_run_and_the_value_in_hand_is_not_paid_again(
        string call, string error, params string[] files)
    {
        await ToolRun.Of([.. Arguments.Select(word => word == $"{Budget}" ? "3" : word)]);
        string before = File.ReadAllText(History);
        var run = await Traced($"-e inject={call}:error={error}", files);
        Assert.Equal((1, "failed", 4), (run.ExitCode, run.Text("stop"), run.Number("evaluations")));
        Assert.Contains("could not be written", run.Text("message"));
        Assert.Equal(before, File.ReadAllText(History));
        await AssertResumesWithoutRepeats();
    }

    [FactNeeding(Need.Strace)]
    public async Task A_draft_that_was_not_stored_never_replaces_the_history()
    {
        await ToolRun.Of(Arguments);
        File.AppendAllText(History, "9,sea");
        string before = File.ReadAllText(History);
        var run = await Traced("-e inject=fsync:error=EDQUOT", "run.csv.dfo.tmp");
        Assert.NotEqual(0, run.ExitCode);
        Assert.Contains("could not be flushed", run.Error);
        Assert.Equal(before, File.ReadAllText(History));
    }

    [FactNeeding(Need.Strace)]
    public async Task The_folder_is_synced_and_a_file_system_without_locks_is_named()
    {
        var run = await Traced("-y -e inject=flock:error=ENOLCK", "", "run.csv.dfo.lock");
        Assert.Equal(0, run.ExitCode);
        Assert.Contains("has no locks", run.Error);
        Assert.Contains(
            File.ReadLines(folder.PathOf("trace")),
            line => line.Contains("fsync(") && line.Contains($"<{folder.Root}>"));
    }

    [FactNeeding(Need.Strace)]
    public async Task A_passing_lock_is_waited_for()
    {
        folder.Write("hook3", """
            flock "$0/run.csv" sh -c 'touch "$0/held"; sleep 0.5' "$0" >/dev/null 2>&1 &
            until [ -e "$0/held" ]; do sleep 0.01; done; sleep 0.1
            """);
        var run = await ToolRun.Of(Arguments);
        Assert.Equal(("budget", ""), (run.Text("stop"), run.Error));
        await AssertResumesWithoutRepeats();
    }

    [FactNeeding(Need.Unix)]
    public async Task Under_a_lasting_lock_the_run_goes_on_and_its_values_are_read_later()
    {
        await ToolRun.Of([.. Arguments.Select(word => word == $"{Budget}" ? "2" : word)]);
        folder.Write("hook3", """echo >"$0/waiting"; until [ -e "$0/held" ]; do sleep 0.01; done""");
        var running = Task.Run(() => ToolRun.Of(Arguments));
        await Eventually.HasLines(folder.PathOf("waiting"), 1);
        using (new FileStream(History, FileMode.Open, FileAccess.Write, FileShare.None))
        {
            folder.Write("held", "");
            var run = await running;
            Assert.Equal("budget", run.Text("stop"));
            Assert.Contains("run.csv.dfo.spare", run.Error);
        }

        Assert.Equal(1 + 2, File.ReadAllLines(History).Length);
        Assert.Equal(Budget, KnownPoint.ReadCsv(History, ["x1", "x2"]).Count);
        await AssertResumesWithoutRepeats();
    }

    [FactNeeding(Need.Unix)]
    public async Task Notes_that_cannot_be_written_are_a_warning()
    {
        Directory.CreateDirectory(History + ".dfo.json");
        var run = await ToolRun.Of(Arguments);
        Assert.Equal(0, run.ExitCode);
        Assert.Contains("The values are safe", run.Error);
        await AssertResumesWithoutRepeats();
    }

    [Fact]
    public async Task A_history_of_format_2_still_resumes()
    {
        string samples = Path.Combine(Repository.Root, "tests", "Dfo.Cli.Tests", "Samples");
        foreach (string file in Directory.GetFiles(samples, "format-2.*"))
            File.Copy(file, folder.PathOf(Path.GetFileName(file)));
        string path = folder.PathOf("format-2.csv");
        string[] before = File.ReadAllLines(path);
        var run = await ToolRun.Of("minimize", "--problem", "hs71", "--history", path, "--resume", "--json");
        Assert.Equal(17.0140173, run.Number("f"), 1e-4);
        Assert.Equal(before, File.ReadAllLines(path)[..before.Length]);
    }

    private async Task<ToolRun> Traced(string fault, params string[] files)
    {
        string paths = string.Join(' ', files.Select(file => $"-P '{folder.PathOf(file)}'"));
        using var tool = new ToolProcess(folder.Root, Arguments, $"set -- strace -f -o trace {paths} {fault} \"$@\"");
        return await tool.EndAsync();
    }

    private async Task AssertResumesWithoutRepeats()
    {
        Assert.Equal("budget", (await ToolRun.Of(Arguments)).Text("stop"));
        string[] numbers = [.. Enumerable.Range(1, Budget).Select(number => $"{number}")];
        Assert.Equal(numbers, File.ReadLines(folder.PathOf("calls")));
        Assert.Equal(numbers, File.ReadLines(History).Skip(1).Select(line => line.Split(',')[0]));
        Assert.False(File.Exists(History + ".dfo.spare"));
    }
}
