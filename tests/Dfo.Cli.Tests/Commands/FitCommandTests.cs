using System.Text.Json;
using Dfo.Cli.Results;

namespace Dfo.Cli.Tests.Commands;

public sealed class FitCommandTests : IDisposable
{
    // By hand, y = 0.6 + 2.2·t leaves f = 7.6, so s² = 7.6 / 3, and (JᵀJ)⁻¹ has the diagonal 0.6, 0.1.
    private const string Line = "t (s),y,dy\n0,1,2\n1,3,2\n2,5,2\n3,5,2\n4,11,2\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_model_gives_the_values_and_errors_of_linear_regression()
    {
        var run = await Fit(Line, "--model", "a + b * t");
        AssertLine(run, 7.6);
        Assert.Equal(-Math.Sqrt(2.0 / 3), run.Json.GetProperty("correlations")[0][1].GetDouble(), 1e-3);
        Assert.Equal(2.2, run.Vector("residuals")[3], 1e-5);
        Assert.Equal(0, run.Json.GetProperty("undetermined").GetArrayLength());
        AssertLine(await Fit(Line, "--model", "a + b * t", "--sigma", "dy"), 7.6 / 4);
    }

    [TheoryNeeding(Need.Unix)]
    [InlineData("", "for (t = 0; t < 5; t++) print $1 + $2 * t")]
    [InlineData("--along t", "print \"time value\"; for (t = 4.5; t > -1; t -= 0.75) print 7, t, $1 + $2 * t")]
    [InlineData("--along t --columns 1,2", "for (t = 0; t < 5; t += 0.5) print t, $1 + $2 * t, 7")]
    public async Task A_program_of_six_digits_gives_them_too(string flags, string script) =>
        AssertLine(await Fit(Line, [.. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. Awk(script)]), 7.6);

    [FactNeeding(Need.Unix)]
    public async Task Outputs_alone_are_the_residuals()
    {
        var run = await ToolRun.Of(
            ["fit", "--x0", "0,0", "--outputs", "3", "--json", .. Awk("print $1 - 1, $2 - 2, $2 - 4")]);
        Assert.Equal(2, run.Number("f"), 1e-4);
    }

    [Theory]
    [InlineData("absolute", 12)]
    [InlineData("largest", 5)]
    public async Task Other_losses_give_the_median_and_the_middle_and_no_errors(string loss, double least)
    {
        var run = await Fit(Line, "--model", "a + b", "--loss", loss);
        Assert.Equal(least, run.Number("f"), 1e-5);
        Assert.False(run.Json.TryGetProperty("errors", out _));
    }

    [FactNeeding(Need.Unix)]
    public async Task A_row_with_an_empty_cell_is_skipped_and_the_others_keep_their_predictions()
    {
        var run = await Fit(Line.Replace("\n2,5", "\n9,,2\n2,5"),
            Awk("split(\"0 1 9 2 3 4\", t); for (i = 1; i <= 6; i++) print $1 + $2 * t[i]"));
        AssertLine(run, 7.6);
        Assert.Contains("line 4 has an empty cell", run.Error);
    }

    [FactNeeding(Need.Unix)]
    public async Task A_point_outside_the_simulated_range_is_a_failure_that_gives_both_ranges()
    {
        var run = await Fit(Line, ["--along", "t", "--work-dir", folder.Root, .. Awk("print 0, $1; print 3.5, $2")]);
        Assert.Equal(1, run.ExitCode);
        Assert.Matches(@"0 to 3\.5.*0 to 4|0 to 4.*0 to 3\.5", run.Text("message"));
    }

    [Fact]
    public async Task A_problem_file_gives_text_with_rounded_values_and_the_worst_rows()
    {
        folder.Write("line.csv", Line);
        string path = folder.Write("p.toml", """
            [variables]
            a = { start = 1 }
            b = { start = 1 }
            [fit]
            data = "line.csv"
            measured = 2
            model = "a + b * t"
            """);
        string text = (await ToolRun.Of("fit", path)).Out;
        Assert.Matches(@"a +0\.6 ± 1\.2 +1\s+b +2\.20 ± 0\.50 ", text);
        Assert.Matches(@"a and b +-0\.816", text);
        Assert.Matches(@"residual\s+line 5, t \(s\) = 3 +5 +7\.2 +2\.2\s", text);
        (await ToolRun.Of("minimize", path)).AssertRefused("dfo fit");
    }

    [Fact]
    public async Task Undetermined_variables_have_no_error()
    {
        var run = await Fit(Line, "--model", "(a + b) * t");
        Assert.Equal(
            ["a", "b"], run.Json.GetProperty("undetermined").EnumerateArray().Select(name => name.GetString()));
        Assert.All(run.Json.GetProperty("errors").EnumerateArray(),
            error => Assert.Equal(JsonValueKind.Null, error.ValueKind));
    }

    [Theory]
    [InlineData(2.31449, 0.0212, "2.314 ± 0.021")]
    [InlineData(-1234.5, 99.7, "-1230 ± 100")]
    [InlineData(1.23456e-9, 4.4e-12, "(1.2346 ± 0.0044)e-9")]
    [InlineData(-0.001, 3, "0.0 ± 3.0")]
    [InlineData(2, 0, "2 ± 0")]
    public void A_value_is_rounded_to_its_error(double value, double error, string text) =>
        Assert.Equal(text, Phrases.WithError(value, error));

    [Theory]
    [InlineData("--model a+b*tt", "position 5", "Did you mean t?")]
    [InlineData("--model a --sigma t", "line 2", "a sigma must be positive")]
    [InlineData("--model a --along t", "not to --model")]
    [InlineData("--model a --maximize", "--loss")]
    [InlineData("--model a --objective a", "--loss")]
    [InlineData("--model a -- sh", "takes the place of a program")]
    [InlineData("--columns 1,2 -- sh", "needs --along")]
    [InlineData("--along t --columns 0,2 -- sh", "from 1")]
    [InlineData("--loss absolute", "nothing to fit")]
    public async Task Bad_input_gets_one_line(string flags, params string[] causes) =>
        (await Fit(Line, flags.Split(' '))).AssertRefused(causes);

    private static string[] Awk(string script) => ["--", "env", "LC_ALL=C", "awk", $"{{ {script} }}"];

    private static void AssertLine(ToolRun run, double least)
    {
        Assert.Equal((0, "converged"), (run.ExitCode, run.Text("stop")));
        Assert.Equal(least, run.Number("f"), 1e-3);
        Assert.Equal([0.6, 2.2], run.Vector("x"), (a, b) => Math.Abs(a - b) < 0.01);
        Assert.Equal(
            [Math.Sqrt(1.52), Math.Sqrt(7.6 / 30)], run.Vector("errors"), (a, b) => Math.Abs(a / b - 1) < 0.01);
    }

    private Task<ToolRun> Fit(string data, params string[] flags) => ToolRun.Of(
        ["fit", "--names", "a,b", "--x0", "1,1", "--data", folder.Write("d.csv", data), "--measured", "y", "--json",
            .. flags]);
}
