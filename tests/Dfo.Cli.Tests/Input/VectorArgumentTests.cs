using Dfo.Cli.Input;

namespace Dfo.Cli.Tests.Input;

public sealed class VectorArgumentTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("-1,2.5,3")]
    [InlineData("[-1, 2.5, 3]")]
    [InlineData("-1 2.5 3e0")]
    public void Reads_numbers(string text) => Assert.Equal([-1, 2.5, 3], VectorArgument.Read(text, "--x"));

    [Theory]
    [InlineData("-1,2.5,3")]
    [InlineData("-1 2.5 3\n")]
    [InlineData("-1\n2.5\n3\n")]
    [InlineData("-1\n2,5\n3\n")]
    [InlineData("-1;2,5;3\n")]
    [InlineData("Run 12\n-1\n2.5\n3\n")]
    [InlineData("a,b,c\n-1,2.5,3\n")]
    [InlineData("name,value\na,-1\nb,2.5\nc,3\n")]
    [InlineData(",0\n0,-1\n1,2.5\n2,3\n")]
    [InlineData("%%MatrixMarket matrix array real general\n3 1\n-1\n2.5\n3\n")]
    [InlineData("%%MatrixMarket vector array real general\n3\n-1\n2.5\n3\n")]
    [InlineData("%%MatrixMarket vector coordinate real general\n3 3\n3 3\n1 -1\n2 2.5\n")]
    [InlineData("x3,x1,x2\n3,-1,2.5\n")]
    [InlineData("x0,x1,x2\n-1,2.5,3\n")]
    [InlineData("# x3 x1 x2\n3 -1 2.5\n")]
    [InlineData("X3 (mm);x1 [m];x2\nmm;m;m\n3;-1;2,5\n")]
    [InlineData("name,value\nx2,2.5\nx1,-1\nx3,3\n")]
    [InlineData("value,name\n2.5,x2\n-1,x1\n3,x3\n")]
    [InlineData("-1,checked\n2.5,guessed\n3,checked\n")]
    public void Reads_files(string text) =>
        Assert.Equal([-1, 2.5, 3], VectorArgument.Read(folder.Write("x", text), "--x"));

    [Theory]
    [InlineData("1,5\n2,5\n", "If those commas are decimal")]
    [InlineData("1.5x\n2\n", "line 1")]
    [InlineData("NA\n2\n", "line 1")]
    [InlineData("1\ninf\n", "entry 2 is inf")]
    [InlineData("x2,z\n1,2\n", "only some")]
    [InlineData("x1,x1\n1,2\n", "only some")]
    [InlineData("%%MatrixMarkt matrix array real general\n2 1\n1\n2\n", "must read")]
    [InlineData("%%Matrix Market matrix array real general\n2 1\n1\n2\n", "must read")]
    [InlineData("MatrixMarket matrix array real general\n2 1\n1\n2\n", "must read")]
    public void Refuses_files(string text, string cause) => Assert.Contains(
        cause, Assert.Throws<ArgumentException>(() => VectorArgument.Read(folder.Write("x", text), "--x")).Message);

    [Theory]
    [InlineData("name,lower\nv,-5\n")]
    [InlineData("v\n-5\n")]
    [InlineData("u,v\n,-5\n")]
    [InlineData("u,v\n-5,\n")]
    public async Task A_bound_that_a_file_gives_to_one_variable_does_not_serve_for_all(string text) =>
        (await ToolRun.Of("minimize", "--problem", "rosenbrock", "--names", "u,v", "--lower", folder.Write("b", text)))
            .AssertRefused("one number for each of the 2, and has 1");

    [Fact]
    public void Bounds_may_be_infinite() => Assert.Equal(
        [double.NegativeInfinity, double.PositiveInfinity],
            VectorArgument.Read("-inf,Inf", "--lower", allowInfinite: true));

    [Theory]
    [InlineData("1 0.5 -inf 2")]
    [InlineData("a;b;lower;upper\n1;0,5;-inf;2\n")]
    [InlineData("Lower,a,b,Upper\n-inf,1,0.5,2\n")]
    [InlineData("b,a,lower,upper\n0.5,1,-inf,2\n")]
    [InlineData("1,0.5,,2\n1,1,0,\n")]
    [InlineData("lower,b,a,upper\n,0.5,1,2\n")]
    [InlineData("name;upper;b;a;lower\nfirst;2;0,5;1;\n")]
    public void A_linear_file_gives_coefficients_and_limits(string text)
    {
        var rows = LinearFile.Read(folder.Write("a.csv", text), ["a", "b"]);
        Assert.Equal([1, 0.5], rows[0].Coefficients);
        Assert.Equal((double.NegativeInfinity, 2), (rows[0].Lower, rows[0].Upper));
        Assert.Contains("row 1", Assert.Throws<ArgumentException>(
            () => LinearFile.Read(folder.PathOf("a.csv"), ["a", "b", "c"])).Message);
    }

    [Theory]
    [InlineData("v,u\n2,1\n", "")]
    [InlineData("p,q\n1,2\n", "name no variable")]
    public async Task A_start_is_read_by_name_or_else_with_a_warning(string text, string warning)
    {
        var run = await ToolRun.Of("minimize", "--problem", "rosenbrock", "--names", "u,v",
            "--x0", folder.Write("x.csv", text), "--budget", "1", "--json");
        Assert.Equal([1, 2], run.Vector("x"));
        Assert.Equal(warning.Length > 0, run.Error.Length > 0);
        Assert.Contains(warning, run.Error);
    }
}
