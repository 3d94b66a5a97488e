using System.Globalization;

namespace Dfo.Cli.Tests.Commands;

/// <summary>Runs what problems/examples holds.</summary>
public sealed class ExampleTests
{
    [FactNeeding(Need.Ngspice)]
    public async Task The_filter_reaches_the_textbook_butterworth_capacitors()
    {
        var run = await ToolRun.Of("minimize", Example("filter"), "--json");
        Assert.Equal((0, "converged", 0), (run.ExitCode, run.Text("stop"), run.Number("failures")));
        Assert.InRange(run.Number("f"), 0, 1e-4);

        // With equal resistors a stage has C = 2Q/(ωR) and 1/(2QωR). Either stage may come first.
        double unit = 1 / (2 * Math.PI * 1000 * 10e3);
        var textbook = new[] { Math.PI / 8, 3 * Math.PI / 8 }.SelectMany(
            angle => new[] { unit / Math.Cos(angle), unit * Math.Cos(angle) });
        Assert.All(
            textbook.Order().Zip(run.Vector("x").Order()), pair => Assert.Equal(1, pair.Second / pair.First, 0.01));
    }

    [FactNeeding(Need.Unix)]
    public async Task No_throw_nearby_beats_the_projectiles_best()
    {
        var run = await ToolRun.Of("minimize", Example("projectile"), "--json");
        Assert.Equal((0, "converged"), (run.ExitCode, run.Text("stop")));
        double[] best = run.Vector("x");
        foreach (var (angle, mass) in new[] { (0.99, 1), (1.01, 1), (1, 0.99), (1.0, 1.01) })
        {
            string point = string.Create(CultureInfo.InvariantCulture, $"{best[0] * angle},{best[1] * mass}");
            var nearby = await ToolRun.Of("minimize", Example("projectile"), "--x0", point, "--budget", "1", "--json");
            Assert.InRange(run.Number("f") - nearby.Number("f"), 1e-6, 0.1);
        }
    }

    private static string Example(string name) =>
        Path.Combine(Repository.Root, "problems", "examples", name, name + ".toml");
}
