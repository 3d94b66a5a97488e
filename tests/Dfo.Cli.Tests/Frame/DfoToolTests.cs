using Dfo.Cli.Output;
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
            Assert.Contains($"dfo {command}", help[1]);
            Assert.All(help[1].Split()
                .Where(word => word is ['-', '-', _, ..]), flag => Assert.Matches($" {flag}[ ,]", help[0]));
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
