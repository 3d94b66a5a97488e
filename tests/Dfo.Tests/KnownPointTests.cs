using Dfo.Tests.Trials.History;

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
    [InlineData("a,c,f\n1,2,3\n", "but not 'b'")]
    [InlineData("# a c g\n1 2 3\n", "but not 'b'")]
    [InlineData("evaluation,phase,status,f,a,c,failure\n1,start,ok,0.5,1,2,\n", "but not 'b'")]
    [InlineData("a,b,params_c,f\n1,2,3,4\n", "unclear")]
    [InlineData("evaluation,phase,status,f,a,b,c,failure\n1,start,ok,0.5,1,2,3,\n", "other variables")]
    [InlineData("a,b,f\n1,2,3\n1,x,3\n", "line 3")]
    [InlineData("a,b,f\n1,2,3\n1,2,5,3\n", "line 3")]
    [InlineData("a,b,f,note\n1,2,3,\"5 inch\n4,5,6,\n", "quote")]
    [InlineData("a,b,f\n", "no point")]
    public void Refuses_what_it_would_have_to_guess(string text, string cause) => Assert.Contains(
        cause, Assert.Throws<ArgumentException>(
            () => KnownPoint.ReadCsv(folder.Write("old.csv", text), ["a", "b"])).Message);

    [Theory]
    [InlineData("p,q,f\n1,2,3\n", "'p' as a, 'q' as b")]
    [InlineData("1,2,3\n", "column 1 as a")]
    [InlineData("b,a,f\n1,2,3\n", null)]
    public void Warns_when_it_reads_by_position(string text, string? warning)
    {
        var log = new Warnings();
        KnownPoint.ReadCsv(folder.Write("old.csv", text), ["a", "b"], null, log);
        Assert.Equal(warning is null ? 0 : 1, log.Lines.Count);
        Assert.All(log.Lines, line => Assert.Contains(warning, line));
    }

    [Theory]
    [InlineData("s[2],a,cost,mass,s[1]\n4,1,9,2,3\n")]
    [InlineData("a;s[];mass\n1;3 4,0;2\n")]
    [InlineData("1 2 3 4\n")]
    [InlineData(
        "evaluation,phase,status,f,a,max violation,s[],cost,mass,failure\n1,start,failed,,1,,3 4,9,2,log of 0\n")]
    public void Finds_outputs_by_name(string text)
    {
        var point = Assert.Single(KnownPoint.ReadCsv(folder.Write("old.csv", text), ["a"], ["mass", "s[]"]));
        Assert.Equal([1, 2, 3, 4], point.X.Concat(point.Outputs));
    }

    [Theory]
    [InlineData("a,mass,f\n1,2,3\n", "unclear")]
    [InlineData("a,mass,s\n1,2,\n", "line 2")]
    [InlineData("evaluation,phase,status,f,a,failure\n1,start,ok,0.5,1,\n", "one number for each point")]
    [InlineData("evaluation,phase,status,f,a,max violation,mass,failure\n1,start,ok,2,1,0,2,\n", "needs 's'")]
    public void Refuses_a_table_that_lacks_an_output(string text, string cause) => Assert.Contains(
        cause, Assert.Throws<ArgumentException>(
            () => KnownPoint.ReadCsv(folder.Write("old.csv", text), ["a"], ["mass", "s"])).Message);
}
