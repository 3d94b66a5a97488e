using System.Globalization;
using Dfo.Cli.Input;
using Dfo.Curvature;
using Dfo.Curvature.Constrained;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Cli.Tests.Commands;

public sealed class KktCommandTests : IDisposable
{
    private const string Hessian = "%%MatrixMarket matrix coordinate real symmetric\n%\n3 3 3\n1 1 2\n2 2 4\n3 3 -1\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("implicit")]
    [InlineData("explicit")]
    public async Task Curvature_that_the_equalities_block_is_left_alone(string variant)
    {
        var run = await Kkt(Hessian, "0,0,2", "--gradient", "-2,8,6", "--modify", variant, "--json");
        Assert.Equal([1, -2, 0], run.Vector("step"));
        Assert.Equal([-3], run.Vector("multipliers"));
        Assert.Equal([0, 0, 0], run.Vector("modification"));
        Assert.Equal(variant, run.Text("variant"));
    }

    [Fact]
    public async Task The_summary_says_what_was_modified() =>
        Assert.Contains("1 of 3 diagonal entries", (await Kkt(Hessian, "1,0,0", "--gradient", "1")).Out);

    [Theory]
    [InlineData("rank-deficient", "1,2,3\n2,4,6", "1")]
    [InlineData("2 columns", "1,2", "1")]
    [InlineData("finite", "1,nan,3", "1")]
    [InlineData("2 entries for 3", "1,2,3", "1,2")]
    public async Task Bad_input_is_refused(string cause, string equalities, string gradient) =>
        (await Kkt(Hessian, equalities, "--gradient", gradient)).AssertRefused(cause);

    [TheoryNeeding(Need.Shared)]
    [InlineData("NCVXQP1")]
    [InlineData("NCVXQP4")]
    [InlineData("NCVXQP9")]
    [InlineData("BLOCKQP1")]
    [InlineData("SOSQP1")]
    public async Task The_papers_systems_become_definite_and_are_solved(string name)
    {
        string h = Repository.Reference($"kkt/{name}.H.mtx"), a = Repository.Reference($"kkt/{name}.A.mtx");
        Matrix<double> hessian = MatrixFile.ReadSymmetric(h), equalities = MatrixFile.Read(a);
        var gradient = Vector<double>.Build.Dense(hessian.RowCount, i => Math.Cos(i));
        string g = folder.Write("g.txt", Lines(gradient));
        string[] expected = File.ReadLines(Repository.Reference("kkt/expected.csv")).Select(line => line.Split(','))
            .Single(cells => cells[0] == name);
        int negative = int.Parse(expected[3], CultureInfo.InvariantCulture);
        foreach (string variant in new[] { "implicit", "explicit" })
        {
            var run = await ToolRun.Of(
                "kkt", "--hessian", h, "--equalities", a, "--gradient", g, "--modify", variant, "--json");
            var (step, multipliers) =
                (Vector<double>.Build.Dense(run.Vector("step")), Vector<double>.Build.Dense(run.Vector("multipliers")));
            var modified = hessian + Matrix<double>.Build.DiagonalOfDiagonalArray(run.Vector("modification"));
            double residual = double.Hypot(
                (modified * step + multipliers * equalities + gradient).L2Norm(), (equalities * step).L2Norm());
            Assert.InRange(residual / gradient.L2Norm(), 0, 1e-10);

            // Each negative eigenvalue needs a modification of its own.
            Assert.InRange(run.Number("modifications"), negative, 2 * negative);
            Assert.Equal(Verdict.Nonnegative, NullSpaceCheck.Run(modified, equalities).Verdict);
        }
    }

    private static string Lines(IEnumerable<double> values) =>
        string.Join('\n', values.Select(value => value.ToString(CultureInfo.InvariantCulture)));

    private Task<ToolRun> Kkt(string hessian, string equalities, params string[] arguments) =>
        ToolRun.Of(["kkt", "--hessian", folder.Write("H.mtx", hessian), "--equalities",
            folder.Write("A.csv", equalities), .. arguments]);
}
