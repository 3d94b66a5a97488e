using System.Text.Json;

namespace Dfo.Cli.Tests.Commands;

public sealed class QpCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("0,0")]
    [InlineData("-1,-1")]
    public async Task The_papers_dead_points_are_left(string lower)
    {
        var run = await Qp("0,-1\n-1,0", "--gradient", "0,0", "--lower", lower, "--upper", "1,1", "--x0", "0,0");
        Assert.Equal(("minimizer", -1, "active-set"), (run.Text("status"), run.Number("f"), run.Text("method")));
    }

    [Theory]
    [InlineData("null-space")]
    [InlineData("lagrangian")]
    [InlineData("range-space")]
    public async Task Each_method_gives_each_status(string method)
    {
        Task<ToolRun> Solve(string gradient, string rows) =>
            Qp("1,0\n0,-1", "--gradient", gradient, "--linear", folder.Write("rows.csv", rows), "--method", method);

        var unique = await Solve("1,0", "0,1,2,2");
        Assert.Equal(("minimizer", method), (unique.Text("status"), unique.Text("method")));
        Assert.Equal([-1, 2, -2], [.. unique.Vector("x"), .. unique.Vector("multipliers")]);
        Assert.Equal("weak-minimizer", (await Solve("1,1", "1,1,0,0")).Text("status"));
        Assert.Equal("linear", (await Solve("1,0", "1,1,0,0")).Text("kind"));
        Assert.Equal("negative-curvature", (await Solve("1,0", "1,0,0,0")).Text("kind"));

        var infeasible = await Solve("0,0", "1,1,0,0\n2,2,1,1");
        Assert.Equal((0, "infeasible"), (infeasible.ExitCode, infeasible.Text("status")));
        Assert.Equal(JsonValueKind.Null, infeasible.Json.GetProperty("f").ValueKind);
    }

    [Fact]
    public async Task Multipliers_are_positive_at_lower_limits_and_negative_at_upper_ones()
    {
        var run = await Qp("1,0\n0,1", "--gradient", "0,-5", "--upper", "inf,3", "--linear", folder.Write(
            "rows.csv", "0,1,-9,9\n2,0,2,inf"));
        Assert.Equal([0, 0.5], run.Vector("multipliers"));
        Assert.Equal([0, -2], run.Vector("boundMultipliers"));
    }

    [Fact]
    public async Task A_method_that_cannot_apply_is_pointed_out()
    {
        var run = await Qp("1", "--gradient", "1", "--lower", "0", "--method", "lagrangian");
        Assert.Equal("minimizer", run.Text("status"));
        Assert.Contains("active-set was used", run.Error);
    }

    [Fact]
    public async Task Bad_input_is_refused()
    {
        (await Qp("1,0\n0,0", "--method", "range-space")).AssertRefused("singular");
        (await Qp("1,0\n0,1", "--gradient", "1,2,3")).AssertRefused("gradient", "3");
        (await Qp("1,2\n0,1")).AssertRefused("not symmetric");
        (await ToolRun.Of("qp")).AssertRefused("--hessian");
    }

    private Task<ToolRun> Qp(string hessian, params string[] flags) =>
        ToolRun.Of(["qp", "--json", "--hessian", folder.Write("h.csv", hessian), .. flags]);
}
