namespace Dfo.Cli.Tests.Commands;

/// <summary>Columns by title and number, jumps, suffixes and units, as a user writes them.</summary>
public sealed class FormulaAndDataTests : IDisposable
{
    private const string Line = "1,5,9\n2,8,9\n3,11,9\n4,14,9\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("", "a + b*$1")]
    [InlineData("3,y,1\n", "a + b*$1 + $3 - 9")]
    [InlineData("freq/Hz,y,z\n", "a + b*\"freq/Hz\"")]
    [InlineData("Acceleration x (m/s^2),y,z\n", "a + b*\"Acceleration x (m/s^2)\"")]
    [InlineData("\"1) Z\"\"\",y,z\n", "a + b*\"1) Z\"\"\"")]
    [InlineData("a,y,z\n", "a + b*\"a\"")]
    public async Task A_model_names_any_column(string titles, string model) => Assert.Equal(
        [2, 3], (await Fit(titles + Line, model, "--json")).Vector("x").Select(x => Math.Round(x, 6)));

    [Theory]
    [InlineData("", "a + b*t", "name them $1, $2")]
    [InlineData("freq/Hz,y,z\n", "a + b*freq/Hz", "Did you mean \"freq/Hz\", with the quotes?")]
    [InlineData("freq/Hz,y,z\n", "a + b*$4", "Its columns are \"freq/Hz\", y and z")]
    [InlineData("Acceleration x (g),y,z\n", "a + b*Acceleration x (g)", "double quotes")]
    [InlineData("t,y,z\n", "a + b*\"t", "never closed")]
    [InlineData("t,y,z\n", "if(a, b, t)", "if takes a comparison")]
    [InlineData("t,y,z\n", "max(a <= b, t)", "only the first argument of if")]
    public async Task A_fault_says_how_to_write_it(string titles, string model, string hint) =>
        (await Fit(titles + Line, model)).AssertRefused(hint);

    [Fact]
    public async Task Lines_choose_one_of_two_tables() => Assert.Equal(
        3, (await Fit($"u,v,w\n1,1,1\n2,1,1\nt,y,z\n{Line}", "a + b*t", "--lines", "4-", "--json")).Vector("x")[1], 6);

    [Fact]
    public async Task The_result_and_the_report_say_how_times_were_read()
    {
        string history = folder.PathOf("run.csv"), page = folder.PathOf("run.html");
        var run = await Fit("t,y\n23:59:00,2\n23:59:30,92\n00:00:10,212\n", "a + b*t", "--history", history);
        Assert.Contains("'t' is read as seconds since its first row, 23:59:00.", run.Out);
        await ToolRun.Of("report", history, "--output", page);
        Assert.Contains("t (seconds since 23:59:00)", File.ReadAllText(page));
    }

    [Fact]
    public async Task Errors_say_that_they_hold_a_discrete_variable_fixed()
    {
        var run = await Fit("1,5.1\n2,7.9\n3,11.2\n4,13.9\n", "a + b*$1", "--step", "b=0.01", "--json");
        Assert.Contains("The errors hold b fixed", run.Text("fitMessage"));
    }

    [Fact]
    public async Task A_test_on_the_data_alone_leaves_a_fit_its_errors()
    {
        var run = await Fit("1,2.1\n2,1.9\n3,7.1\n4,6.9\n", "if($1 <= 2, a, b)", "--json");
        Assert.Equal([2, 7, 0.1, 0.1], run.Vector("x").Concat(run.Vector("errors")).Select(x => Math.Round(x, 5)));
    }

    [Theory]
    [InlineData("x1^2 + if(x1 <= 0, 0, 1e-12)", "0", "inconclusive")]
    [InlineData("(x1 - 1)^2 + floor(x1)", "1", "inconclusive")]
    [InlineData("(x1 - 1)^2 + round(x1) + if(x1 < 0, 5, 0)", "1", "nonnegative")]
    public async Task A_verdict_is_never_made_across_a_jump(string objective, string x, string verdict)
    {
        var run = await ToolRun.Of("check", "--objective", objective, "--x", x, "--json");
        Assert.Equal(verdict, run.Text("verdict"));
    }

    [Fact]
    public async Task A_run_that_ends_at_a_jump_says_so()
    {
        var run = await ToolRun.Of(
            "minimize", "--objective", "(x1 - 2)^2 + (x2 - 1)^2 + if(x1 <= 1, 0, 5)", "--x0", "0,0", "--json");
        var curvature = run.Json.GetProperty("curvature");
        Assert.Equal(1, run.Vector("x")[0], 1e-3);
        Assert.Equal("inconclusive", curvature.GetProperty("verdict").GetString());
        Assert.Contains("may jump here", curvature.GetProperty("message").GetString());
    }

