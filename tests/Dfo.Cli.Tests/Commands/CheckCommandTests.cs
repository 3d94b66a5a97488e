namespace Dfo.Cli.Tests.Commands;

public sealed class CheckCommandTests : IDisposable
{
    // x² + y² − 4xy, whose Hessian has the eigenvalues −2 and 6.
    private const string Saddle =
        """echo >>"$0"; LC_ALL=C awk '{ printf "%.17g\n", $1^2 + $2^2 - 4 * $1 * $2 }' "$1" """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("", "negative", 3)]
    [InlineData("--build 1", "negative", 2)]
    [InlineData("--permutation 3,1,2", "negative", 1)]
    [InlineData("--epsilon 1.5", "nonnegative", 3)]
    public async Task Counts_the_entries_of_a_matrix(string flags, string verdict, int iterations)
    {
        string path = folder.Write("h.csv", "1,0,2\n0,1,0\n2,0,1\n");
        var run = await ToolRun.Of(
            ["check", "--matrix", path, "--json", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        Assert.Equal((0, verdict, iterations), (run.ExitCode, run.Text("verdict"), run.Number("iterations")));
        Assert.Equal(-1, run.Number("lambda"), 1e-12);
    }

    [Theory]
    [InlineData("0,1", "nonnegative")]
    [InlineData("1,0", "negative")]
    public async Task Equalities_confine_the_directions(string row, string verdict) =>
        Assert.Equal(verdict, (await ToolRun.Of(
        "check", "--matrix", folder.Write("h.csv", "1,0\n0,-1"), "--equalities", folder.Write("a.csv", row), "--method",
            "inertia", "--json")).Text("verdict"));

    [Theory]
    [InlineData("0,0", "negative", 20)]
    [InlineData("1,2", "nonnegative", 0)]
    public async Task A_problem_file_may_hold_a_fit(string point, string verdict, double sum)
    {
        // The product a·b makes the origin a saddle.
        folder.Write("data.csv", "t,y\n1,2\n2,4\n0,0\n");
        string path = folder.Write("fit.toml", """
            variables = { a = { start = 5 }, b = { start = 5 } }
            fit = { data = "data.csv", measured = "y", model = "a * b * t + (b - 2 * a) * (t - 1) * (t - 2)" }
            """);
        var run = await ToolRun.Of("check", path, "--x", point, "--json");
        Assert.Equal((verdict, sum), (run.Text("verdict"), run.Number("f")));
    }

    [Theory]
    [InlineData("3e4*(x1-x2)^2 + 0.025*(x1+x2-10)^2", "1,1", "The point is not stationary, so it is no minimum")]
    [InlineData("3e4*(x1-x2)^2 + 0.025*(x1+x2-10)^2", "5,5", "The point is a local minimum: it is stationary")]
    [InlineData("x1*x2", "0,0", "The point is no minimum: it is stationary, but a feasible direction curves")]
    [InlineData("x1^4 + x2^2", "0,0", "The point is stationary, but the numbers do not settle")]
    public async Task The_first_sentence_covers_slope_and_curvature(string objective, string point, string start) =>
        Assert.StartsWith(start, (await ToolRun.Of("check", "--objective", objective, "--x", point)).Out);

    [Fact]
    public async Task A_verdict_says_how_it_was_reached()
    {
        string[] bowl = ["--objective", "x1^2 + 2*x2^2 + 3*x3^2 + x1*x3", "--json"];
        var alone = await ToolRun.Of(["check", "--x", "0,0,0", "--build", "1", "--order", "s2lde", .. bowl]);
        Assert.Equal(("nesa", 1, "s2lde"), (alone.Text("method"), alone.Number("build"), alone.Text("order")));
        Assert.Contains("3 other entries (build 1, order s2lde)", alone.Text("evidence"));

        var run = (await ToolRun.Of(["minimize", "--x0", "1,2,3", .. bowl])).Json.GetProperty("curvature");
        Assert.Equal("spot-checks", run.GetProperty("method").GetString());
        Assert.Contains("along the model's eigenvectors", run.GetProperty("evidence").GetString());
    }

    [FactNeeding(Need.Unix)]
    public async Task Certifies_a_programs_saddle_and_counts_its_calls()
    {
        var run = await CheckSaddle("--h", "0.001", "--lipschitz", "3");
        Assert.Equal("negative", run.Text("verdict"));
        Assert.True(run.Json.GetProperty("certified").GetBoolean());
        Assert.Equal(-2, run.Number("lambda"), 1e-6);
        Assert.Equal(5.0 / 3 * Math.Sqrt(2) * 3 * 0.001, run.Number("paperBound"), 1e-12);
        Assert.Equal([1, 1], run.Vector("scale"));
        Assert.Equal(File.ReadAllLines(folder.PathOf("calls")).Length, run.Number("evaluations"));
    }

    [FactNeeding(Need.Unix)]
    public async Task Maximizing_judges_the_negated_objective() =>
        Assert.Equal(-2, (await CheckSaddle("--maximize", "--upper", "inf,0", "--lower", "-inf,0"))
            .Number("lambda"), 1e-4);

    [FactNeeding(Need.Unix)]
    public async Task A_short_budget_is_a_result_but_a_dead_program_is_not()
    {
        var run = await CheckSaddle("--budget", "2");
        Assert.Equal((0, "inconclusive"), (run.ExitCode, run.Text("verdict")));
        run = await ToolRun.Of("check", "--x", "0", "--work-dir", folder.Root, "--json", "--", "false");
        Assert.Equal((1, "inconclusive"), (run.ExitCode, run.Text("verdict")));
        Assert.Contains("exit code 1", run.Error);
    }

    [Fact]
    public async Task The_summary_gives_the_verdict_and_its_basis() =>
        Assert.Matches(@"curvature +nonnegative \(estimated\)",
            (await ToolRun.Of("check", "--problem", "rosenbrock", "--x", "1,1")).Out);

    [Theory]
    [InlineData("--json", "nothing to check")]
    [InlineData("--matrix missing.csv", "no file")]
    [InlineData("--matrix h.csv --h 1", "--h applies to a blackbox")]
    [InlineData("--problem rosenbrock --equalities a.csv", "--linear")]
    [InlineData("--problem rosenbrock --h -1", "-1")]
    public async Task Bad_input_gets_one_line(string arguments, string cause) =>
        (await ToolRun.Of(["check", .. arguments.Split(' ')])).AssertRefused(cause);

    private Task<ToolRun> CheckSaddle(params string[] flags) =>
        ToolRun.Of(["check", "--x", "0,0", "--json", .. flags, "--", "sh", "-c", Saddle, folder.PathOf("calls")]);
}
