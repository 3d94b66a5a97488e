using Dfo.Blackboxes.Slurm;
using Dfo.Cli.Output;
using Dfo.Running;
using Microsoft.Extensions.Logging;

namespace Dfo.Cli.Tests.Frame;

public sealed class DfoToolTests
{
    [Fact]
    public async Task Every_command_has_help_whose_examples_use_its_flags()
    {
        string overview = (await ToolRun.Of()).Out;
        string[] commands = [.. overview.Split("Examples:")[1].Split('\n').Where(line => line.Trim().Length > 0)
            .Select(line => line.Trim().Split(' ')[1])];
        Assert.Superset(new HashSet<string> { "minimize", "check", "problems" }, commands.ToHashSet());
        foreach (string command in commands)
        {
            string[] help = (await ToolRun.Of(command, "--help")).Out.Split("Examples:");
            string[] rest = help[1].ReplaceLineEndings("\n").Split("\n\n", 2);
            Assert.Contains($"Usage:{Environment.NewLine}  dfo {command}", help[0]);
            Assert.Contains($"dfo {command}", rest[0]);
            Assert.All(rest[0].Split()
                .Where(word => word is ['-', '-', _, ..]), flag => Assert.Matches($"\n  {flag}[ ,\n]", rest[1]));
        }
    }

    [Fact]
    public async Task A_mistyped_command_gets_a_suggestion() =>
        (await ToolRun.Of("minimise")).AssertRefused("Did you mean minimize?");

    [Fact]
    public async Task Problems_lists_names_that_the_other_commands_take()
    {
        var first = (await ToolRun.Of("problems", "classics", "--json")).Json.GetProperty("problems")[0];
        string name = first.GetProperty("name").GetString();
        Assert.Contains(name, (await ToolRun.Of("problems")).Out);
        var run = await ToolRun.Of("minimize", "--problem", name, "--json");
        Assert.Equal(first.GetProperty("minimum").GetDouble(), run.Number("f"), 1e-6);
    }

    [Fact]
    public async Task The_help_for_minimize_shows_how_to_name_a_program_and_groups_its_flags() => Assert.Matches(
        "(?s)Usage:.*-- COMMAND.*Examples:.*What is wanted:.*--constraint.*When to stop:.*--budget",
        (await ToolRun.Of("minimize", "--help")).Out);

    [Fact]
    public async Task A_log_gets_plain_lines_with_the_best_design_by_name()
    {
        using var text = new StringWriter();
        var log = TextWriter.Synchronized(text);
        var options = new MinimizeOptions { Names = ["w"], Objective = "w", Constraints = ["w^2 <= 1"], Budget = 1 };
        var status = new RunStatus(options, "mass");
        using (var display = new RunDisplay(log, LogLevel.Warning, live: false, pace: TimeSpan.FromMilliseconds(20)))
        {
            Minimizer.MinimizeFormulas(
                [3], options with { Progress = progress => display.Show(status.After(progress)) });
            await Eventually.True(() => { lock (log) return text.ToString().Contains("best"); }, "progress is logged");
            await Task.Delay(100);
        }

        Assert.Matches(
            @"1/1 evaluations, [\d.]+ m?s each, at most 0 ms more; best mass = 3, not yet feasible, at w=3\s+$",
            text.ToString());
        Assert.Single(text.ToString().Split('\n'), line => line.Contains("best"));
        Assert.DoesNotContain("\e", text.ToString(), StringComparison.Ordinal);
    }

    [FactNeeding(Need.Linux)]
    public async Task A_result_is_wrapped_to_a_narrow_terminal()
    {
        using var folder = new ScratchFolder();
        using var tool = new ToolProcess(folder.Root, ["minimize", "--problem", "rosenbrock", "--quiet"],
            """export TERM=dumb; set -- script -qec "stty cols 60 rows 24; $(printf "'%s' " "$@")" /dev/null""");
        string[] lines = (await tool.EndAsync()).Out.Split('\n', StringSplitOptions.TrimEntries);
        Assert.InRange(lines.Max(line => line.Length), 50, 59);
    }

    [Fact]
    public void Many_failures_do_not_hide_why_a_cluster_takes_no_jobs()
    {
        using var log = new StringWriter();
        using var display = new RunDisplay(log, LogLevel.Warning, live: false);
        for (int number = 1; number <= 50; number++) display.Failed(number, "no mesh");
        display.SlurmNotReady("the partition is drained");
        Assert.DoesNotContain("Evaluation 11", log.ToString());
        Assert.Contains("the partition is drained", log.ToString());
    }

    [Fact]
    public async Task Progress_is_erased_and_a_flood_of_warnings_is_cut_short()
    {
        using var text = new StringWriter();
        var screen = TextWriter.Synchronized(text);
        using (var display = new RunDisplay(screen, LogLevel.Warning, live: true))
        {
            for (int i = 0; i < 50; i++) display.Log(LogLevel.Warning, default, "bad \e[2J", null, (state, _) => state);
            var drawn = new TaskCompletionSource();
            display.Show(() => drawn.TrySetResult() ? "7 done" : "");
            await drawn.Task.WaitAsync(TimeSpan.FromMinutes(1));
        }

        Assert.Equal(11, text.ToString().Count(character => character == '\n'));
        Assert.DoesNotContain("\e[2J", text.ToString(), StringComparison.Ordinal);
        Assert.Contains("7 done", text.ToString());
        Assert.EndsWith("\r\e[K", text.ToString(), StringComparison.Ordinal);
    }
}