    [Fact]
    public async Task Starts_bounds_and_values_take_suffixes()
    {
        string problem = folder.Write("p.toml", """
            objective = "R / 1e3 - C * 1e9"
            [variables]
            R = { start = "10k", lower = "4.7K", upper = "1.2meg" }
            C = { start = "100p", values = ["100p", "950p", 1e-11] }
            """);
        var run = await ToolRun.Of("minimize", problem, "--json");
        Assert.Equal([4700, 9.5e-10], run.Vector("x"));
        string start = folder.Write("x0.csv", "C,R\n1u,2k\n");
        run = await ToolRun.Of("minimize", "--objective", "R / 1e3 - C * 1e6", "--names", "R,C", "--x0", start,
            "--lower", "1.5k,1n", "--upper", "1G,1", "--values", "C=1u,2.2µ", "--json");
        Assert.Equal([1500, 2.2e-6], run.Vector("x"));
        (await ToolRun.Of("minimize", problem, "--x0", "1M,100p")).AssertRefused("'1M'", "milli or mega");
        (await ToolRun.Of("minimize", folder.Write("q.toml", "[variables]\nR.start = '5m'"))).AssertRefused("milli");
        (await ToolRun.Of("minimize", folder.Write("q.toml", "[variables]\nR.start = 5k"))).AssertRefused("in quotes");
    }

    [FactNeeding(Need.Unix)]
    public async Task Units_are_shown_and_change_nothing()
    {
        string history = folder.PathOf("run.csv"), page = folder.PathOf("run.html");
        const string text = """
            command = ["sh", "-c", "echo 7 8"]
            budget = 1
            [variables]
            L = { start = 3, unit = "mm" }
            [outputs]
            mass = { unit = "kg" }
            load = { unit = "<N>" }
            """;
        string problem = folder.Write("p.toml", text);
        var run = await ToolRun.Of("minimize", problem, "--history", history);
        await ToolRun.Of("report", history, "--output", page);
        string shown = (await ToolRun.Of("try", problem, "--work-dir", folder.Root)).Out;
        Assert.All([run.Out, shown, File.ReadAllText(page).Replace("&lt;N&gt;", "<N>")], output =>
            Assert.All(["3 mm", "7 kg", "8 <N>"], value => Assert.Contains(value, output)));
        run = await ToolRun.Of("minimize", problem, "--history", history, "--resume", "--unit", "L=m", "--json");
        Assert.Equal(("m", 3), (run.Json.GetProperty("units").GetProperty("L").GetString(), run.Vector("x")[0]));
        (await ToolRun.Of("minimize", problem, "--unit", "mas=g")).AssertRefused("Did you mean mass?");
    }

    [Fact]
    public async Task The_librarys_units_reach_the_report()
    {
        string history = folder.PathOf("run.csv"), page = folder.PathOf("run.html");
        Minimizer.MinimizeOutputs(_ => [7], [3], new()
        {
            Variables = [Variable.Real("L") with { Unit = "mm" }],
            Outputs = ["mass"],
            Units = new Dictionary<string, string> { ["mass"] = "kg" },
            Budget = 1,
            History = history,
        });
        await ToolRun.Of("report", history, "--output", page);
        Assert.All(["3 mm", "7 kg"], value => Assert.Contains(value, File.ReadAllText(page)));
    }

    [FactNeeding(Need.Ngspice)]
    public async Task A_complex_value_from_ngspice_fails_and_its_magnitude_is_read()
    {
        string deck = folder.Write("rc.cir", """
            RC
            V1 in 0 ac 1
            R1 in out {{x1}}
            C1 out 0 1u
            .control
            ac lin 1 1k 1k
            let z = v(out)
            let gain = mag(z)
            print z gain
            quit
            .endc
            .end
            """);
        Task<ToolRun> Try(string output) => ToolRun.Of(
            "try", "--x0", "1k", "--template", deck, "--outputs", output, "--work-dir", folder.Root, "--json", "--",
            "ngspice", "-b");
        Assert.Matches("'2.47[0-9]*e-02,-1.55[0-9]*e-01'", (await Try("z")).Text("failure"));
        Assert.Equal(1 / double.Hypot(1, 2 * Math.PI), (await Try("gain")).Number("f"), 1e-6);
    }

    private Task<ToolRun> Fit(string data, string model, params string[] flags) => ToolRun.Of([
        "fit", "--names", "a,b", "--x0", "1,1", "--data", folder.Write("d.csv", data), "--measured", "$2",
        "--model", model, .. flags]);
}
