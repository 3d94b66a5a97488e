using Dfo.Blackboxes;

namespace Dfo.Tests.Blackboxes;

public sealed class LinesProtocolTests : ScriptFixture
{
    // Answers with the second coordinate; the first chooses a way to misbehave.
    private const string Worker = """
        echo $$ >>"$DFO_BASE_DIR/pids"
        while read -r how value; do
          case $how in
            1) echo "solver crashed" >&2; exit 7 ;;
            2) sleep 300 ;;
            3) echo nan ;;
            4) echo starting; sleep 0.1; echo 99 ;;
            5) printf 12; exit 1 ;;
            6) sleep 2 & exit 7 ;;
            *) yes log | head -n 50000 >&2; printf '%s\r\n' "$value" ;;
          esac
        done
        """;

    private static readonly ExternalProgramOptions Lines = new() { Protocol = Protocol.Lines };

    [TheoryNeeding(Need.Unix)]
    [InlineData(1, "exit code 7", 2)]
    [InlineData(2, "timed out", 2)]
    [InlineData(3, "the value is nan", 1)]
    [InlineData(4, "starting", 2)]
    [InlineData(5, "exit code 1", 2)]
    [InlineData(6, "exit code 7", 2)]
    public async Task One_evaluation_fails_and_the_next_gets_its_own_answer(int how, string reason, int processes)
    {
        await using (var program = Script(Worker, Lines with { Timeout = TimeSpan.FromSeconds(how == 2 ? 2 : 100) }))
        {
            Assert.Equal(1.0000001234567891, (await Ask(program, 0, 1.0000001234567891)).Value);
            Assert.Contains(reason, (await Ask(program, how, 0)).Failure);
            Assert.Equal(3, (await Ask(program, 0, 3)).Value);
        }

        Assert.Equal(processes, File.ReadAllLines(Folder.PathOf("pids")).Length);
        await Eventually.ProcessesEnd(Folder.PathOf("pids"));
    }

    [FactNeeding(Need.Unix)]
    public async Task Each_worker_has_one_process()
    {
        await using var program = Script(Worker, Lines);
        for (int round = 0; round < 2; round++)
        {
            var trials = Enumerable.Range(0, 3).Select(worker => new Trial(1, Phase.Poll, [0, worker], worker));
            var outcomes =
                await Task.WhenAll(trials.Select(trial => program.EvaluateAsync(trial, CancellationToken.None)));
            Assert.Equal([0.0, 1, 2], outcomes.Select(outcome => outcome.Value));
        }

        Assert.Equal(3, File.ReadAllLines(Folder.PathOf("pids")).Length);
    }

    [FactNeeding(Need.Unix)]
    public async Task With_a_pattern_other_lines_are_the_log()
    {
        await using var program = Script(
            "echo hello; while read -r x; do echo 1; echo \"f: $x\"; echo 2; done", Lines with { Pattern = "f: (.*)" });
        Assert.Equal(5, (await Ask(program, 5)).Value);
        Assert.Equal(6, (await Ask(program, 6)).Value);
    }

    [FactNeeding(Need.Unix)]
    public async Task A_surplus_line_is_never_taken_for_the_next_answer()
    {
        await using var program = Script("""while read -r x; do printf '%s\n99\n' "$x"; done""", Lines);
        foreach (double x in new[] { 1, 2, 3 }) Assert.Contains("more than one line", (await Ask(program, x)).Failure);
    }

    [TheoryNeeding(Need.Unix)]
    [InlineData("$x, 2")]
    [InlineData("""{\"b\": 2, \"a\": $x}""")]
    public async Task Several_outputs_come_on_one_line(string answer)
    {
        await using var program = Script(
            $"echo >>\"$DFO_BASE_DIR/starts\"; while read -r x; do [ $x = 0 ] && x=NaN; echo \"{answer}\"; done",
            Lines with { Outputs = ["a", "b"] });
        Assert.Equal(new[] { 1.0, 2 }, (await Ask(program, 1)).Outputs);
        Assert.Contains("a is nan", (await Ask(program, 0)).Failure);
        Assert.Equal(new[] { 3.0, 2 }, (await Ask(program, 3)).Outputs);
        Assert.Single(File.ReadAllLines(Folder.PathOf("starts")));
    }

    [FactNeeding(Need.Unix)]
    public async Task A_last_answer_needs_no_newline() =>
        Assert.Equal(8, (await Run("read -r x; printf 8", Lines, 1)).Value);
}
