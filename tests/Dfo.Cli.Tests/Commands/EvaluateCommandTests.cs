namespace Dfo.Cli.Tests.Commands;

public sealed class EvaluateCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string problem, history;

    public EvaluateCommandTests()
    {
        history = folder.PathOf("sweep.csv");
        folder.Write("sim.sh", """
            cat "$1" >>"$DFO_BASE_DIR/calls"
            LC_ALL=C awk '$1 == 7 { exit 3 } { printf "mass = %.17g\nstress = %.17g\n", $1 + $2, 4 / ($1 * $2) }' "$1"
            """);
        problem = folder.Write("part.toml", """
            command = ["sh", "sim.sh"]
            outputs = ["mass", "stress"]
            constraints = ["stress <= 1"]
            budget = 2
            [variables]
            a = { start = 3, lower = 1, upper = 9 }
            b = { start = 4, lower = 1, upper = 9, integer = true }
            """);
    }

    private int Calls => File.Exists(folder.PathOf("calls")) ? File.ReadAllLines(folder.PathOf("calls")).Length : 0;

    public void Dispose() => folder.Dispose();

    [FactNeeding(Need.Unix)]
    public async Task A_table_runs_in_its_order_and_a_longer_one_pays_only_for_what_is_new()
    {
        string points = folder.Write("points.csv", "note;b;a\nx;2;0,5e1\ny;1;7\nz;1;2\nagain;1;2\n");
        string[] arguments =
            ["evaluate", problem, "--points", points, "--history", history, "--resume", "--workers", "3"];
        var rows = (await ToolRun.Of([.. arguments, "--json"])).Json.GetProperty("points");

        Assert.Equal(0.4, rows[0].GetProperty("outputs").GetProperty("stress").GetDouble());
        Assert.Contains("exit code 3", rows[1].GetProperty("failure").GetString());
        Assert.Equal(1, rows[3].GetProperty("violation").GetDouble());
        File.AppendAllText(points, "w;4;4\n");
        var again = await ToolRun.Of([.. arguments, "--csv", folder.PathOf("table.csv")]);

        Assert.Matches(@"\n  5 +4 +4 +8 +8 +0.25 +0\n", again.Out);
        Assert.Equal("5,4,4,8,8,0.25,0,", File.ReadLines(folder.PathOf("table.csv")).Last());
        Assert.Equal(5, Calls);
        Assert.Equal(["1", "2", "3", "4", "5"], File.ReadLines(history).Skip(1).Select(line => line.Split(',')[0]));
    }

    [FactNeeding(Need.Unix)]
    public async Task A_sample_covers_the_bounds_and_serves_as_a_warm_start()
    {
        var rows = (await ToolRun.Of("evaluate", problem, "--sample", "8", "--history", history, "--json"))
            .Json.GetProperty("points").EnumerateArray().ToList();

        Assert.Equal(Enumerable.Range(1, 8), rows.Select(row => (int)row.GetProperty("x")[0].GetDouble()).Order());
        Assert.All(rows, row => Assert.True(double.IsInteger(row.GetProperty("x")[1].GetDouble())));
        var run = await ToolRun.Of("minimize", problem, "--x0", "9,9", "--warm-start", history, "--json");
        var feasible = rows.Where(row => row.GetProperty("violation").GetDouble() == 0);
        Assert.True(run.Number("f") <= feasible.Min(row => row.GetProperty("f").GetDouble()));
        Assert.Equal(10, Calls);
    }

    [TheoryNeeding(Need.Unix)]
    [InlineData("a,b\n2,2\n10,2\n", "Point 2 has a = 10, which is outside its bounds")]
    [InlineData("2 2.5\n", "not one of its allowed values")]
    [InlineData("a,c\n2,2\n", "only some")]
    [InlineData("a,b\n2,\n", "line 2")]
    [InlineData("1,2,3\n", "3 columns")]
    public async Task A_bad_table_is_refused_before_anything_runs(string table, string cause)
    {
        (await ToolRun.Of("evaluate", problem, "--points", folder.Write("points.csv", table), "--history", history))
            .AssertRefused(cause);
        Assert.Equal((0, false), (Calls, File.Exists(history)));
    }
}
