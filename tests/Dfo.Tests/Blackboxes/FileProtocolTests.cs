using System.Diagnostics;
using System.Globalization;
using System.Text;
using Dfo.Blackboxes;
using Dfo.Blackboxes.Outputs;
using Dfo.Blackboxes.Processes;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dfo.Tests.Blackboxes;

public sealed class FileProtocolTests : ScriptFixture
{
    [TheoryNeeding(Need.Unix)]
    [InlineData(@"1.5D-02\n", 0.015)]
    [InlineData(@"2.5d+3\r\n", 2500)]
    [InlineData("0.25-120", 2.5e-121)]
    [InlineData(@"step 7\r\n  +1.5E+00\r\n\r\n", 1.5)]
    [InlineData(@"10%%\r100%%\r4", 4)]
    public async Task Reads_the_last_line(string output, double value) =>
        Assert.Equal(value, (await Run($"printf '{output}'")).Value);

    [TheoryNeeding(Need.Unix)]
    [InlineData("2,25", 0)]
    [InlineData("********", 0)]
    [InlineData("1.0 2.0", 0)]
    [InlineData("2024-01", 0)]
    [InlineData("nan", 0)]
    [InlineData("-inf", 0)]
    [InlineData("", 0)]
    [InlineData("1.5", 3)]
    public async Task Never_takes_a_wrong_number(string output, int code)
    {
        Folder.Write("sim.sh", $"echo '{output}'; exit {code}");
        await using var program = Command(["sh", "sim.sh"]);
        string failure = (await Ask(program, 1)).Failure;
        Assert.StartsWith($"sh sim.sh ended with exit code {code}", failure);
        Assert.EndsWith(output.Length > 0 ? $"output: {output}" : "no output", failure);
    }

    [FactNeeding(Need.Unix)]
    public async Task Reads_past_megabytes_of_log_on_both_streams() =>
        Assert.Equal(7, (await Run("yes log | head -c 2000000 >&2; yes 12 | head -n 700000; echo 7")).Value);

    [FactNeeding(Need.Unix)]
    public async Task A_pattern_takes_its_last_match_however_much_follows()
    {
        var options = new ExternalProgramOptions { Pattern = @"^cost = (\S+)$" };
        Assert.Equal(2, (await Run(@"printf 'cost = 1\r\ncost = 2\r\n'; yes log | head -n 500000", options)).Value);
        Assert.Contains("nothing matches", (await Run("echo 5", options)).Failure);
    }

    [Theory]
    [InlineData("1")]
    [InlineData("noise\n")]
    public void Endless_output_takes_bounded_memory_and_is_no_number(string piece)
    {
        var reader = new OutputReader(OutputRules.Plan(new(), file => file, NullLogger.Instance));
        var tail = new OutputTail(reader.Add);
        string block = string.Concat(Enumerable.Repeat(piece, 4096));
        for (int written = 0; written < 4_000_000; written += block.Length) tail.Add(block);
        Assert.InRange(tail.Text.Length, 1, 600_000);
        reader.Finish("", _ => false);
        Assert.Contains("not one number", reader.Fault);
    }

    [FactNeeding(Need.Unix)]
    public async Task A_timeout_ends_the_whole_tree_and_the_next_evaluation_runs()
    {
        const string script = """
            [ "$(cat "$1")" = 2 ] && echo 2 && exit
            pids=$DFO_BASE_DIR/pids
            sleep 300 & echo $! >>"$pids"
            [ "$(uname)" = Linux ] && (sleep 300 & echo $! >>"$pids")
            echo $$ >>"$pids"
            while :; do echo endless; sleep 0.01; done
            """;
        await using var program = Script(script, new() { Timeout = TimeSpan.FromSeconds(2) });
        Assert.Contains("timed out after 2 s", (await Ask(program, 1)).Failure);
        await Eventually.ProcessesEnd(Folder.PathOf("pids"));
        Assert.Equal(2, (await Ask(program, 2)).Value);
    }

    [FactNeeding(Need.Unix)]
    public async Task Does_not_wait_for_a_background_process_that_holds_the_pipe()
    {
        Assert.Equal(4, (await Run("""sleep 120 & echo $! >"$DFO_BASE_DIR/pid"; echo 4""")).Value);
        using var background =
            Process.GetProcessById(int.Parse(File.ReadAllText(Folder.PathOf("pid")), CultureInfo.InvariantCulture));
        Assert.False(background.HasExited);
        background.Kill();
    }

