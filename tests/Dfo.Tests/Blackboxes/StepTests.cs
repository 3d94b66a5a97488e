using Dfo.Blackboxes;

namespace Dfo.Tests.Blackboxes;

/// <summary>Commands of several steps and outputs from several files.</summary>
public sealed class StepTests : ScriptFixture
{
    [FactNeeding(Need.Unix)]
    public async Task Steps_share_a_folder_and_never_read_what_a_run_by_hand_left() =>
        await MeshAndSolve(Folder, new());

    [FactNeeding(Need.Unix)]
    public async Task The_first_failing_step_is_named_and_ends_the_evaluation()
    {
        await using var program = Steps(["true"], ["sh", "-c", "exit 4"], ["sh", "-c", "touch \"$DFO_BASE_DIR/ran\""]);
        Assert.StartsWith("step 2, sh -c 'exit 4', ended with exit code 4", (await Ask(program, 1)).Failure);
        Assert.False(File.Exists(Folder.PathOf("ran")));
    }

    [FactNeeding(Need.Unix)]
    public async Task An_earlier_steps_number_is_not_the_answer()
    {
        await using var program = Steps(["echo", "42"], ["true"]);
        Assert.Contains("there is no value", (await Ask(program, 1)).Failure);
    }

    [FactNeeding(Need.Unix)]
    public async Task The_log_of_a_program_that_names_its_output_is_not_the_answer()
    {
        await using var program = Script("""echo 17; grep -q 2 "$1" || echo gain = 5""", new() { Outputs = ["gain"] });
        Assert.Equal(5, (await Ask(program, 1)).Value);
        Assert.Contains("gain is missing", (await Ask(program, 2)).Failure);
    }

    [FactNeeding(Need.Unix)]
    public async Task A_step_may_run_what_an_earlier_one_built()
    {
        const string build = "printf '#!/bin/sh\\necho 6\\n' >$0; chmod +x $0";
        await using var program = Steps(["sh", "-c", build, "solver"], ["./solver"]);
        Assert.Equal(6, (await Ask(program, 1)).Value);
    }

    [FactNeeding(Need.Unix)]
    public async Task Neither_a_copied_file_nor_the_untouched_input_passes_for_output()
    {
        Directory.CreateDirectory(Folder.PathOf("case"));
        Folder.Write("case/out", "a = 99");
        var copying = new ExternalProgramOptions { Copy = ["case"], Outputs = [new("a") { File = "case/out" }] };
        Assert.Contains("did not write case/out", (await Run(":", copying)).Failure);
        Assert.Contains("did not write point.txt", (await Run(":", new() { OutputFile = "point.txt" }, 5)).Failure);
    }

    internal static async Task MeshAndSolve(ScratchFolder folder, ExternalProgramOptions options)
    {
        foreach (string stale in (string[])["mesh", "loads", "result"]) folder.Write(stale, "99\n");
        folder.Write("mesh.sh", """read -r x; echo "$x" >"$1"; echo "$x" >loads; printf 'nodes = 12'""");
        folder.Write("solve.sh", """echo "stress: $(cat "$1") MPa"; cat "$2" "$2" >result""");
        await using var program = ExternalProgram.OfSteps(
            [["sh", "mesh.sh", "mesh"], ["sh", "solve.sh", "mesh", "loads"]],
            options with
            {
                BaseDirectory = folder.Root,
                WorkDirectory = "work",
                StandardInput = true,
                Timeout = TimeSpan.FromMinutes(2),
                Outputs = ["nodes", "stress", new("loads") { File = "result", Take = Take.All }],
            });
        var outcomes = await Task.WhenAll(Ask(program, 1), Ask(program, 2));
        Assert.All(outcomes, outcome => Assert.Null(outcome.Failure));
        Assert.Equal([[12, 1, 1, 1], [12, 2, 2, 2]], outcomes.Select(outcome => outcome.Values));
        Assert.Equal(["nodes", "stress", "loads[]"], program.Outputs);
        Assert.Equal("99\n", File.ReadAllText(folder.PathOf("mesh")));
    }

    private ExternalProgram Steps(params string[][] steps) =>
        ExternalProgram.OfSteps(steps, new() { BaseDirectory = Folder.Root, WorkDirectory = "work" });
}
