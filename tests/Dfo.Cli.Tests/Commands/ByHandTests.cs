using System.Globalization;
using System.Text;

namespace Dfo.Cli.Tests.Commands;

/// <summary><c>dfo ask</c> and <c>dfo tell</c>.</summary>
public sealed class ByHandTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string problem, history, sheet;

    public ByHandTests()
    {
        (history, sheet) = (folder.PathOf("run.csv"), folder.PathOf("sheet.csv"));
        problem = folder.Write("part.toml", """
            outputs = ["mass", "stress"]
            constraints = ["stress <= 1"]
            tolerance = 1e-4
            [variables]
            a = { start = 3.123456789123, lower = 0.1, upper = 9 }
            b = { start = 4, lower = 0.1, upper = 9 }
            """);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_run_told_by_name_ends_with_the_result_and_can_be_reported()
    {
        ToolRun run;
        while (!(run = await Ask("--count", "3")).Json.GetProperty("done").GetBoolean())
        {
            foreach (var (number, x) in Trials(run).Reverse())
                Assert.Equal("", (await Tell($"{number}", $"stress={4 / (x[0] * x[1])}", $"mass={x[0] + x[1]}")).Error);
        }

        Assert.Empty(Trials(run));
        Assert.Equal(4, run.Json.GetProperty("result").GetProperty("f").GetDouble(), 1e-3);
        Assert.Equal(run.Out, (await Ask()).Out);
        Assert.Equal(0, (await ToolRun.Of("report", history)).ExitCode);
    }

    [Theory]
    [InlineData("9 1 2", "never asked for")]
    [InlineData("1 1 2", "told already")]
    [InlineData("2 1 2", "abandoned")]
    [InlineData("3 1", "stress is missing")]
    [InlineData("3 1 2 3", "3 outputs")]
    [InlineData("3 1,5 2", "decimal point")]
    [InlineData("3 nan 2", "--failed")]
    [InlineData("3 mass=1 stres=2", "Did you mean")]
    [InlineData("3 mass=1 2", "every value or none")]
    [InlineData("3 1 2 --x 31,4", "a = 31 is outside its bounds")]
    [InlineData("3 1 2 --x 3", "1 settings")]
    [InlineData("3 1 2 --failed broke", "takes no values")]
    [InlineData("9 1 2 --correct", "--x")]
    public async Task A_typing_mistake_is_refused_and_changes_nothing(string typed, string cause)
    {
        await Ask("--count", "3");
        await Tell("1", "-7", "-0.3");
        await Tell("2", "--abandon");
        string before = File.ReadAllText(history);

        (await Tell(typed.Split(' '))).AssertRefused(cause);
        Assert.Equal(before, File.ReadAllText(history));
        Assert.Contains(",-7,-0.3,", before);
    }

    [Fact]
    public async Task Failures_settings_and_corrections_reach_the_history()
    {
        await Ask("--count", "2");
        await Tell("2", "--failed", "=cracked, twice", "--x", "3.5,4");
        await Tell("1", "70", "0.3");
        await Tell("1", "7", "0.3", "--correct");
        await Tell("1", "--x", "3.1,4", "--correct");
        var own = await Tell("10", "5", "2", "--x", "1,2", "--correct", "--json");

        Assert.Equal(1, own.Json.GetProperty("told")[0].GetProperty("violation").GetDouble());
        Assert.Equal(
            [
                "1,start,ok,7,3.1,4,0,7,0.3,", "2,start,failed,,3.5,4,,,,\"'=cracked, twice\"",
                "10,start,ok,5,1,2,1,5,2,",
            ],
            File.ReadLines(history).Skip(1));
        Assert.Equal(11, Trials(await Ask())[0].Number);
    }

    [Fact]
    public async Task A_sheet_is_told_as_a_spreadsheet_saved_it_and_is_never_overwritten_untold()
    {
        var trials = Trials(await Ask("--count", "4", "--csv", sheet));
        Assert.Equal("evaluation,a,b,mass,stress,failure", File.ReadLines(sheet).First());
        string[] rows =
        [
            "Remark;Evaluation;b;a (mm);mass;stress;failure", Row(2, ";;cracked"), Row(0, "7,5;0,25;"), Row(3, ";;"),
            "dial stuck;2;4;3,5;8;0,5;",
        ];
        File.WriteAllText(sheet, string.Join("\r\n", rows), Encoding.Unicode);

        (await Ask("--csv", sheet)).AssertRefused("would overwrite", "not been told");
        Assert.Equal(4, Assert.Single((await Tell("--from", sheet, "--json")).Vector("open")));
        string[] stored = File.ReadAllLines(history);
        Assert.Equal(["1,start,ok,7.5,3.123456789123,4,0,7.5,0.25,", "2,start,ok,8,3.5,4,0,8,0.5,"], stored[1..3]);
        Assert.EndsWith(",cracked", stored[3]);
        (await Tell("--from", sheet)).AssertRefused("told already");

        rows[3] = Row(3, "9;;");
        File.WriteAllLines(sheet, rows);
        (await Tell("--from", sheet)).AssertRefused("line 4", "stress");
        (rows[2], rows[3]) = (Row(0, "7,6;0,25;"), Row(3, "9;1;"));
        File.WriteAllLines(sheet, rows);
        (await Tell("--from", sheet)).AssertRefused("line 3", "--correct");
        Assert.Equal(stored, File.ReadAllLines(history));
        Assert.Empty((await Tell("--from", sheet, "--correct", "--json")).Vector("open"));
        Assert.Equal(5, Trials(await Ask("--csv", sheet))[0].Number);

        string Row(int k, string rest) =>
            string.Create(CultureInfo.InvariantCulture, $";{k + 1};{trials[k].X[1]:G6};{trials[k].X[0]:G6};")
                .Replace('.', ',') + rest;
    }

    [Fact]
    public async Task Trials_that_an_earlier_release_asked_for_can_be_told()
    {
        await Ask();
        string sample = Path.Combine(Repository.Root, "tests/Dfo.Cli.Tests/Samples/asked-1.json");
        File.Copy(sample, history + ".dfo.asked", overwrite: true);

        Assert.Equal(0, (await Tell("2", "7", "0.3")).ExitCode);
        Assert.Contains("2,poll,ok,7,5.5,1.25,", File.ReadAllText(history));
        var trials = Trials(await Ask("--count", "2"));
        Assert.Equal([1, 4], trials.Select(trial => trial.Number));
        Assert.Equal([2.5, 8], trials[0].X);
    }

    [Fact]
    public async Task What_cannot_be_run_by_hand_is_refused()
    {
        (await ToolRun.Of("ask", problem)).AssertRefused("--history");
        (await ToolRun.Of("ask", "--x0", "1", "--objective", "x1^2", "--history", history)).AssertRefused("measured");
        (await Tell("1", "5")).AssertRefused("no history");
        Assert.Equal([problem], Directory.GetFiles(folder.Root));
    }

    private static (int Number, double[] X)[] Trials(ToolRun run) => [.. run.Json.GetProperty("trials").EnumerateArray()
        .Select(trial => (
            trial.GetProperty("evaluation").GetInt32(),
            trial.GetProperty("x").EnumerateArray().Select(value => value.GetDouble()).ToArray()))];

    private Task<ToolRun> Ask(params string[] flags) =>
        ToolRun.Of(["ask", problem, "--history", history, "--json", .. flags]);

    private Task<ToolRun> Tell(params string[] words) => ToolRun.Of(["tell", history, .. words]);
}
