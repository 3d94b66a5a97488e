using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using MathNet.Numerics.LinearAlgebra;

namespace Dfo.Cli.Tests.Commands;

/// <summary>Runs the examples on the real simulators, and checks each optimum without Dfo.</summary>
public sealed class SimulatorExampleTests
{
    [FactNeeding(Need.Nec2c)]
    public async Task No_antenna_on_a_coarse_or_a_fine_grid_has_more_gain()
    {
        var run = await Solve("minimize", "antenna");
        var (gain, resistance, reactance) = Antennas([run.Vector("x")])[0];
        Assert.Equal(run.Number("f"), gain);
        Assert.True(resistance >= 39.99 && Math.Abs(reactance) <= 10.01);

        double[][] grid =
        [
            .. Grid([0.98, 0.9, 0.8, 0.25], [1.15, 1.05, 0.96, 0.7]),
            .. Grid([0.98, 0.93, 0.9, 0.57], [1, 0.94, 0.91, 0.61]),
        ];
        double best = Antennas(grid).Where(a => a.Resistance >= 40 && Math.Abs(a.Reactance) <= 10).Max(a => a.Gain);
        Assert.InRange(gain, best - 0.015, best + 0.05);
        AssertCost(run, runsPerVariable: 40);
    }

    [FactNeeding(Need.Calculix)]
    public async Task The_beam_has_the_heights_of_beam_theory()
    {
        var run = await Solve("minimize", "beam");

        // Stress sizes the tip. The steps, of length l, deflect it by 4Pl³/(Eb) times 19, 7 and 1 over their heights
        // cubed, so the other two share the rest of the deflection as the fourth roots of those weights.
        double tip = Math.Sqrt(6 * 1000 * 300 / (20 * 120.0)), compliance = 4 * 1000 * Math.Pow(300, 3) / (210e3 * 20);
        double root = Math.Pow(19, 0.25), middle = Math.Pow(7, 0.25);
        double size = Math.Cbrt((root + middle) / (7 / compliance - Math.Pow(tip, -3)));
        double[] theory = [size * root, size * middle, tip];

        // The model is 3% stiffer than theory, since its joints hinder the lateral contraction. With a Poisson's ratio
        // of 0 the heights agree to 0.1%.
        double[] x = run.Vector("x");
        Assert.All(theory.Zip(x), pair => Assert.Equal(1, pair.Second / pair.First, 0.015));
        Assert.Equal(1, x[2] / tip, 0.001);
        Assert.Equal(root / middle, x[0] / x[1], 0.01);
        Assert.Equal(1, run.Number("f") / (7.85e-6 * 20 * 300 * theory.Sum()), 0.01);
        AssertCost(run, runsPerVariable: 15);
    }

    [FactNeeding(Need.Calculix)]
    public async Task The_beams_front_is_that_of_beam_theory()
    {
        string file = Path.Combine(Path.GetDirectoryName(Example("beam", ".toml")), "front.toml");
        var run = await ToolRun.Of("minimize", file, "--json");

        // Between the limits, the best heights go as the fourth roots of 19, 7 and 1, so deflection × mass³ is
        // constant. The model is 3% stiffer than theory.
        double roots = Math.Pow(19, 0.25) + Math.Pow(7, 0.25) + 1, compliance = 4e3 * Math.Pow(300, 3) / (210e3 * 20);
        double product = compliance * Math.Pow(roots, 4) * Math.Pow(7.85e-6 * 20 * 300, 3);
        double[][] middle = [.. run.Json.GetProperty("front").EnumerateArray()
            .Select(design => design.GetProperty("objectives"))
            .Select(f => new[] { f[0].GetDouble(), f[1].GetDouble() })
            .Where(f => f[0] is > 6.2 and < 9.5)];
        Assert.True(middle.Length >= 5);
        Assert.InRange(middle.Select(f => f[1] * Math.Pow(f[0], 3) / product).Order()
            .ElementAt(middle.Length / 2), 0.95, 1);
        double deflection = run.Json.GetProperty("outputs").GetProperty("deflection").GetDouble();
        Assert.Equal(1, run.Vector("exchange")[0] * 3 * deflection / run.Number("f"), 0.02);
        AssertCost(run, runsPerVariable: 35);
    }

