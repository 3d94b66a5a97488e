using System.Text;
using Dfo.Cli.Input.Data;

namespace Dfo.Cli.Tests.Input.Data;

public sealed class DataFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly List<string> warnings = [];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("t,y\n1,2.5\n2,-1\n3,0.25\n")]
    [InlineData("y;note;t\n2,5;first;1\n-1;;2\n\n;;\n0,25;last one;3\n")]
    [InlineData("Decay of y over t, run 12\nOperator,B\n\nt (s),y [µV]\n1,2.5\n2,-1\n3,0.25")]
    [InlineData("Decay of y over t\nt (s)   y (V)\n1   2.5\n2   -1\n3   0.25\n")]
    [InlineData("T\tY\ns\tV\n1\t2,5\n2\t-1\n3\t0,25\n")]
    [InlineData("# made by numpy\n# t y\n1.0e+00 2.5e+00\n2 -1\n3 .25\n")]
    [InlineData("\"t\" \"y\"\n\"1\" 1 2.5\n\"2\" 2 -1\n\"3\" 3 0.25\n")]
    [InlineData(",t,y\n0,1,2.5\n1,2,-1\n2,3,0.25\n")]
    [InlineData("sep=;\nt;y;\n1;2.5;\nt;y;\n2;-1;\n3;0.25;\n")]
    [InlineData("date,t,y\n2024-01-02,1,\"2,5\"\n2024-01-03,2,-1\n2024-01-04,3,\"0,25\"\n")]
    public void Every_way_to_save_a_table_gives_the_same_columns(string text)
    {
        foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.Latin1 })
        {
            File.WriteAllText(folder.PathOf("d.csv"), text.ReplaceLineEndings("\r\n"), encoding);
            var data = DataFile.Read(folder.PathOf("d.csv"), ["t", "y"], warnings.Add);
            Assert.Equal([1, 2, 3, 2.5, -1, 0.25], (double[])[.. data["t"], .. data["y"]]);
            Assert.Equal([2.5, -1, 0.25], DataFile.Read(folder.PathOf("d.csv"), ["y"], warnings.Add)["y"]);
            Assert.Empty(warnings);
        }
    }

    [Theory]
    [InlineData("y\n2,5\n-1\n0,25\n", "y")]
    [InlineData("1 2.5\n2 -1\n3 0.25\n", "2")]
    [InlineData("Run 12\nt,y\n1,2.5\n2,-1\n3,0.25\n", "2")]
    public void A_column_may_stand_alone_or_go_by_its_number(string text, string column) =>
        Assert.Equal([2.5, -1, 0.25], DataFile.Read(folder.Write("d.csv", text), [column])[column]);

    [Fact]
    public void A_row_with_an_empty_cell_is_skipped_with_a_warning()
    {
        var data =
            DataFile.Read(folder.Write("d.csv", "t,y,z\n1,,0\n2,5,\n3,NA,0\n4,6,0\n,7,0\n"), ["t", "y"], warnings.Add);
        Assert.Equal([2, 4], data["t"]);
        Assert.Equal([0, 2, 4], data.Skipped);
        Assert.Contains("lines 2, 4, 6", Assert.Single(warnings));
    }

    [Theory]
    [InlineData("t,y\n1,2\n2,3 V\n", "line 3: 'y' is '3 V'")]
    [InlineData("t,y\n1,2,5\n2,3,5\n", "semicolons")]
    [InlineData("t y z\n1 2 3\n2 3\n3 4 5\n", "line 3")]
    [InlineData("t,y\n1,2\n2,inf\n", "line 3")]
    [InlineData("t,y\n1,2\n2,3\n3,4\nTotal,9\n", "line 5")]
    [InlineData("t,y,y\n1,2,3\n", "both titled")]
    [InlineData("time,yy\n1,2\n", "Did you mean yy?")]
    [InlineData("1,2\n3,4\n", "no titles")]
    [InlineData("t\ty\n1\t1,234\n2\t2,345\n", "ambiguous")]
    [InlineData("t,y\n", "no row")]
    [InlineData("", "empty")]
    public void A_fault_is_named(string text, string cause) => Assert.Contains(
        cause, Assert.Throws<ArgumentException>(() => DataFile.Read(folder.Write("d.csv", text), ["y"])).Message);
}
