namespace Dfo.Tests.Blackboxes;

public sealed class WrappedProgramTests : ScriptFixture
{
    [FactNeeding(Need.Unix)]
    public async Task The_outputs_names_and_the_programs_identity_carry_over()
    {
        var options = new MinimizeOptions
        {
            Budget = 1,
            Constraints = ["area >= 4"],
            History = Folder.PathOf("run.csv"),
            Resume = true,
        };
        await using var program = Script("echo 3 5", new() { Outputs = ["cost", "area"] });
        await using var other = Script("echo 4 5", new() { Outputs = ["cost", "area"] });
        var result = await Minimizer.MinimizeAsync(new Wrapper(new Wrapper(program)), [1], options);
        Assert.Equal((3, 5), (result.Outputs["cost"], result.Outputs["area"]));
        var refusal = await Assert.ThrowsAsync<ArgumentException>(
            () => Minimizer.MinimizeAsync(new Wrapper(other), [1], options));
        Assert.Contains("different problem", refusal.Message);
    }

    [FactNeeding(Need.Unix)]
    public async Task A_wrapper_may_still_reduce_the_outputs_to_one_number()
    {
        await using var program = Script("echo 3 5", new() { Outputs = ["cost", "area"] });
        var sum = new Wrapper(program, outcome => Outcome.Of(outcome.Outputs.Sum()));
        Assert.Equal(8, (await Minimizer.MinimizeAsync(sum, [1], new() { Budget = 1 })).F);
    }
}
