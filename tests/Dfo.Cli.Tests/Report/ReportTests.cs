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

    [FactNeeding(Need.Chromium)]
    public async Task A_design_leads_with_its_prices_and_in_progress_with_its_best_feasible_point()
    {
        string during = null;
        Minimizer.MinimizeOutputs(x => [x[0] + x[1], x[0] * x[1]], [3, 3], new()
        {
            History = History,
            Names = ["w", "h"],
            Outputs = ["mass", "area"],
            Constraints = ["area >= 4"],
            Lower = [2.5, 0],
            Progress = progress =>
                during ??= progress.Latest.Violation > 0.01 ? $"{progress.F:g6}|{Task.Run(ReportAsync).Result}" : null,
        });
        Assert.Contains($"So far: mass = {during.Split('|')[0]},", during);
        Assert.Contains("area &gt;= 4", during);
        await ReportAsync();
        string document = await OpenAsync(plots: 5);
        Assert.Matches(
            "(?s)mass = 4.1, down 32% from 6.*lower bound: loosening it by 1 saves 0.36.*area by 1 saves 0.4<",
            document);
        Assert.Contains("What matters most", document);
    }

    [Fact]
    public async Task A_fit_shows_its_errors_data_and_residuals()
    {
        await ToolRun.Of("init", "--fit", folder.PathOf("p.toml"));
        await ToolRun.Of("fit", folder.PathOf("p.toml"), "--history", History);
        Assert.Matches(
            """(?s)21.07 &#177; 0.29.*row 2, time = 5.*<figure id="fit">.*against time.*<figure id="residuals">""",
            await ReportAsync());
    }

    [FactNeeding(Need.Unix)]
    public async Task A_programs_grid_has_the_title_of_its_column()
    {
        await ToolRun.Of("fit", "--x0", "1", "--data", folder.Write("data.csv", "t,y\n1,2\n2,3\n"), "--measured", "y",
            "--along", "t", "--budget", "1", "--history", History, "--", "sh", "-c", "echo 0 0; echo 3 3");
        Assert.Contains("row 1, t = 1", await ReportAsync());
    }

    [Fact]
    public async Task Several_starts_show_their_minima()
    {
        Minimizer.MinimizeFormulas([1, 1], new()
        {
            History = History,
            Objective = "(x1^2 - 1)^2 + 0.1 * x1 + x2^2",
            Lower = [-2, -2],
            Upper = [2, 2],
            Starts = 6,
        });
        Assert.Matches("""(?s)<table id="minima">.*x1 = -1.01.*x1 = 0.98.*<figure id="map">""", await ReportAsync());
    }

    [Theory]
    [InlineData("", "No evaluation has been recorded")]
    [InlineData("1,start,ok,0,0,\n", "f = 0, as at the start")]
    [InlineData("1,start,failed,,1,no licence\n", "no licence")]
    [InlineData("1,start,ok,1.7e308,-1.7e308,\n2,poll,ok,-1.7e308,1.7e308,\n", "f = -1.7e+308, down")]
    [InlineData("1,start,ok,1,1e-320,\n2,poll,ok,0.9999999999999999,2e-320,\n", "f = 1, down")]
    [InlineData("1,start,ok,5,1,\n3,poll,ok,4,2,\n4,poll,ok,3", "f = 4, down 20% from 5")]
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
        Minimizer.Minimize(x => 7 - x[0] * x[0], [1], new() { History = History, Maximize = true });
        Assert.Contains("curves upward", await ReportAsync());
        File.Delete(History + ".dfo.json");
        Assert.Equal(0, (await ToolRun.Of("report", History, "--maximize")).ExitCode);
        Assert.Contains("f = 7, up 17% from 6", File.ReadAllText(Page));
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
                ? Outcome.Failed($"{Markup} at {trial.X[0]}")
                : Outcome.Of(Math.Cosh(trial.X[0] - 0.3) + Math.Cosh(trial.X[1] - 1.6)));
    }
}
