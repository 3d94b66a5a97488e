namespace Dfo.Tests;

public sealed class KnownPointTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("1,2,0.5\n3,4,nan\n")]
    [InlineData("# a b f\n1 2 0.5\n3 4 inf\n")]
    [InlineData("# f,b,a\n0.5 2 1\nnan 4 3\n")]
    [InlineData("f,b,a\n0.5,2,1\nnan,4,3\n,6,5\n")]
    [InlineData("Runs of May\n\nnote;A;B;drag\nfirst, good;1;2;0,5\n;3;4;NaN\n")]
    [InlineData("x,y,z\n1,2,0.5\n3,4,nan\n")]
    [InlineData("cost,p,q\n0.5,1,2\nnan,3,4\n")]
    [InlineData(",p,q,y\n0,1,2,0.5\n1,3,4,nan\n")]
    [InlineData("number,value,duration,params_b,params_a,state\n"
        + "0,0.5,7,2,1,COMPLETE\n1,,7,4,3,FAIL\n2,,,6,5,RUNNING\n")]
    [InlineData("evaluation,phase,status,f,x1,x2,failure\n"
        + "1,start,ok,0.5,1,2,\n2,poll,failed,,3,4,exit 1\n3,poll,ok,0.1,5,6.")]
    [InlineData("evaluation,phase,status,f,b,a,failure\n1,start,ok,0.5,2,1,\n2,poll,failed,,4,3,\n")]
    public void Finds_points_and_values(string text)
    {
        var points = KnownPoint.ReadCsv(folder.Write("old.csv", text), ["a", "b"]);
        Assert.Equal([1, 2, 0.5, 3, 4, double.NaN], points.SelectMany(point => point.X.Append(point.F)));
    }

    [Theory]
    [InlineData("1,2\n3,4\n", "unclear")]
    [InlineData("a,b,lift,drag\n1,2,3,4\n", "unclear")]
    [InlineData("b,c,f\n1,2,3\n", "unclear")]
    [InlineData("a,b,params_c,f\n1,2,3,4\n", "unclear")]
    [InlineData("evaluation,phase,status,f,a,b,c,failure\n1,start,ok,0.5,1,2,3,\n", "other variables")]
    [InlineData("a,b,f\n1,2,3\n1,x,3\n", "line 3")]
    [InlineData("a,b,f\n1,2,3\n1,2,5,3\n", "line 3")]
    [InlineData("a,b,f,note\n1,2,3,\"5 inch\n4,5,6,\n", "quote")]
    [InlineData("a,b,f\n", "no point")]
    public void Refuses_what_it_would_have_to_guess(string text, string cause) => Assert.Contains(
        cause, Assert.Throws<ArgumentException>(
            () => KnownPoint.ReadCsv(folder.Write("old.csv", text), ["a", "b"])).Message);
}
