using System.Globalization;

namespace Dfo.Cli.Tests.Commands;

public sealed class FrontTests : IDisposable
{
    private const string Variables = "\n[variables]\nx = { start = 2, lower = 1, upper = 4 }\n";

    private static readonly string[] Two =
        ["minimize", "--x0", "2", "--lower", "1", "--upper", "4", "--objective", "x1", "--objective", "4/x1"];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_problem_file_gives_the_front_as_json_and_as_a_table()
    {
        string file = folder.Write("p.toml", "objective = ['x', 'maximize log(x)']\nfront = 'f.csv'" + Variables);
        var run = await ToolRun.Of("minimize", file, "--json");

        Assert.Equal(["x", "log(x)"], run.Json.GetProperty("objectives").EnumerateArray().Select(n => n.GetString()));
        double[] xs = Column(run, 0);
        Assert.Equal(xs.Order(), xs);
        Assert.Equal((1, 4), (xs[0], xs[^1]));
        Assert.Equal(xs.Select(x => Math.Log(x)), Column(run, 1));
        Assert.Equal(run.Number("f"), Assert.Single(run.Vector("exchange")), 1e-4);
        string[] lines = File.ReadAllLines(folder.PathOf("f.csv"));
        Assert.Equal("x,log(x),remark", lines[0]);
        Assert.Equal(xs, lines.Skip(1).Select(line => double.Parse(line.Split(',')[0], CultureInfo.InvariantCulture)));
        Assert.Single(lines, line => line.EndsWith(",knee", StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_text_and_the_report_show_the_ends_the_knee_and_its_rate()
    {
        string history = folder.PathOf("run.csv");
        var run = await ToolRun.Of([.. Two, "--unit", "x1=kg", "--unit", "4/x1=mm", "--history", history]);
        await ToolRun.Of("report", history);
        string page = File.ReadAllText(folder.PathOf("run.html"));

        Assert.All([run.Out.ReplaceLineEndings(" "), page], text =>
        {
            Assert.Matches(@"1 mm less 4/x1 costs (0\.[89]|1)[.\d]* kg in x1\.", text);
            Assert.All(["least x1", "least 4/x1", "knee"], word => Assert.Contains(word, text));
        });
        Assert.All(["front-1-2", "along-1"], figure => Assert.Contains($"<figure id=\"{figure}\">", page));
    }

    [Fact]
    public async Task The_word_maximize_may_lead_a_single_objective()
    {
        var run = await ToolRun.Of("minimize", "--x0", "0", "--objective", "maximize 3 - (x1 - 1)^2", "--json");

        Assert.Equal(3, run.Number("f"), 1e-9);
        Assert.False(run.Json.TryGetProperty("front", out _));
    }

    [Theory]
    [InlineData("--starts 3", "several starts")]
    [InlineData("--target 1", "a target")]
    [InlineData("--search none", "--search none")]
    [InlineData("--tolerance 2", "a share of the front")]
    [InlineData("--objective 1 --objective 2 --objective 3", "more objectives than the limit, 4")]
    [InlineData("--objective y", "'y' is not known")]
    [InlineData("--front .", "--front needs a file's name")]
    public async Task What_a_front_cannot_take_is_refused_by_name(string flags, string cause) =>
        (await ToolRun.Of([.. Two, .. flags.Split(' ')])).AssertRefused(cause);

    [Fact]
    public async Task A_front_and_a_check_each_need_their_number_of_objectives()
    {
        (await ToolRun.Of([.. Two[..^2], "--front", folder.PathOf("f.csv")])).AssertRefused("several objectives");
        (await ToolRun.Of(["check", "--x", .. Two[2..]])).AssertRefused("one objective");
    }

    [Theory]
    [InlineData("m = { choices = ['a', 'b'] }", "with choices")]
    [InlineData("[cases.hot]\nt = 1\n[cases.cold]\nt = 2", "with cases")]
    public async Task Choices_and_cases_are_refused_by_name(string more, string cause) =>
        (await ToolRun.Of("minimize", folder.Write("p.toml", "objective = ['x', '1/x']" + Variables + more)))
            .AssertRefused(cause);

    [Fact]
    public async Task Trials_by_hand_end_in_a_front()
    {
        string file =
            folder.Write("p.toml", "outputs = ['y']\nobjective = ['x', 'maximize y']\nbudget = 6" + Variables);
        string[] ask = ["ask", file, "--history", folder.PathOf("run.csv"), "--json"];
        var run = await ToolRun.Of(ask);
        for (; !run.Json.GetProperty("done").GetBoolean(); run = await ToolRun.Of(ask))
        {
            var trial = run.Json.GetProperty("trials")[0];
            string y = Math.Log(trial.GetProperty("x")[0].GetDouble()).ToString(CultureInfo.InvariantCulture);
            Assert.Equal(0, (await ToolRun.Of("tell", ask[3], $"{trial.GetProperty("evaluation")}", y)).ExitCode);
        }

        Assert.Equal(6, run.Json.GetProperty("result").GetProperty("front").GetArrayLength());
    }

    [FactNeeding(Need.Unix)]
    public async Task A_NOMAD_file_with_two_objectives_runs_as_it_is()
    {
        folder.Write("bb.awk", "{ printf \"%.17g %.17g %.17g\\n\", $1, $1 - 3, 4 / $1 }");
        string file = folder.Write("param.txt", """
            DIMENSION 1
            BB_EXE "$awk $-f bb.awk"
            BB_OUTPUT_TYPE OBJ PB OBJ
            X0 ( 2 )
            LOWER_BOUND * 1
            UPPER_BOUND * 4
            DMULTIMADS_OPTIMIZATION yes
            MAX_BB_EVAL 15
            SOLUTION_FILE sol.txt
            """);
        var run = await ToolRun.Of("minimize", "--nomad", file, "--json");

        Assert.Equal(1, Column(run, 0)[0]);
        Assert.InRange(Column(run, 0)[^1], 2.9, 3);
        Assert.Equal(Column(run, 0).Length, File.ReadAllLines(folder.PathOf("sol.txt")).Length);
    }

    [Fact]
    public async Task The_suite_counts_evaluations_to_a_share_of_the_hypervolume()
    {
        var run = await ToolRun.Of(
            "bench", "fronts", "--only", "srinivas,welded-beam", "--quick", "--multiply", "1e6,1", "--json");

        Assert.All(run.Json.GetProperty("solvers")[0].GetProperty("solved").EnumerateArray(),
            solved => Assert.Equal(2, solved.GetDouble()));
    }

    private static double[] Column(ToolRun run, int objective) => [.. run.Json.GetProperty("front").EnumerateArray()
        .Select(design => design.GetProperty("objectives")[objective].GetDouble())];
}
