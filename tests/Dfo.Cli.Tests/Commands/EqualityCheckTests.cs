namespace Dfo.Cli.Tests.Commands;

public sealed class EqualityCheckTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("cholesky")]
    [InlineData("diagonalization")]
    [InlineData("pcg")]
    [InlineData("bordered")]
    [InlineData("inertia")]
    public async Task Each_method_sees_only_the_null_space(string method)
    {
        var hidden = await Check("0,0,1", "--method", method);
        Assert.Equal(("nonnegative", method), (hidden.Text("verdict"), hidden.Text("method")));
        Assert.True(hidden.Json.GetProperty("strictlyPositive").GetBoolean());
        Assert.Equal(1, hidden.Number("lambda"), 10);

        var open = await Check("1,0,0\n0,1,0\n1,1,0", "--method", method);
        Assert.Equal(("negative", 2), (open.Text("verdict"), open.Number("rank")));
        Assert.Equal([0, 0, 1], open.Vector("direction").Select(entry => Math.Round(Math.Abs(entry), 12)));
        Assert.Equal("nonnegative", (await Check("1,0,0", "--method", method, "--epsilon", "4")).Text("verdict"));
    }

    [Fact]
    public async Task Bad_input_is_refused()
    {
        (await Check("1,1")).AssertRefused("2 columns", "3 variables");
        (await Check("1,1,1", "--order", "ide")).AssertRefused("--order");
        (await ToolRun.Of("check", "--matrix", folder.Write("h.csv", "1"), "--method", "pcg"))
            .AssertRefused("--equalities");
    }

    private Task<ToolRun> Check(string rows, params string[] flags) => ToolRun.Of(
        ["check", "--json", "--matrix", folder.Write("h.csv", "1,0,0\n0,2,0\n0,0,-3"), "--equalities",
            folder.Write("a.csv", rows), .. flags]);
}
