using System.Text.Json;

namespace Dfo.Cli.Tests.Commands;

public sealed class MinimizeCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Json_and_history_account_for_every_evaluation()
    {
        var run = await Rosenbrock("--history", folder.PathOf("run.csv"), "--names", "u,v");
        Assert.Equal((0, "converged", ""), (run.ExitCode, run.Text("stop"), run.Error));
        Assert.All(run.Vector("x"), x => Assert.Equal(1, x, 1e-3));
        Assert.Equal("nonnegative", run.Json.GetProperty("curvature").GetProperty("verdict").GetString());
        string[] rows = File.ReadAllLines(folder.PathOf("run.csv"));
        Assert.Equal("evaluation,phase,status,f,u,v,failure", rows[0]);
        Assert.Equal(run.Number("evaluations"), rows.Length - 1);
        Assert.All(run.Json.GetProperty("evaluationsByPhase").EnumerateObject(),
            phase => Assert.Equal(phase.Value.GetInt32(), rows.Skip(1).Count(row => row.Split(',')[1] == phase.Name)));
    }

    [Fact]
    public async Task Bounds_and_linear_constraints_hold()
    {
        var bounded = await Rosenbrock("--x0", "-1,-1", "--lower", "-inf,-2", "--upper", "0.5,inf");
        Assert.Equal(0.25, bounded.Number("f"), 1e-6);
        var tied = await Rosenbrock("--x0", "0,0", "--linear", folder.Write("a.csv", "0,1,0,0\n"));
        Assert.Equal(0, tied.Vector("x")[1], 1e-12);
        Assert.Equal(0.16126, tied.Vector("x")[0], 1e-4);
    }

    [Fact]
    public async Task A_target_or_the_budget_ends_with_a_result()
    {
        var target = await Rosenbrock("--target", "1");
        Assert.Equal((0, "target"), (target.ExitCode, target.Text("stop")));
        var summary = await ToolRun.Of("minimize", "--problem", "rosenbrock", "--budget", "1", "--x0", "0,0.5");
        Assert.Equal(0, summary.ExitCode);
        Assert.Matches(@"(?s)budget ran out.*f = 26\b.*x1 +0 .*x2 +0.5 .*stop +budget", summary.Out);
    }

    [Fact]
    public async Task A_warm_start_is_used_and_costs_nothing()
    {
        var run = await Rosenbrock(
            "--budget", "3", "--warm-start", folder.Write("old.csv", "x2;x1;value\n1;1;0\n0,5;0;26\n"));
        Assert.Equal([1, 1], run.Vector("x"));
        Assert.InRange(run.Number("evaluations"), 0, 3);
    }

    [FactNeeding(Need.Unix)]
    public async Task Maximizes_over_the_lines_protocol()
    {
        const string worker =
            """while read -r line; do echo "$line" | LC_ALL=C awk '{ printf "%.17g\n", 3 - ($1 - 2)^2 }'; done""";
        var run = await ToolRun.Of("minimize", "--x0", "0", "--maximize", "--protocol", "lines", "--workers", "2",
            "--json", "--", "sh", "-c", worker);
        Assert.Equal(3, run.Number("f"), 1e-9);
    }

    [FactNeeding(Need.Unix)]
    public async Task A_program_that_always_fails_gives_exit_code_1_and_its_output()
    {
        var run = await ToolRun.Of("minimize", "--x0", "1,2", "--work-dir", folder.Root, "--json", "--", "sh", "-c",
            "echo no licence >&2; exit 4");
        Assert.Equal((1, "failed"), (run.ExitCode, run.Text("stop")));
        Assert.Matches("exit code 4.*no licence", run.Text("message"));
        Assert.Equal(JsonValueKind.Null, run.Json.GetProperty("f").ValueKind);
        Assert.Equal("1 2\n", File.ReadAllText(Path.Combine(run.Text("keptFiles"), "1", "point.txt")));
    }

    [Theory]
    [InlineData("", "no objective")]
    [InlineData("rosenbrock", "follows --problem")]
    [InlineData("--problem rosenbrok", "Did you mean rosenbrock?")]
    [InlineData("--problem rosenbrock --budgte 5", "Did you mean --budget?")]
    [InlineData("--problem rosenbrock --budget 0", "--budget needs")]
    [InlineData("--problem rosenbrock --budget", "--budget")]
    [InlineData("--problem rosenbrock --noise 0,5", "--noise needs")]
    [InlineData("--problem rosenbrock --order best", "ordered, s2lde, l2sde, ide, adaptive")]
    [InlineData("--problem rosenbrock --permutation 0,1", "each of 1 to 2")]
    [InlineData("--problem rosenbrock --x0 1,2,3", "3 entries for 2 variables")]
    [InlineData("--problem rosenbrock --x0 1,nan", "entry 2")]
    [InlineData("--problem rosenbrock --x0 1,1 --upper 0.99999999999,2", "0.99999999999")]
    [InlineData("--problem rosenbrock --log x3", "not a variable")]
    [InlineData("--problem rosenbrock --resume", "needs --history")]
    [InlineData("--problem rosenbrock --history no/such/run.csv", "no folder")]
    [InlineData("--problem rosenbrock --pattern x", "external program")]
    [InlineData("--problem rosenbrock -- sim", "two objectives")]
    [InlineData("-- sim", "--x0 is missing")]
    [InlineData("--x0 1 -- no-such-simulator", "not found")]
    [InlineData("--x0 1 --timeout 0 -- sim", "timeout")]
    public async Task Bad_input_gets_one_line(string arguments, string cause) =>
        (await ToolRun.Of(["minimize", .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)]))
            .AssertRefused(cause);

    private static Task<ToolRun> Rosenbrock(params string[] flags) =>
        ToolRun.Of(["minimize", "--problem", "rosenbrock", "--json", .. flags]);
}