    [FactNeeding(Need.Unix)]
    public async Task Disposing_ends_what_still_runs_and_leaves_no_files()
    {
        var program = Script("""echo $$ >"$DFO_BASE_DIR/pids"; sleep 300""");
        var evaluation = Ask(program, 1);
        await Eventually.HasLines(Folder.PathOf("pids"), 1);
        await program.DisposeAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => evaluation);
        await Eventually.ProcessesEnd(Folder.PathOf("pids"));
        Assert.Empty(Directory.GetFileSystemEntries(Folder.PathOf("work")));
    }

    [FactNeeding(Need.Unix)]
    public async Task Relative_commands_and_arguments_mean_what_they_did_in_the_base_folder()
    {
        Folder.Write("my data.txt", "6\n");
        Executable("sim", "#!/bin/sh\ncat \"${1#--data=}\"\n");
        foreach (string[] command in new[] { ["./sim", "my data.txt"], ["sim", "--data=my data.txt"],
            new[] { "sh", "sim", "./my data.txt" } })
        {
            await using var program = Command(command);
            Assert.Equal(6, (await Ask(program, 1)).Value);
        }

        Assert.Equal(6, (await Run("cat 'my data.txt'", new() { InPlace = true })).Value);
        Assert.Equal(6, (await Run("cat 'my data.txt'; rm 'my data.txt'", new() { Copy = ["my data.txt"] })).Value);
        Assert.True(File.Exists(Folder.PathOf("my data.txt")));
    }

    [FactNeeding(Need.Unix)]
    public async Task A_program_that_cannot_run_is_not_the_points_failure()
    {
        Assert.Contains(
            $"looked at {Folder.PathOf("gone")}", Assert.Throws<ArgumentException>(() => Command(["./gone"])).Message);
        Assert.Contains("PATH", Assert.Throws<ArgumentException>(() => Command(["no-such-simulator"])).Message);
        Folder.Write("plain", "");
        Assert.Contains("chmod", Assert.Throws<ArgumentException>(() => Command(["./plain"])).Message);
        Executable("dos", "#!/bin/sh\r\necho 1\r\n");
        await using var program = Command(["./dos"]);
        Assert.True((await Ask(program, 1)).EndsRun);
    }

    [FactNeeding(Need.Unix)]
    public async Task Arguments_reach_the_program_untouched()
    {
        const string awkward = "a b; $(echo c) 'd' \"e\" * \\";
        await using var program = Command(["sh", "-c", """printf %s "$0" >"$DFO_BASE_DIR/seen"; echo 1""", awkward]);
        await Ask(program, 1);
        Assert.Equal(awkward, File.ReadAllText(Folder.PathOf("seen")));
    }

    [FactNeeding(Need.Unix)]
    public async Task A_point_survives_both_kinds_of_file_bit_for_bit_in_any_locale()
    {
        const double x = 1.0000001234567891;
        CultureInfo.CurrentCulture =
            new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." } };
        Folder.Write("in.txt", "{{ x1 }}");
        Assert.Equal(x, (await Run("cat \"$1\"", null, x)).Value);
        Assert.Equal(x, (await Run("cat in.txt", new() { Template = "in.txt" }, x)).Value);
    }

    [TheoryNeeding(Need.Unix)]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("latin1")]
    public async Task A_template_keeps_everything_but_its_placeholders(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] Bytes(string text) => [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];
        File.WriteAllBytes(Folder.PathOf("in.cir.template"), Bytes("µ {{Rµ}} {{{C}}} {{1,2}}\r\n"));
        await Run("""cp in.cir "$DFO_BASE_DIR/seen"; echo 1""",
            new() { Template = "in.cir.template", Names = ["C", "Rµ"] }, 4.7e-9, 2200);
        Assert.Equal(Bytes("µ 2200 {4.7e-09} {{1,2}}\r\n"), File.ReadAllBytes(Folder.PathOf("seen")));
    }

    [FactNeeding(Need.Unix)]
    public void A_mistyped_placeholder_is_refused_with_its_line()
    {
        Folder.Write("in", "{{width}}\n{{hieght}}\n");
        string message = Assert.Throws<ArgumentException>(
            () => Script("", new() { Template = "in", Names = ["width", "height"] })).Message;
        Assert.Contains("line 2", message);
        Assert.Contains("Did you mean height?", message);
    }

    [FactNeeding(Need.Unix)]
    public async Task Parallel_evaluations_write_their_own_output_files()
    {
        Folder.Write("out.txt", "99");
        await using var program = Script("cp \"$1\" out.txt; sleep 0.1; echo done", new() { OutputFile = "out.txt" });
        var outcomes = await Task.WhenAll(Enumerable.Range(1, 4).Select(i => Ask(program, i)));
        Assert.Equal([1.0, 2, 3, 4], outcomes.Select(outcome => outcome.Value));
        Assert.Contains("did not write out.txt",
            (await Run("echo 1", new() { OutputFile = "out.txt", Copy = ["out.txt"] })).Failure);
    }

    [TheoryNeeding(Need.Unix)]
    [InlineData(false, 1)]
    [InlineData(true, 2)]
    public async Task Retries_start_afresh_and_failed_tries_are_kept(bool keepAll, int kept)
    {
        const string script = """
            [ -e stale ] && exit 9
            touch stale
            mkdir "$DFO_BASE_DIR/tried" 2>/dev/null && echo "no licence" >&2 && exit 1
            echo 5
            """;
        await using var program = Script(script, new() { Retries = 1, KeepFiles = keepAll });
        Assert.Equal(5, (await Ask(program, 1)).Value);
        Assert.Equal(kept, Directory.GetDirectories(program.KeptDirectory).Length);
        Assert.Equal("no licence\n", File.ReadAllText(Path.Combine(program.KeptDirectory, "1", "dfo.stderr")));
    }

    [FactNeeding(Need.Unix)]
    public async Task A_failures_reason_is_the_same_in_every_run() =>
        Assert.Equal((await Run("echo \"cannot use $1\" >&2; exit 1")).Failure,
            (await Run("echo \"cannot use $1\" >&2; exit 1")).Failure);
}
