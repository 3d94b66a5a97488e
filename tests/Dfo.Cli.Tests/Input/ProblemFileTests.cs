using System.Text;
using Dfo.Cli.Flags;
using Dfo.Cli.Input;

namespace Dfo.Cli.Tests.Input;

public sealed class ProblemFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("[variables]\nµ = { start = 2, lower = 1, scale = 'log' }\nb = { start = 0.5, scale = 3 }\n"
        + "[[linear]]\ncoefficients = { b = -1 }\nupper = 4")]
    [InlineData("linear = [{ coefficients = [0, -1], lower = -inf, upper = 4 }]\n"
        + "[variables.\"µ\"]\nstart = 2\nlower = 1\nlog = true\n[variables.b]\nstart = 0.5\nscale = 3")]
    [InlineData("[[variables]]\nname = 'µ'\nstart = 2\nlower = 1\nlog = true\n"
        + "[[variables]]\nname = 'b'\nstart = 0.5\nscale = 3\n[linear]\ncoefficients.b = -1\nupper = 4")]
    public void Every_spelling_and_encoding_gives_the_same_problem(string text)
    {
        foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.Latin1 })
        {
            File.WriteAllText(
                folder.PathOf("p.toml"), text.Replace("\nµ", "\n'µ'").ReplaceLineEndings("\r\n"), encoding);
            var problem = ProblemFile.Read(folder.PathOf("p.toml")).Description;
            Assert.Equal(["µ", "b"], problem.Names);
            Assert.Equal([2, 0.5, 1, double.NegativeInfinity, double.NaN, 3],
                (double[])[.. problem.Start, .. problem.Lower, .. problem.Scale]);
            Assert.Equal([true, false], problem.Logarithmic);
            var row = Assert.Single(problem.Linear);
            Assert.Equal([0, -1, double.NegativeInfinity, 4], (double[])[.. row.Coefficients, row.Lower, row.Upper]);
        }
    }

    [Fact]
    public async Task Flags_override_the_file_and_its_paths_start_beside_it()
    {
        string path = folder.Write("p.toml", """
            problem = "rosenbrock"
            goal = "maximize"
            budget = 5
            build = 1
            history = "run.csv"
            [variables]
            u = { start = 0, lower = -1, upper = 2 }
            v = { start = 0, lower = -1, upper = 2 }
            """);
        var asWritten = await ToolRun.Of("minimize", path, "--json");
        Assert.Equal(5, asWritten.Number("evaluations"));
        Assert.True(asWritten.Number("f") > 1);
        Assert.Equal(6, File.ReadAllLines(folder.PathOf("run.csv")).Length);

        var overridden = await ToolRun.Of("minimize", path, "--minimize", "--budget", "500", "--upper", "0.5,2",
            "--history", folder.PathOf("b.csv"), "--json");
        Assert.Equal(0.25, overridden.Number("f"), 1e-6);
    }

    [Theory]
    [InlineData("command = 'sim'\n\nbugdet = 5", "line 3: unknown key 'bugdet'. Did you mean budget?")]
    [InlineData(
        "[variables]\na = { start = 1 }\nb = { start = 1, uper = 2 }",
        "line 3: unknown key 'uper'. Did you mean upper?")]
    [InlineData("[varaibles]\na = { start = 1 }", "line 1: unknown key 'varaibles'. Did you mean variables?")]
    [InlineData("[variables]\na = { start = 1 }\nbudget = 5", "above [variables]")]
    [InlineData(
        "[variables]\nwidth = { start = 1 }\n[[linear]]\ncoefficients = { widht = 1 }\nequals = 1",
        "line 4: unknown key 'widht'")]
    [InlineData("[variables]\na = { start = 1 }\n[[linear]]\ncoefficients = [1]", "either equals")]
    [InlineData("[variables]\na = { start = 0, scale = 'log' }", "positive")]
    [InlineData("[variables]\na = { start = '1' }", "line 2: 'start' needs a number")]
    [InlineData("command = 'sim'\n[variables]\na = { lower = 1 }", "'a' has no start")]
    [InlineData("\nworkers = 0", "line 2: workers needs")]
    [InlineData("timeout = 1,5", "decimal point")]
    [InlineData("pattern = \"(\\S+)\"", "single quotes")]
    [InlineData("goal = 'best'", "\"minimize\" or \"maximize\"")]
    [InlineData("command = 'sim | tail'", "without a shell")]
    [InlineData("budget = 1\nbudget = 2", "line 2")]
    [InlineData("constraints = [\n'a <= 1',\n'a <= 2 +',\n]", "line 3: In the formula 'a <= 2 +', at position 9")]
    [InlineData("[variables]\na = { start = 1, integer = true, step = 2 }", "only one of")]
    [InlineData("[variables]\na = { start = 1, values = [] }", "line 2")]
    [InlineData("data = 'd.csv'", "under [fit]")]
    [InlineData("integer = true", "under [variables]")]
    [InlineData("[fit]\nbudget = 5", "above the first table")]
    public async Task A_fault_names_its_line(string text, string cause) =>
        (await ToolRun.Of("minimize", folder.Write("p.toml", text))).AssertRefused(cause);

    [Theory]
    [InlineData("a = ", "[")]
    [InlineData("a = ", "{b=")]
    [InlineData("", "a.")]
    public async Task Endless_nesting_is_refused(string start, string piece) =>
        (await ToolRun.Of("minimize", folder.Write("p.toml", start + string.Concat(Enumerable.Repeat(piece, 100_000))
            + "a = 1"))).AssertRefused("p.toml", "nested 16 deep at most");

    [FactNeeding(Need.Unix)]
    public async Task A_number_in_a_command_is_passed_as_typed()
    {
        string path = folder.Write("p.toml", """
            command = ["sh", "-c", 'test "$0 $1" = "3.10 1e3" && echo 7', 3.10, 1e3]
            variables.a.start = 1
            """);
        Assert.Equal(7, (await ToolRun.Of("minimize", path, "--budget", "1", "--json")).Number("f"));
    }
}
