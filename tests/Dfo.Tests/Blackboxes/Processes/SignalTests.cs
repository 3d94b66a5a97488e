namespace Dfo.Tests.Blackboxes.Processes;

public sealed class SignalTests : ScriptFixture
{
    [FactNeeding(Need.Unix)]
    public async Task A_timeout_asks_first_then_kills_and_takes_no_parting_value()
    {
        const string script = """
            sh -c 'trap "" TERM; echo $$ >"$DFO_BASE_DIR/pids"; while :; do sleep 1; done' &
            trap 'sleep 0.2; touch "$DFO_BASE_DIR/returned"; echo 99; exit 0' TERM
            wait
            """;
        Assert.Contains("timed out", (await Run(script, new() { Timeout = TimeSpan.FromSeconds(1.5) })).Failure);
        Assert.True(File.Exists(Folder.PathOf("returned")));
        await Eventually.ProcessesEnd(Folder.PathOf("pids"));
    }

    [FactNeeding(Need.Unix)]
    public async Task A_writer_to_a_closed_pipe_dies_of_the_signal() =>
        Assert.Equal(128 + 13, (await Run("{ yes; echo $? >code; } | head -n 1; cat code")).Value);

    [FactNeeding(Need.Unix)]
    public async Task An_input_that_the_program_never_reads_does_no_harm()
    {
        Folder.Write("in", "{{x1}}" + new string(' ', 1 << 20));
        Assert.Equal(3, (await Run("echo 3", new() { Template = "in", StandardInput = true }, 1)).Value);
    }
}
