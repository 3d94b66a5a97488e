namespace Dfo.Cli.Tests.Commands;

public sealed class ChoiceTests : IDisposable
{
    // Each label has its own best size, and the best label is the worst at the start.
    private const string Program = """
        { k = /^"=oak, dry"/ ? 2 : $1 == "0603" ? 1 : $1 == "stål" ? 0 : 9; printf "%.15g\n", ($NF - 2 * k)^2 + 3 - k }
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Labels_stay_text_and_a_stopped_run_resumes_to_the_same_end()
    {
        string file = Problem("\"stål\", \"0603\", \"=oak, dry\""), history = folder.PathOf("run.csv");
        var whole = await ToolRun.Of("minimize", file, "--json");
        await ToolRun.Of("minimize", file, "--history", history, "--budget", "7");
        var resumed = await ToolRun.Of("minimize", file, "--history", history, "--resume", "--json");

        Assert.Equal("=oak, dry", whole.Json.GetProperty("choices").GetProperty("part").GetString());
        Assert.Equal(1, whole.Number("f"), 1e-8);
        Assert.Equal(2, whole.Vector("x")[0]);
        Assert.Equal(whole.Out, resumed.Out);
        Assert.Contains(",0603,", File.ReadAllText(history));
        Assert.Contains(",\"'=oak, dry\",", File.ReadAllText(history));

        string page = folder.PathOf("run.html");
        await ToolRun.Of("report", history, "--output", page);
        Assert.Contains("part = 0603", File.ReadAllText(page));
        var warm = await ToolRun.Of("minimize", file, "--warm-start", history, "--budget", "1", "--json");
        Assert.Equal(whole.Number("f"), warm.Number("f"), 1e-8);
        File.Delete(history + ".dfo.json");
        await ToolRun.Of("report", history, "--output", page);
        Assert.Contains("<td>=oak, dry</td>", File.ReadAllText(page));
    }

    [Fact]
    public async Task The_order_of_the_labels_changes_nothing()
    {
        var first = await ToolRun.Of("minimize", Problem("\"stål\", \"0603\", \"=oak, dry\""), "--json");
        var second = await ToolRun.Of("minimize", Problem("\"=oak, dry\", \"0603\", \"stål\""), "--json");
        Assert.Equal(
            (first.Number("f"), first.Number("evaluations")), (second.Number("f"), second.Number("evaluations")));
    }

    [Fact]
    public async Task Properties_reach_formulas_and_untried_labels_are_named()
    {
        string table = folder.Write(
            "m.csv", "name;density (kg/m3);yield stress;note\nmild steel;7,85;355;\nTi;4,43;880;dear\nAl;2,7;240;\n");
        string[] tie =
        [
            "minimize", "--names", "m,area", "--x0", "Al,500", "--choices", $"m={table}", "--lower", "-,1", "--upper",
                "1e3",
            "--objective", "m.density * area", "--constraint", "5e4 / area <= m.yield_stress",
        ];
        var run = await ToolRun.Of([.. tie, "--json"]);
        Assert.Equal(4.43 * 5e4 / 880, run.Number("f"), 1e-5);
        Assert.Contains("never tried", (await ToolRun.Of([.. tie, "--budget", "2"])).Out);
        (await ToolRun.Of([.. tie, "--define", "twice=2*m"])).AssertRefused("m is a choice");
        (await ToolRun.Of([.. tie, "--starts", "3"])).AssertRefused("several starts");
        (await ToolRun.Of([.. tie[..4], "All,500", .. tie[5..]])).AssertRefused("'All' is not a label");
    }

    [Fact]
    public async Task Trials_by_hand_name_their_labels()
    {
        string file = Problem("\"stål\", \"0603\""), history = folder.PathOf("hand.csv"), sheet =
            folder.PathOf("sheet.csv");
        await ToolRun.Of("ask", file, "--history", history, "--csv", sheet);
        File.WriteAllText(sheet, File.ReadAllText(sheet).Replace("stål,0,", "stål,0,5"));
        Assert.Contains("part = stål", (await ToolRun.Of("tell", history, "--from", sheet)).Out);
        var next = (await ToolRun.Of("ask", file, "--history", history, "--json")).Json.GetProperty("trials")[0];
        Assert.Equal("0603", next.GetProperty("choices").GetProperty("part").GetString());
        Assert.Contains("part = 0603", (await ToolRun.Of("tell", history, "2", "4", "--x", "0603,0.1")).Out);
        (await ToolRun.Of("ask", Problem("\"0603\", \"stål\""), "--history", history)).AssertRefused("in that order");
    }

    private string Problem(string labels) => folder.Write("parts.toml", $$"""
        command = ["awk", '''{{Program}}''']
        [variables]
        part = { start = "stål", choices = [{{labels}}] }
        size = { start = 0, lower = -1, upper = 6 }
        """);
}
