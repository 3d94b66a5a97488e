using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Dfo.Cli.Tests.Commands;

public sealed class CaseTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("use <= 1", 4)]
    [InlineData("max(use) <= 1", 4)]
    [InlineData("use[c7] <= 1", 1 + 0.49)]
    [InlineData("mean(use) <= 1", 1.935)]
    [InlineData("min(use) <= 1", 1)]
    public void The_optimum_is_that_of_all_cases(string limit, double least)
    {
        // With x = y, the case k needs x ≥ its load.
        double[] loads = [1, 1.1, 4, 1.2, 3.9, 1.3, 1.49, 1.49];
        var result = Minimizer.MinimizeOutputs(x => [x[2] * ((1 / x[0]) + (1 / x[1])) / 2], [9, 6], new()
        {
            Variables = [Variable.Real("x", 0.1, 20), Variable.Real("y", 0.1, 20)],
            Cases = loads.Select((load, k) => new Case($"c{k}", new Dictionary<string, double> { ["load"] = load })),
            Outputs = ["use"],
            Objective = "(x + y) / 2",
            Constraints = [limit],
        });

        Assert.True(result.Feasible);
        Assert.Equal(least, result.F, 1e-6);
        Assert.Equal(8, result.History.Count(run => run.X.SequenceEqual(result.X)));
        Assert.Equal(
            limit.StartsWith("mean", StringComparison.Ordinal), result.History.Count(run => run.Case == "c3") > 15);
    }

    [Fact]
    public void A_case_that_binds_only_later_is_found_and_no_budget_returns_an_unverified_design()
    {
        foreach (int budget in (int[])[5, 9, 14, 20, 30, 45, 1000])
        {
            var result = Minimizer.MinimizeOutputs(x => [((x[0] - 5) * x[1]) + x[2]], [5], new()
            {
                Variables = [Variable.Real("x", 0, 10)],
                Cases = new[] { (0.1, -0.2), (-0.1, -0.3), (-2, -4), (0, -1), (0.2, -2) }.Select((line, k) =>
                    new Case(
                        $"c{k}", new Dictionary<string, double> { ["slope"] = line.Item1, ["level"] = line.Item2 })),
                Outputs = ["excess"],
                Objective = "x",
                Constraints = ["excess <= 0"],
                Budget = budget,
            });

            Assert.True(result.Feasible && result.F >= 3 - 1e-7 && result.Evaluations <= budget);
            if (budget == 1000) Assert.Equal((3, "c2"), (Math.Round(result.F, 6), result.Constraints[0].Case));
        }
    }

    [Fact]
    public async Task A_program_gets_its_case_and_a_resumed_run_pays_only_for_what_is_missing()
    {
        string history = folder.PathOf("run.csv"), page = folder.PathOf("run.html");
        string file = folder.Write("tie.toml", """
            command = ["awk", '{ if (ENVIRON["DFO_CASE"] == "hot" && $1 > 30) exit 3; printf "%.15g\n", $2 / $1 }']
            outputs = ["stress"]
            objective = "area"
            constraints = ["stress <= 250 - 0.5 * temp"]
            workers = 2
            variables = { area = { start = 20, lower = 1, upper = 50 } }
            [cases]
            cold = { force = 900, temp = -20 }
            room = { force = 1000, temp = 20 }
            hot = { force = 800, temp = 150 }
            """);
        var run = await ToolRun.Of("minimize", file, "--history", history, "--json");
        Assert.Equal(800 / 175.0, run.Number("f"), 1e-6);
        Assert.Equal("hot", run.Json.GetProperty("constraints")[0].GetProperty("case").GetString());
        Assert.Equal(175, run.Json.GetProperty("outputs").GetProperty("stress")[2].GetDouble(), 1e-4);
        await ToolRun.Of("report", history, "--output", page);
        Assert.Contains("175 (binds)", File.ReadAllText(page));

        string[] rows = File.ReadAllLines(history);
        File.WriteAllLines(history, rows[..3]);
        Assert.Contains("(binds)", (await ToolRun.Of("minimize", file, "--history", history, "--resume")).Out);
        Assert.Equal(rows, File.ReadAllLines(history));
        Assert.Contains("case hot: ", (await ToolRun.Of("try", file, "--x0", "40")).Error);
        (await ToolRun.Of("minimize", file, "--objective", "stress")).AssertRefused("reduce it");
        (await ToolRun.Of("minimize", file, "--objective", "stress[hott]")).AssertRefused("'hott' is not a label");
        (await ToolRun.Of("minimize", file, "--asynchronous")).AssertRefused("asynchronous");
        (await ToolRun.Of("evaluate", file, "--sample", "2")).AssertRefused("Cases cannot be combined");
    }

    [Theory]
    [InlineData("", "model = 'a + b * temp * t'")]
    [InlineData(
        """command = ["awk", '{ for (t = 0; t < 9; t++) printf "%d %.15g\n", t, $1 + $2 * $3 * t }']""", "along = 't'")]
    public async Task Experiments_with_their_own_grids_share_the_variables(string command, string prediction)
    {
        folder.Write("cool.csv", "t,y\n1,4\n2.5,8.5\n");
        folder.Write("warm.csv", "t,y\n0.5,4\n1,7\n3,19\n");
        string history = folder.PathOf("fit.csv"), page = folder.PathOf("fit.html"), file =
            folder.Write("fit.toml", $$"""
            {{command}}
            variables = { a = { start = 2 }, b = { start = 1 } }
            fit = { measured = "y", {{prediction}} }
            cases = { cool = { temp = 10, data = "cool.csv" }, warm = { temp = 20, data = "warm.csv" } }
            """);
        var run = await ToolRun.Of("fit", file, "--history", history, "--json");
        Assert.Equal([1, 0.3], run.Vector("x").Select(value => Math.Round(value, 6)));
        Assert.Equal(5, run.Vector("residuals").Length);
        await ToolRun.Of("report", history, "--output", page);
        Assert.Contains("warm: Measured", File.ReadAllText(page));
        Assert.Equal(run.Out, (await ToolRun.Of("fit", file, "--history", history, "--resume", "--json")).Out);
    }

    [FactNeeding(Need.Ngspice)]
    public async Task The_amplifier_meets_its_limits_in_every_corner_and_no_neighbour_is_better()
    {
        var run = await ToolRun.Of(
            "minimize", Path.Combine(Repository.Root, "problems", "examples", "amplifier", "amplifier.toml"), "--json");
        double[] x = run.Vector("x");
        Assert.Equal(run.Number("f"), Power(x), 1e-4);
        var series = AllowedValues.Series("E24");
        var neighbours = Enumerable.Range(1, 4).SelectMany(i => new[] { series.Below(x[i]), series.Above(x[i]) }
            .Select(value => (double[])[.. x[..i], value, .. x[(i + 1)..]]));
        Assert.All(neighbours, y => Assert.True(Power(y) > Power(x)));
    }

    /// <summary>
    /// The greatest power in milliwatts, by a netlist that loops over the corners; infinite if a limit breaks.
    /// </summary>
    private double Power(double[] x)
    {
        string[] parts =
            ["is=1e-14 bf=120 vaf=75 cjc=8p", "is=2e-14 bf=450 vaf=45 cjc=12p", "is=1e-15 bf=70 vaf=60 cjc=1.5p"];
        string netlist = folder.Write("check.cir", FormattableString.Invariant($"""
            check
            VCC p 0 12
            VIN s 0 0 ac 1
            RS s i 2.2k
            CIN i b 10u
            R1 p b {x[1]}
            R2 b 0 {x[2]}
            RC p c {x[3]}
            RE e t {x[4]}
            RT t 0 470
            CT t 0 470u
            COUT c l 10u
            RL l 0 4.7k
            Q1 c b e q
            .model q npn {parts[(int)x[0]]} xtb=1.5 tf=0.3n
            .control
            foreach heat -20 27 85
            foreach volts 10.8 12 13.2
            option temp=$heat
            alter VCC $volts
            op
            print v(p) i(vcc) v(c) v(e)
            ac lin 1 1k 1k
            print vdb(l)
            ac lin 1 1meg 1meg
            print vdb(l)
            end
            end
            quit 0
            .endc
            .end
            """));
        using var spice =
            Process.Start(new ProcessStartInfo("ngspice", ["-b", netlist]) { RedirectStandardOutput = true });
        var corners = Regex.Matches(spice.StandardOutput.ReadToEnd(), @"^\w+\(\w+\) = (\S+)", RegexOptions.Multiline)
            .Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)).Chunk(6).ToList();
        Assert.Equal(9, corners.Count);
        return corners.TrueForAll(v =>
            v[0] - v[2] >= 3 && v[2] - v[3] >= 3.3 && v[4] is >= 20 and <= 22 && v[4] - v[5] <= 1)
            ? corners.Max(v => -1000 * v[0] * v[1])
            : double.PositiveInfinity;
    }
}