    [FactNeeding(Need.Ngspice)]
    public async Task The_diode_has_the_values_and_errors_of_a_fit_to_its_equation()
    {
        var run = await Solve("fit", "diode");
        double[][] rows =
            [.. File.ReadLines(Example("diode", ".csv")).Skip(1).Select(line => Numbers(line.Split(',')))];
        Vector<double> Residuals(Vector<double> logs) => CreateVector.DenseOfEnumerable(
            rows.Select(row => (Current(row[0], logs.PointwiseExp()) - row[1]) / row[2]));

        // Gauss–Newton in the logarithms, from the values that made the data.
        var x = CreateVector.Dense([2.5e-9, 1.75, 0.6]).PointwiseLog();
        Matrix<double> jacobian = null;
        for (int step = 0; step < 10; step++)
        {
            jacobian = CreateMatrix.DenseOfColumnVectors(CreateMatrix.DenseIdentity<double>(3).EnumerateColumns()
                .Select(axis => (Residuals(x + 1e-6 * axis) - Residuals(x - 1e-6 * axis)) / 2e-6));
            x -= jacobian.QR().Solve(Residuals(x));
        }

        double variance = Math.Pow(Residuals(x).L2Norm(), 2) / (rows.Length - 3);
        var covariance = variance * jacobian.TransposeThisAndMultiply(jacobian).Inverse();
        for (int i = 0; i < 3; i++)
        {
            double error = Math.Exp(x[i]) * Math.Sqrt(covariance[i, i]);
            Assert.Equal(Math.Exp(x[i]), run.Vector("x")[i], 0.05 * error);
            Assert.Equal(error, run.Vector("errors")[i], 0.01 * error);
        }

        AssertCost(run, runsPerVariable: 15);
    }

    private static string Example(string name, string extension) =>
        Path.Combine(Repository.Root, "problems", "examples", name, name + extension);

    private static double[] Numbers(IEnumerable<string> words) =>
        [.. words.Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

    private static async Task<ToolRun> Solve(string command, string name)
    {
        var run = await ToolRun.Of(command, Example(name, ".toml"), "--json");
        Assert.Equal((0, "converged", 0), (run.ExitCode, run.Text("stop"), run.Number("failures")));
        return run;
    }

    private static void AssertCost(ToolRun run, int runsPerVariable) =>
        Assert.InRange(run.Number("evaluations"), 1, runsPerVariable * (run.Vector("x").Length + 1));

    /// <summary>Shockley's equation behind a resistor, at 27 °C, by bisection on the junction's voltage.</summary>
    private static double Current(double voltage, Vector<double> diode)
    {
        const double thermal = 1.380649e-23 * 300.15 / 1.602176634e-19;
        double At(double junction) => diode[0] * (Math.Exp(junction / (diode[1] * thermal)) - 1);
        double low = 0;
        for (double step = voltage / 2; step > 1e-17; step /= 2)
            low += low + step + diode[2] * At(low + step) < voltage ? step : 0;
        return At(low);
    }

    private static IEnumerable<double[]> Grid(double[] lower, double[] upper) => Enumerable.Range(0, 625).Select(
        k => lower.Select((low, i) => low + (upper[i] - low) * (k / (int)Math.Pow(5, i) % 5) / 4).ToArray());

    /// <summary>One run of nec2c for them all, on a deck that is written here.</summary>
    private static (double Gain, double Resistance, double Reactance)[] Antennas(double[][] designs)
    {
        static string Wire(int tag, double x, double length) =>
            FormattableString.Invariant($"GW {tag} 21 {x:f6} 0 {-length / 2:f6} {x:f6} 0 {length / 2:f6} 0.003\n");

        using var folder = new ScratchFolder();
        folder.Write("grid.nec", string.Join("NX\n", designs.Select(x =>
            $"CM\nCE\n{Wire(1, -x[3], x[0])}{Wire(2, 0, x[1])}{Wire(3, x[3], x[2])}"
            + "GE 0\nPT -1\nEX 0 2 11 0 1 0\nFR 0 1 0 0 145 0\nRP 0 1 1 1000 90 0 0 0\n")) + "EN\n");
        using var nec = Process.Start(new ProcessStartInfo("nec2c", "-i grid.nec") { WorkingDirectory = folder.Root });
        nec.WaitForExit();
        string text = File.ReadAllText(folder.PathOf("grid.out"));
        IEnumerable<double[]> Rows(string start, int count) => Regex.Matches(text, $"\n +{start}.*")
            .Select(row => Numbers(row.Value[1..].Split(' ', StringSplitOptions.RemoveEmptyEntries)[..count]));
        return [.. Rows(@"90\.00 ", 5).Zip(Rows("2 +32 +1.0000E", 8), (far, feed) => (far[4], feed[6], feed[7]))];
    }
}
