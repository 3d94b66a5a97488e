using System.Text.RegularExpressions;
using Dfo.Problems;

namespace Dfo.Cli.Tests.Report;

public sealed partial class ReportTests : IDisposable
{
    private const string Markup = "</b></td><script>document.title='x'</script><img src=x>&amp;";
    private const string Header = "evaluation,phase,status,f,a,failure\n";

    private readonly ScratchFolder folder = new();

    private string History => folder.PathOf("run.csv");

    private string Page => folder.PathOf("run.html");

    public void Dispose() => folder.Dispose();

    [FactNeeding(Need.Chromium)]
    public async Task A_finished_run_shows_its_result_budget_escape_and_verdict()
    {
        var result = Minimizer.Minimize(ProblemCatalog.Find("saddle").Evaluate, [0, 0], new()
        {
            History = History,
            Search = SearchStep.None,
        });
        await ReportAsync();
        string document = await OpenAsync(plots: 4);
        Assert.Contains("Stopped: converged", document);
        Assert.Contains("is not a saddle", document);
        Assert.Contains(FormattableString.Invariant($"margin of error of {result.Curvature.Margin:g3}"), document);
        Assert.Contains($"escapes<b>{result.Escapes}</b>", document);
        Assert.Contains("escape from a saddle", document);
        Assert.Equal(
            result.EvaluationsByPhase.Where(pair => pair.Value > 0).Select(pair =>
                $"{pair.Key} {pair.Value}".ToLowerInvariant()),
            BudgetRow().Matches(document).Select(row => $"{row.Groups[1]} {row.Groups[2]}"));
    }

    [FactNeeding(Need.Chromium)]
    public async Task A_run_in_progress_with_50_variables_has_a_path_for_each_and_no_verdict()
    {
        var problem = ProblemCatalog.Find("ellipsoid-n50");
        Minimizer.Minimize(problem.Evaluate, [.. problem.Start], new()
        {
            History = History,
            Budget = 80,
            Progress = progress =>
            {
                if (progress.Latest.Number == 70) Task.Run(ReportAsync).Wait();
            },
        });
        string document = await OpenAsync(plots: 52);
        Assert.Contains("In progress", document);
        Assert.Contains("70 of 80", document);
        Assert.Contains("No verdict", document);
    }

    [FactNeeding(Need.Chromium)]
    public async Task Names_and_failures_stay_text()
    {
        var options = new MinimizeOptions
        {
            History = History,
            Names = [Markup, "y"],
            ObjectiveName = Markup,
            Lower = [0, 0],
            Upper = [2, 2],
        };
        var result = await Minimizer.MinimizeAsync(new EveryFifthFails(), [1, 1], options with { Budget = 30 });
        await ReportAsync();
        string document = await OpenAsync(plots: 4);
        Assert.Contains($"failures<b>{result.Failures}</b>", document);
        Assert.Contains("<td>5, 10", document);
        Assert.Contains("in [0, 2]", document);
        Assert.True(Regex.Count(document, "&lt;script&gt;document.title") >= 3);
        Assert.DoesNotContain("<script", document);
        Assert.DoesNotContain("<img", document);
    }

    [Theory]
    [InlineData("", "No evaluation has been recorded")]
    [InlineData("1,start,ok,0,0,\n", "best value<b>0<")]
    [InlineData("1,start,failed,,1,no licence\n", "no licence")]
    [InlineData("1,start,ok,1.7e308,-1.7e308,\n2,poll,ok,-1.7e308,1.7e308,\n", "best value<b>-1.7e+308<")]
    [InlineData("1,start,ok,1,1e-320,\n2,poll,ok,0.9999999999999999,2e-320,\n", "best value<b>0.9999999999999999<")]
    [InlineData("1,start,ok,5,1,\n3,poll,ok,4,2,\n4,poll,ok,3", "best value<b>4<")]
    public async Task Odd_histories_still_give_a_page(string rows, string expected)
    {
        folder.Write("run.csv", Header + rows);
        string page = await ReportAsync();
        Assert.Contains(expected, page);
        Assert.DoesNotMatch("NaN|Infinity|Exception", page);
    }

    [Fact]
    public async Task A_maximum_is_the_best_value_with_or_without_the_notes()
    {
        var result = Minimizer.Minimize(x => 7 - x[0] * x[0], [1], new() { History = History, Maximize = true });
        string best = FormattableString.Invariant($"best value<b>{result.F}<");
        Assert.Contains("curves upward", await ReportAsync());
        File.Delete(History + ".dfo.json");
        Assert.Equal(0, (await ToolRun.Of("report", History, "--maximize")).ExitCode);
        Assert.Contains(best, File.ReadAllText(Page));
    }

    [Fact]
    public async Task Bad_input_is_refused_and_the_history_is_never_overwritten()
    {
        (await ToolRun.Of("report")).AssertRefused("Name a history");
        (await ToolRun.Of("report", History)).AssertRefused("no file");
        (await ToolRun.Of("report", folder.Write("other.csv", "a,b\n1,2\n"))).AssertRefused("not a history");
        (await ToolRun.Of("report", folder.Write("run.csv", Header), "--output", History))
            .AssertRefused("would overwrite");
        Assert.Equal(Header, File.ReadAllText(History));
    }

    [GeneratedRegex("""</span>(\w+)</td><td class="quiet">[^<]*</td><td class="count">(\d+)""")]
    private static partial Regex BudgetRow();

    private async Task<string> ReportAsync()
    {
        var run = await ToolRun.Of("report", History);
        Assert.Equal((0, Page, ""), (run.ExitCode, run.Out.Trim(), run.Error));
        return File.ReadAllText(Page);
    }

    private async Task<string> OpenAsync(int plots)
    {
        var (document, log) = await Chromium.OpenAsync(Page, folder.PathOf("profile"));
        Assert.DoesNotContain("CONSOLE", log);
        Assert.Equal(plots, Regex.Count(document, "<svg"));
        Assert.DoesNotMatch("<[^<>]* (src|href)=", document);
        return document;
    }

    private sealed class EveryFifthFails : IBlackbox
    {
        public Task<Outcome> EvaluateAsync(Trial trial, CancellationToken cancellationToken) =>
            Task.FromResult(trial.Number % 5 == 0
                ? Outcome.Failed(Markup)
                : Outcome.Of(Math.Cosh(trial.X[0] - 0.3) + Math.Cosh(trial.X[1] - 1.6)));
    }
}
