using System.Text;
using Dfo.Cli.Input;

namespace Dfo.Cli.Tests.Input;

public sealed class MatrixFileTests : IDisposable
{
    private static readonly double[,] Expected = { { 2.5, -1 }, { -1, 0.125 } };
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("2.5,-1\n-1,0.125")]
    [InlineData("2.5, -1\r\n-1, 0.125\r\n")]
    [InlineData("2.5,-1\r-1,0.125\r")]
    [InlineData("2.5\t-1\t\n-1\t0.125\t\n")]
    [InlineData("   2.5000000e+00  -1.0000000e+00\n  -1.0000000e+00   1.2500000e-01\n")]
    [InlineData("2,5;-1\n-1;0,125\n")]
    [InlineData("2,5\t-1\n-1\t0,125\n")]
    [InlineData("2,5 -1\n-1 0,125\n")]
    [InlineData("\"2,5\",\"-1\"\n\"-1\",\"0,125\"\n")]
    [InlineData("sep=;\n2,5;-1\n-1;0,125\n")]
    [InlineData("a,b\n2.5,-1\n-1,0.125\n")]
    [InlineData(",a,b\na,2.5,-1\nb,-1,0.125\n")]
    [InlineData(",0,1\n0,2.5,-1\n1,-1,0.125\n")]
    [InlineData("0,1\n2.5,-1\n-1,0.125\n")]
    [InlineData("\"\",\"V1\",\"V2\"\n\"1\",2.5,-1\n\"2\",-1,0.125\n")]
    [InlineData("\"V1\" \"V2\"\n\"1\" 2.5 -1\n\"2\" -1 0.125\n")]
    [InlineData("Hessian, run 7; final\n\nR1;2,5;-1\n;;\nR2;-1;0,125\n\n")]
    [InlineData("Hessian at step 3\n2.5 -1\n-1 0.125\n")]
    [InlineData("a,b,note\n-,-,\n2.5,-1,checked\n-1,0.125,not yet\n")]
    [InlineData("Hessian,,\n2.5,-1,\n-1,0.125,\n")]
    [InlineData("# it's \"H\n,2.5,\u22121\n,\u22121,1.25D-01\n")]
    [InlineData("%%MatrixMarket matrix coordinate real symmetric\n%\n2 2 3\n1 1 2.5\n2 1 -1\n2 2 0.125\n")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n\n2 2 5\n1 1 2\n1 1 .5\n2 1 -1\n1\t2\t-1\n2 2 0.125\n")]
    [InlineData("%%MatrixMarket matrix array real symmetric\n2 2\n2.5\n-1\n1.25E-1\n")]
    public void Reads_the_same_however_it_was_saved(string text) =>
        Assert.Equal(Expected, MatrixFile.ReadSymmetric(folder.Write("h.csv", text)).ToArray());

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Reads_every_encoding(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes =
            [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("Größe,µ\r\n2.5,-1\r\n-1,0.125\r\n")];
        File.WriteAllBytes(folder.PathOf("h.csv"), bytes);
        Assert.Equal(Expected, MatrixFile.ReadSymmetric(folder.PathOf("h.csv")).ToArray());
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("1,2\n3,4\n", "row 1, column 2 is 2")]
    [InlineData("1,2,3\n2,4\n3,5,6\n", "line 2: row 2 ends at column 2")]
    [InlineData("1,2\n2,nan\n", "row 2, column 2 is nan")]
    [InlineData("1,2\n2,1e999\n", "row 2, column 2 is inf")]
    [InlineData("1,x\n2,1\n", "row 1, column 2 is 'x'")]
    [InlineData("x,1\n2,1\n", "row 1, column 1 is 'x'")]
    [InlineData("#N/A,1\n2,1\n", "row 1, column 1 is '#N/A'")]
    [InlineData("1,,3\n2,1,3\n3,3,3\n", "row 1, column 2 is empty")]
    [InlineData("1,2,3\n4,5,6\n", "2 rows and 3 columns")]
    [InlineData("1.234;0,5\n0,5;1\n", "one decimal mark")]
    [InlineData("1,234\t5\n5\t1\n", "ambiguous")]
    [InlineData("\"1,234.5\",5\n5,1\n", "thousands")]
    [InlineData("PK\u0003\u0004", "Save it as CSV")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2000000000 2000000000 1\n1 1 1\n", "limit")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2 2 99999999999999999999\n", "limit")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n", "1 of the 2")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2 2 1\n0 1 1\n", "between 1 and 2")]
    [InlineData("%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "both triangles")]
    [InlineData("%%MatrixMarket matrix coordinate complex general\n1 1 1\n1 1 1 0\n", "real|integer|pattern")]
    public void Refuses_with_the_cause(string text, string cause) => Assert.Contains(
        cause, Assert.Throws<ArgumentException>(() => MatrixFile.ReadSymmetric(folder.Write("h.csv", text))).Message);

    [Fact]
    public void Asymmetry_at_rounding_level_is_averaged_away()
    {
        var matrix = MatrixFile.ReadSymmetric(folder.Write("h.csv", "1,0.30000000000000004,1e-17\n0.3,1,0\n0,0,1\n"));
        Assert.Equal(matrix, matrix.Transpose());
        Assert.Equal(0.3, matrix[0, 1], 1e-16);
    }

    [Theory]
    [InlineData("array integer general\n2 2\n1\n2\n3\n4\n", 1, 3, 2, 4)]
    [InlineData("array real skew-symmetric\n2 2\n5\n", 0, -5, 5, 0)]
    [InlineData("coordinate pattern symmetric\n2 2 1\n2 1\n", 0, 1, 1, 0)]
    public void Matrix_market_kinds(string rest, double a, double b, double c, double d) =>
        Assert.Equal(new[,] { { a, b }, { c, d } },
            MatrixFile.Read(folder.Write("a.mtx", "%%MatrixMarket matrix " + rest)).ToArray());

    [Fact]
    public void A_large_sparse_matrix_stays_sparse()
    {
        const int n = 100_000;
        string entries = string.Concat(Enumerable.Range(2, n - 1).Select(i => $"{i} {i - 1} {i}\n"));
        string path =
            folder.Write("h.mtx", $"%%MatrixMarket matrix coordinate real symmetric\n{n} {n} {n - 1}\n{entries}");
        var matrix = MatrixFile.ReadSparseSymmetric(path);
        Assert.Equal(2 * (n - 1), matrix.Entries.Count);
        Assert.Equal(n, matrix.ToSparse()[n - 2, n - 1]);
        Assert.Contains("limit of 5", Assert.Throws<ArgumentException>(() => MatrixFile.Read(path)).Message);
    }
}
