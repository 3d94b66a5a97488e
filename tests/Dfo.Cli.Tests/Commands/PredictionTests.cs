namespace Dfo.Cli.Tests.Commands;

/// <summary>The expected numbers follow from the covariance that SciPy's curve_fit gives for these data.</summary>
public sealed class PredictionTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("dfo-predict-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [InlineData(true, 0.09189476, 0.03151797, 0.014545, 0.03179196)]
    [InlineData(false, 0.06692753, 0.02295474, 0.01059322, 0.02315428)]
    public async Task Errors_agree_with_SciPy(bool absolute, double ofA, double ofHalfLife, double at6, double at2)
    {
        string history = Path.Combine(folder, "run.csv");
        var run = await Fit(
            "a * exp(-k * t)", ["--history", history, .. absolute ? (string[])["--absolute-sigma"] : []]);
        Assert.Equal(1, run.Vector("errors")[0] / ofA, 1e-4);
        Assert.Equal(1, run.Json.GetProperty("definitionErrors").GetProperty("half").GetDouble() / ofHalfLife, 1e-4);
        Assert.Equal(0.2516885, run.Vector("predictions")[0], 1e-5);
        Assert.Equal(1, run.Vector("predictionErrors")[0] / at6, 1e-4);
        if (absolute) Assert.Equal((1.5913, ""), (Math.Round(run.Number("chiSquared"), 4), run.Error));
        await ToolRun.Of("report", history);
        Assert.Contains("two standard errors", File.ReadAllText(Path.ChangeExtension(history, "html")));

        var program = Minimizer.Fit(
            x => [.. Enumerable.Range(0, 5).Select(t => x[0] * Math.Exp(-x[1] * t))], [1, 1],
            new()
            {
                Measured = [5.1, 3, 1.9, 1.1, 0.7],
                Sigma = [0.1, 0.1, 0.05, 0.05, 0.05],
                AbsoluteSigma =
                absolute
            },
            new() { Logarithmic = [true, false], Definitions = [new("third", "prediction[3]")] }).Fit!;
        Assert.Equal(1, program.DefinitionErrors["third"] / at2, 1e-4);
        Assert.Equal(1, program.Band![2] * 0.05 / at2, 1e-4);
    }

    [Fact]
    public async Task A_wrong_model_is_said_not_to_fit() =>
        Assert.Contains("does not fit", (await Fit("a - k * t", "--absolute-sigma")).Error);

    [Fact]
    public async Task An_undetermined_definition_has_no_error()
    {
        var run = await Fit("a * k * exp(-0.5 * t)");
        Assert.Null(run.Json.GetProperty("definitionErrors").GetProperty("half").GetString());
    }

    [Fact]
    public async Task Rows_that_would_change_the_model_are_refused() =>
        (await Fit("a - k * (t - mean(t))")).AssertRefused("a mean");

    private Task<ToolRun> Fit(string model, params string[] more)
    {
        string data = Path.Combine(folder, "data.csv"), later = Path.Combine(folder, "later.csv");
        File.WriteAllText(data, "t,y,dy\n0,5.1,0.1\n1,3,0.1\n2,1.9,0.05\n3,1.1,0.05\n4,0.7,0.05\n");
        File.WriteAllText(later, "t\n6\n");
        return ToolRun.Of(
        [
            "fit", "--names", "a,k", "--x0", "1,1", "--data", data, "--measured", "y", "--sigma", "dy", "--json",
            "--model", model, "--define", "half=log(2) / k", "--predict", later, .. more,
        ]);
    }
}
