using MathNet.Numerics.Distributions;

namespace Dfo.Cli.Tests.Commands;

/// <summary>Yields whose true values are known in closed form.</summary>
public sealed class YieldTests : IDisposable
{
    private static readonly string[] Product =
    [
        "--names", "a,b", "--x0", "3,3", "--lower", "0.1", "--objective", "a + b", "--constraint", "a * b >= 4",
        "--varies", "a=10%", "--json",
    ];

    private readonly string folder = Directory.CreateTempSubdirectory("dfo-yield-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void ModelsGiveTheYieldAndTheSharesInFewRuns()
    {
        var found = YieldAnalysis.Estimate(x => [Math.Exp(x[0] + x[1])], [0, 0, 1], new()
        {
            Variables =
                [Variable.Real("a", 0, 0) with { Varies = "sigma:0.3" }, Variable.Integer("b"), Variable.Real("c")],
            Varies = new Dictionary<string, Variation> { ["b"] = "sigma:0.4" },
            Outputs = ["y"],
            Constraints = ["y <= 2"],
        });
        Assert.InRange(found.Evaluations, 1, 30);
        Assert.InRange(found.Error, 0, 0.01);
        Assert.Equal(Normal.CDF(0, 0.5, Math.Log(2)), found.Yield, found.Error);
        Assert.Equal(Math.Exp(0.125), found.Outputs[0].Mean, 0.01);
        Assert.Equal((Math.Exp(0.16) - 1) / (Math.Exp(0.25) - 1), found.Outputs[0].Shares["b"], 0.02);
        Assert.Equal(Normal.CDF(0, double.Hypot(0.3, 0.2), Math.Log(2)), found.YieldIfHalved["b"], 0.005);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(1)]
    public void FailuresAndFlagsAreCountedAmongPlainSamples(double bad)
    {
        var found = YieldAnalysis.Estimate(x => [x[0] > 0.6 ? bad : 0], [0], new()
        {
            Variables = [Variable.Real("a") with { Varies = "1" }],
            Outputs = ["y"],
            Constraints = ["y <= 0"],
            Workers = 3,
        });
        Assert.True(found.IsSampled);
        Assert.InRange(found.Error, 0, 0.05);
        Assert.Equal(0.8, found.Yield, found.Error);
    }

    [Fact]
    public void AnInterruptedDesignResumesToTheSameResult()
    {
        int calls = 0;
        MinimizeOptions options = new()
        {
            Variables = [Variable.Real("a", 0.1, 9) with { Varies = "10%" }, Variable.Integer("n", 1, 9)],
            Outputs = ["y"],
            Objective = "a + n",
            Constraints = ["y >= 4"],
            Yield = 0.95,
            Workers = 2,
        };
        var whole = Run(options);
        Assert.Equal(2, whole.X[1]);
        Assert.InRange((1.1 - (2 / whole.X[0])) / 0.2, 0.948, 0.97);

        (options, calls) = (options with { History = Path.Combine(folder, "run.csv") }, 0);
        var cut = Run(options with { Budget = whole.History.First(row => row.Phase == Phase.Yield).Number });
        Assert.Equal((StopReason.Budget, false), (cut.Stop, cut.Feasible));
        Assert.Equal(whole.X, Run(options with { Resume = true }).X);
        Assert.Equal(whole.Evaluations, calls);

        MinimizeResult Run(MinimizeOptions given) => Minimizer.MinimizeOutputs(
            x => [x[0] * x[1] * Math.Sign(Interlocked.Increment(ref calls))], [3, 3], given);
    }

    [Fact]
    public async Task HalfOfThePartsFailAtAnOptimumAndTheReportShowsIt()
    {
        string run = Path.Combine(folder, "run.csv"), parts = Path.Combine(folder, "parts.csv");
        Assert.Contains("'dfo yield'", (await ToolRun.Of(["minimize", .. Product[..^1], "--history", run])).Out);
        var found = await ToolRun.Of(["yield", .. Product, "--at", run, "--history", parts]);
        Assert.Equal(0.5, found.Number("yield"), 0.005);
        Assert.Equal(found.Number("yield"), found.Json.GetProperty("constraints")[0].GetProperty("yield").GetDouble());

        string page = Path.Combine(folder, "parts.html");
        Assert.Equal(0, (await ToolRun.Of("report", parts, "--output", page)).ExitCode);
        Assert.Contains("the dashes mark the limit", File.ReadAllText(page));
    }

    [Fact]
    public async Task ADesignForAYieldStatesItsCost()
    {
        var found = await ToolRun.Of(["minimize", .. Product, "--yield", "0.99"]);
        Assert.InRange((1.1 - (4 / found.Vector("x").Aggregate((a, b) => a * b))) / 0.2, 0.989, 0.995);
        Assert.Equal((4 / Math.Sqrt(0.902)) - 4, found.Number("yieldCost"), 0.01);
    }

    [Fact]
    public async Task AYieldThatNoDesignHasIsAFailure()
    {
        var found = await ToolRun.Of(["minimize", .. Product, "--yield", "0.99", "--constraint", "a * b <= 4.4"]);
        Assert.Equal((1, "infeasible"), (found.ExitCode, found.Text("stop")));
        Assert.InRange(found.Number("yield"), 0.4, 0.51);
    }

    [Theory]
    [InlineData("--yield", "99", "such as 0.99")]
    [InlineData("--varies", "b=-5%", "no tolerance")]
    [InlineData("--varies", "c=5%", "not a variable")]
    [InlineData("--constraint", "a^2 == 5", "two limits")]
    [InlineData("--target", "1", "a target")]
    public async Task BadInputIsRefusedByName(string flag, string value, string cause) =>
        (await ToolRun.Of(
            ["minimize", .. Product, flag, value, .. flag == "--yield" ? [] : (string[])["--yield", "0.9"]]))
            .AssertRefused(cause);
}
