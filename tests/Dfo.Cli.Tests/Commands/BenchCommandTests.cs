using System.Xml.Linq;

namespace Dfo.Cli.Tests.Commands;

public class BenchCommandTests
{
    [Fact]
    public async Task A_run_compared_with_its_own_table_has_ratio_one()
    {
        using var folder = new ScratchFolder();
        string csv = folder.PathOf("first.csv"), svg = folder.PathOf("profiles.svg");
        var first = await ToolRun.Of("bench", "--only", "mw07,mw09", "--csv", csv, "--each");
        Assert.Contains("for the curvature check", first.Out);
        Assert.Contains("mw09", first.Out);

        var second = await ToolRun.Of(
            "bench", "--only", "mw07,mw09", "--peers", csv, "--tau", "1e-3,1e-5", "--quick", "--svg", svg, "--json");
        var peer = second.Json.GetProperty("solvers")[1];
        Assert.Equal("dfo-table", peer.GetProperty("name").GetString());
        Assert.Equal([2, 2], peer.GetProperty("solved").EnumerateArray().Select(count => count.GetInt32()));
        Assert.Equal([1, 1], peer.GetProperty("ratio").EnumerateArray().Select(ratio => ratio.GetDouble()));
        var drawing = XElement.Load(svg);
        Assert.Contains("more-wild, τ = 1e-5", drawing.Value);
        Assert.Distinct(drawing.Descendants().Attributes("id").Select(id => id.Value));
    }

    [Fact]
    public async Task A_table_of_results_serves_as_bills_and_a_tolerance_lowers_them()
    {
        using var folder = new ScratchFolder();
        string csv = folder.PathOf("first.csv");
        await ToolRun.Of("bench", "--only", "mw07", "--csv", csv);
        string[] again = ["bench", "--only", "mw07", "--bills", csv, "--json"];
        var same = (await ToolRun.Of(again)).Json.GetProperty("bill");
        var rough = (await ToolRun.Of([.. again, "--tolerance", "1e-4", "--check", "none"])).Json.GetProperty("bill");
        Assert.Equal(1, same.GetProperty("ratios").GetProperty("dfo").GetDouble(), 12);
        Assert.InRange(rough.GetProperty("ratios").GetProperty("dfo").GetDouble(), 0.01, 0.9);
    }

    [Fact]
    public async Task A_trace_shows_what_the_solver_saw()
    {
        var run = await ToolRun.Of("bench", "hs-nonlinear", "--only", "hs71", "--multiply", "1000,0.5", "--trace");
        Assert.Matches(@"\n1 +start +16000 +6 +1 5 5 1", run.Out);
    }

    [Theory]
    [InlineData("--instances FILE.json", "nist")]
    [InlineData("needs one problem", "--trace")]
    [InlineData("Several factors", "--multiply", "1,2")]
    [InlineData("needs whole runs", "--quick", "--bills", "x.csv")]
    [InlineData("no suite 'wild'", "wild")]
    [InlineData("Did you mean mw07?", "--only", "mw7")]
    [InlineData("between 0 and 1", "--tau", "0")]
    [InlineData("fixed sizes", "--n", "5")]
    [InlineData("only to the suite saddles", "--instances", "x.json")]
    [InlineData("cannot write", "--csv", "no such folder/x.csv")]
    [InlineData("would overwrite", "--csv", "same", "--svg", "same")]
    public async Task Bad_input_is_refused(string cause, params string[] arguments) =>
        (await ToolRun.Of(["bench", .. arguments])).AssertRefused(cause);

    [FactNeeding(Need.Shared)]
    public async Task Generated_saddles_are_never_set_against_rows_for_other_matrices() =>
        (await ToolRun.Of("bench", "saddles", "--peers", Repository.Reference("peers.csv")))
            .AssertRefused("--instances");
}
