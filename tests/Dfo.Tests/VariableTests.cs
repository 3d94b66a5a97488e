namespace Dfo.Tests;

public sealed class VariableTests
{
    [Fact]
    public void OneListGivesTheRunOfTheParallelLists()
    {
        var listed = Minimizer.Minimize(Cost, [2, 8, 10], new()
        {
            Variables =
            [
                Variable.Real("wire", 0.5, 5) with { Scale = 0.1, Resolution = 1e-4 },
                Variable.Integer("turns", 3, 15),
                Variable.Discrete("r", AllowedValues.Series("E12"), 1, 100) with { Logarithmic = true },
            ],
            Constraints = ["wire + turns <= 12"],
        });
        var parallel = Minimizer.Minimize(Cost, [2, 8, 10], new()
        {
            Names = ["wire", "turns", "r"],
            Lower = [0.5, 3, 1],
            Upper = [5, 15, 100],
            Scale = [0.1, double.NaN, double.NaN],
            Resolution = [1e-4, double.NaN, double.NaN],
            Logarithmic = [false, false, true],
            Allowed = [null, AllowedValues.Integers, AllowedValues.Series("E12")],
            Constraints = ["wire + turns <= 12"],
        });

        Assert.Equal(parallel.History.Select(row => row.X), listed.History.Select(row => row.X));
        Assert.Equal([6, 47], listed.X.Skip(1));

        static double Cost(double[] x) =>
            Math.Pow(x[0] - 1, 2) + Math.Pow(x[1] - 6.2, 2) + Math.Pow(Math.Log(x[2] / 45), 2);
    }

    [Fact]
    public void MixingTheFormsOrMiscountingIsRefused()
    {
        var options = new MinimizeOptions { Variables = [Variable.Real("a")] };
        Assert.Contains("Lower and Scale", Refusal([1], options with { Lower = [0], Scale = [1] }));
        Assert.Contains("2 values for 1 variables", Refusal([1, 2], options));

        static string Refusal(double[] start, MinimizeOptions options) =>
            Assert.Throws<ArgumentException>(() => Minimizer.Minimize(x => x[0], start, options)).Message;
    }

    [Fact]
    public void TheResultPricesBoundsAndRanksVariables()
    {
        var result = Minimizer.Minimize(
            x => (3 * x[0]) + Math.Pow(x[1] - 1, 2), [2, 2],
            new() { Variables = [Variable.Real("a", lower: 1), Variable.Real("b")] });

        Assert.Equal(3, result.BoundPrices[0], 1e-3);
        Assert.True(Math.Abs(result.Effects[0]) > Math.Abs(result.Effects[1]));
    }

    [Fact]
    public void AUsersTrialKeepsItsOwnCopyOfThePoint()
    {
        double[] x = [1, 2];
        var trial = new Trial(x, number: 7, worker: 2);
        x[0] = 5;

        Assert.Equal((7, 2, 1.0), (trial.Number, trial.Worker, trial.X[0]));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Trial(x, number: 0));
    }
}
