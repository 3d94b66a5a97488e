using System.Text.Json;
using System.Xml.Linq;

namespace Dfo.Cli.Tests.Compare;

public sealed class CompareCommandTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("dfo-compare-");

    /// <summary>Only variables 1 and 4 form a negative block.</summary>
    private string Matrix => Write("h.csv", "1,0,0,5\n0,2,0,0\n0,0,3,0\n5,0,0,4\n");

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public async Task A_matrix_gives_each_variants_count_as_json_csv_and_a_profile()
    {
        var run = await ToolRun.Of("compare", "--matrix", Matrix, "--shuffle", "2", "--rotate",
            "1", "--permutations", "--json", "--csv", In("c.csv"), "--svg", In("p.svg"));

        var cases = run.Json.GetProperty("cases");
        Assert.Equal(["given", "shuffled-1", "shuffled-2", "rotated-1"],
            cases.EnumerateArray().Select(row => row.GetProperty("variables").GetString()));
        Assert.Equal([3, 3, 3, 1, 6, 6, 6, 1, 3], Counts(cases[0], "iterations"));
        Assert.Equal((1, 6), (cases[0].GetProperty("permutations").GetProperty("best").GetInt32(),
            cases[0].GetProperty("permutations").GetProperty("worst").GetInt32()));
        string[] lines = await File.ReadAllLinesAsync(In("c.csv"));
        Assert.Equal(1 + (4 * 9), lines.Length);
        Assert.Contains(",4,given,,,build2-ordered,true,6,,1,", lines[5]);
        Assert.Contains("2-s2lde", XDocument.Load(In("p.svg")).Root.Value);
    }

    [Fact]
    public async Task A_definite_matrix_is_shown_as_not_reached()
    {
        var run = await ToolRun.Of("compare", "--matrix", Write("i.csv", "1,0\n0,1\n"), "--svg", In("p.svg"));
        Assert.Equal(0, run.ExitCode);
        Assert.Contains("(1)", run.Out);
    }

    [FactNeeding(Need.Unix)]
    public async Task A_program_runs_once_for_each_point_while_each_variant_is_charged_in_full()
    {
        string script = Write("f.sh",
            $"cat \"$1\" >> '{In("calls")}'\nawk '{{ printf \"%.17g\\n\", $1*$1 + 2*$2*$2 + 3*$3*$3 + 9*$1*$3 }}' "
                + "\"$1\"\n");
        var run = await ToolRun.Of(
            "compare", "--x", "0,0,0", "--h", "0.5", "--shuffle", "3", "--workers", "2", "--json", "--", "sh", script);

        Assert.Equal([9, 9, 9, 8, 10, 10, 10, 8, 10], Counts(run.Json.GetProperty("cases")[0], "evaluations"));
        Assert.Equal(10, run.Number("evaluations"));
        Assert.Equal(10, (await File.ReadAllLinesAsync(In("calls"))).Length);
    }

    [FactNeeding(Need.Unix)]
    public async Task A_failing_program_and_a_short_budget_are_reported()
    {
        var failed = await ToolRun.Of(
            "compare", "--x", "0,0", "--work-dir", folder.FullName, "--", "sh", "-c", "exit 3");
        Assert.Equal(1, failed.ExitCode);
        Assert.Contains("the evaluation at the point failed", failed.Error);

        var cut = await ToolRun.Of("compare", "--problem", "cutest-biggs6", "--budget", "5", "--json");
        Assert.Equal((0, "budget", 5.0), (cut.ExitCode, cut.Text("stop"), cut.Number("evaluations")));
    }

    [Fact]
    public async Task A_problem_file_serves_unless_a_variable_is_discrete()
    {
        const string problem = "problem = 'rosenbrock'\n[variables]\na = { start = 0 }\n[variables.b]\nstart = 1\n";
        var run = await ToolRun.Of("compare", Write("p.toml", problem), "--h", "0.01", "--json");
        Assert.All(Counts(run.Json.GetProperty("cases")[0], "evaluations"), count => Assert.InRange(count, 3, 6));
        (await ToolRun.Of("compare", Write("p.toml", problem + "integer = true"))).AssertRefused("continuous");
    }

    [Fact]
    public async Task Whole_runs_are_charged_what_they_cost_alone()
    {
        string[] problem = ["--problem", "cutest-engval2", "--search", "none", "--budget", "300", "--json"];
        var run = await ToolRun.Of(
            ["compare", "--optimize", "--tolerance", "0.01", "--variants", "build2-ordered,build1-ide", .. problem]);
        var alone = await ToolRun.Of(["minimize", "--build", "1", "--order", "ide", .. problem]);

        int[] toTolerance = Counts(run.Json.GetProperty("cases")[0], "evaluations"), toStop =
            Counts(run.Json.GetProperty("cases")[1], "evaluations");
        Assert.Equal(alone.Number("evaluations"), toStop[1]);
        Assert.InRange(toTolerance[1], 2, toStop[1]);
        Assert.InRange(run.Number("evaluations"), toStop.Max(), toStop.Sum() - 1);
    }

    [Fact]
    public async Task The_papers_tables_come_from_the_definitions_alone()
    {
        var run = await ToolRun.Of("compare", "--paper", "--draws", "1", "--json");
        var tables = run.Json.GetProperty("tables");
        Assert.Equal(Enumerable.Range(3, 7),
            tables.EnumerateArray().Select(table => table.GetProperty("table").GetInt32()).Distinct());
        Assert.InRange(tables[0].GetProperty("matrices").GetDouble(), 76, 82);
        Assert.InRange(tables[0].GetProperty("cheapestPercent").GetProperty("build2-ordered").GetDouble(), 55, 66);
        Assert.InRange(run.Vector("orderedBehindBest").Sum(), 30, 50);
    }

    [Theory]
    [InlineData("", "nothing to compare")]
    [InlineData("--paper --shuffle 2", "--shuffle does not apply to --paper")]
    [InlineData("--matrix M --h 0.1", "--h does not apply to a matrix")]
    [InlineData("--matrix M --problem rosenbrock", "cannot be combined")]
    [InlineData("--matrix M --csv M", "would overwrite")]
    [InlineData("--matrix M --variants best", "no variant")]
    [InlineData("--suite nothing", "no suite")]
    [InlineData("--problem rosenbrock --h 0", "positive")]
    [InlineData("--problem rosenbrock --lower -5 --rotate 1", "without constraints")]
    [InlineData("--problem rosenbrock --optimize --shuffle 1", "not to --optimize")]
    [InlineData("--problem rosenbrock --optimize --tolerance 2", "between 0 and 1")]
    [InlineData("--problem rosenbrock --tolerance 0.1", "only to --optimize")]
    [InlineData("--problem cutest-watson --permutations", "at most 8")]
    public async Task Bad_input_is_refused(string arguments, string cause) =>
        (await ToolRun.Of(["compare", .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => word == "M" ? Matrix : word)])).AssertRefused(cause);

    private static int[] Counts(JsonElement row, string field) =>
        [.. row.GetProperty(field).EnumerateObject().Select(pair => pair.Value.GetInt32())];

    private string In(string name) => Path.Combine(folder.FullName, name);

    private string Write(string name, string text)
    {
        File.WriteAllText(In(name), text);
        return In(name);
    }
}
