using System.Text.Json;

namespace Dfo.Cli.Tests.Commands;

/// <summary>Designs under limits, from the command line to a real program and back.</summary>
public sealed class DesignTests : IDisposable
{
    // The lightest section with stress ≤ s and height ≤ 4·width has height³ = 4800 / s, and mass = height² / 4.
    private const string Beam = """
        echo "$(cat "$1")" >>"$LOG/calls"
        [ "$DFO_EVALUATION" = "$HANG_AT" ] && echo $$ >"$LOG/pids" && sleep 300
        LC_ALL=C awk '{ printf "meshing\nstress = %.17g MPa\nmass: %.17g\n", 1200 / ($1 * $2^2), $1 * $2 }' "$1"
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [FactNeeding(Need.Unix)]
    public async Task A_design_is_killed_resumed_and_resumed_with_other_limits()
    {
        string[] command = ["minimize", BeamFile(), "--history", folder.PathOf("run.csv"), "--resume", "--json"];
        using (var tool = new ToolProcess(folder.Root, command, "export HANG_AT=8"))
        {
            await Eventually.HasLines(folder.PathOf("pids"), 1);
            tool.Kill();
            await tool.EndAsync();
        }

        var resumed = await ToolRun.Of(command);
        Assert.Equal((0, "converged"), (resumed.ExitCode, resumed.Text("stop")));
        Assert.Equal(Mass(75), resumed.Number("f"), 1e-5);
        Assert.InRange(resumed.Json.GetProperty("outputs").GetProperty("stress").GetDouble(), 74.99, 75);
        var stress = resumed.Json.GetProperty("constraints")[0];
        Assert.Equal(("stress <= 75", true),
            (stress.GetProperty("text").GetString(), stress.GetProperty("active").GetBoolean()));
        Assert.Equal(2 * Mass(75) / (3 * 75), stress.GetProperty("multiplier").GetDouble(), 1e-3);
        Assert.Equal(resumed.Number("evaluations") + 1, Calls().Length);

        var looser =
            await ToolRun.Of([.. command, "--constraint", "stress <= 100", "--constraint", "height <= 4 * width"]);
        Assert.Equal(Mass(100), looser.Number("f"), 1e-5);
        Assert.Contains("replaces", looser.Error);
        Assert.Equal(Calls().Length - 1, Calls().Distinct().Count());
    }

    [FactNeeding(Need.Unix)]
    public async Task The_text_leads_with_the_answer_and_gives_prices_in_words()
    {
        var run = await ToolRun.Of("minimize", BeamFile());
        Assert.Matches(
            @"beam.toml:\s+converged\s+after\s+\d+\s+evaluations.\s+mass = 4, down 56% from 9 at the start", run.Out);
        Assert.Matches(@"width +1 +3\s+height +4 +3\s", run.Out);
        Assert.Matches(@"stress <= 75 +active: loosening stress by 1 saves 0.035", run.Out);
        Assert.Contains("is not a saddle", run.Out);
        Assert.DoesNotContain("discrete", run.Out);
    }

    [Fact]
    public async Task Formulas_alone_need_no_program()
    {
        var run =
            await Formulas("--define", "r2=x^2 + y^2", "--objective", "x + y", "--maximize", "--constraint", "r2 = 2");
        Assert.All(run.Vector("x"), x => Assert.Equal(1, x, 1e-4));
        Assert.Equal(2, run.Json.GetProperty("outputs").GetProperty("r2").GetDouble(), 1e-6);
        Assert.Equal(0.5, run.Json.GetProperty("constraints")[0].GetProperty("multiplier").GetDouble(), 1e-3);
    }

    [Fact]
    public async Task A_check_takes_the_same_goal_and_holds_whole_numbers()
    {
        var run = await ToolRun.Of("check", "--names", "a,b,c,k", "--x", "0,1,0,2", "--integer", "k", "--json",
            "--objective", "a^2 + 2 * b^2 + 3 * c^2 - k^2", "--constraint", "a^2 + b^2 + c^2 == 1");
        Assert.Equal(("negative", -2), (run.Text("verdict"), run.Number("f")));
        Assert.Equal(1, Math.Abs(run.Vector("direction")[0]), 1e-3);
        Assert.Equal(-2, run.Json.GetProperty("constraints")[0].GetProperty("multiplier").GetDouble(), 1e-3);
    }

    [Fact]
    public async Task Limits_that_conflict_give_exit_code_1()
    {
        var run = await Formulas("--objective", "x", "--constraint", "x^2 + y^2 <= 1", "--constraint", "x * y >= 2");
        Assert.Equal(
            (1, "infeasible", false), (run.ExitCode, run.Text("stop"), run.Json.GetProperty("feasible").GetBoolean()));
        Assert.Contains("x * y >= 2", run.Error);
    }

    [Fact]
    public async Task A_budget_that_ends_before_any_feasible_point_gives_exit_code_0_and_says_so()
    {
        var run = await ToolRun.Of(
            "minimize", "--x0", "3", "--objective", "x1", "--constraint", "x1^2 <= 1", "--budget", "1");
        Assert.Equal(0, run.ExitCode);
        Assert.Contains("No feasible design is known.", run.Out);
    }

    [Fact]
    public async Task Discrete_variables_come_from_flags_and_from_the_file()
    {
        string path = folder.Write("p.toml", """
            objective = "(a - 2.4)^2 + (b - 0.33)^2 + (c - 5)^2 + (d / 100 - 4.4)^2"
            [variables]
            a = { start = 0, integer = true }
            b = { start = 0, step = 0.1 }
            c = { start = 1, values = [1, 2.2, 4.7, 10] }
            d = { start = 100, lower = 10, upper = 1000, values = "E24" }
            """);
        var stated = await ToolRun.Of("minimize", path, "--json");
        Assert.Equal([2, 0.3, 4.7, 430], stated.Vector("x"));
        var typed =
            await ToolRun.Of("minimize", path, "--step", "a=0.5", "--integer", "c", "--values", "d=E6", "--json");
        Assert.Equal([2.5, 0.3, 5, 470], typed.Vector("x"));
    }

    [Fact]
    public async Task Several_starts_list_their_minima()
    {
        var run = await Formulas(
            "--objective", "(x^2 - 1)^2 + 0.1 * x + y^2", "--lower", "-2", "--upper", "2", "--starts", "6");
        var minima = run.Json.GetProperty("minima").EnumerateArray().ToList();
        Assert.Equal([-1, 1], minima.Select(end => Math.Round(end.GetProperty("x")[0].GetDouble())));
        Assert.Equal(6, minima.Sum(end => end.GetProperty("count").GetInt32()));
    }

    [Fact]
    public async Task A_rough_answer_without_a_check_costs_less()
    {
        string[] problem = ["minimize", "--problem", "wood", "--json"];
        double full = (await ToolRun.Of(problem)).Number("evaluations");
        foreach (string flag in (string[])["--tolerance", "--resolution"])
        {
            var rough = await ToolRun.Of([.. problem, flag, "0.01", "--check", "none"]);
            Assert.Equal(JsonValueKind.Null, rough.Json.GetProperty("curvature").ValueKind);
            Assert.InRange(rough.Number("evaluations"), 1, full - 10);
        }
    }

    [FactNeeding(Need.Unix)]
    public async Task A_time_limit_ends_the_run_with_a_result()
    {
        var run = await ToolRun.Of(
            "minimize", "--x0", "1", "--time-limit", "0.02m", "--json", "--", "sh", "-c", "sleep 0.3; cat \"$0\"");
        Assert.Equal((0, "time"), (run.ExitCode, run.Text("stop")));
        Assert.InRange(run.Number("evaluations"), 1, 4);
    }

    [Fact]
    public async Task A_built_in_problem_brings_its_constraints() =>
        Assert.Equal(Math.Sqrt(2) - 6, (await ToolRun.Of("minimize", "--problem", "HS33", "--json")).Number("f"), 1e-5);

    [Theory]
    [InlineData("minimize", "mass = 10.83")]
    [InlineData("fit", "±")]
    public async Task Init_writes_a_file_that_runs_and_overwrites_none(string command, string expected)
    {
        string[] init = ["init", folder.PathOf("p.toml"), .. command == "fit" ? ["--fit"] : (string[])[]];
        Assert.Contains($"dfo {command}", (await ToolRun.Of(init)).Out);
        (await ToolRun.Of(init)).AssertRefused("exists already");
        var run = await ToolRun.Of(command, folder.PathOf("p.toml"));
        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        Assert.Contains(expected, run.Out);
    }

    [Theory]
    [InlineData("--objective x+yy", "position 3", "Did you mean y?")]
    [InlineData("--objective x --constraint y<1", "position 2", "<=")]
    [InlineData("--objective x --define 2a=x", "not a name")]
    [InlineData("--objective x --define a", "NAME=FORMULA")]
    [InlineData("--objective x --feasibility 1", "no constraint")]
    [InlineData("--objective x --retries 1", "there is none")]
    [InlineData("--objective m --outputs m", "need a program")]
    [InlineData("--objective x --stochastic", "applies to a program")]
    [InlineData("--objective x --check none --lipschitz 1", "--check none")]
    [InlineData("--objective x --time-limit 5x", "90m")]
    [InlineData("--objective x --integer z", "not a variable")]
    [InlineData("--objective x --integer x --step x=2", "more than one")]
    [InlineData("--objective x --step x=0", "positive")]
    [InlineData("--objective x --values x=E7", "E6, E12")]
    [InlineData("--objective x --loss absolute", "dfo fit")]
    public async Task Bad_input_gets_one_line(string flags, params string[] causes) =>
        (await Formulas(flags.Split(' '))).AssertRefused(causes);

    private static double Mass(double stress) => Math.Pow(4800 / stress, 2.0 / 3) / 4;

    private static Task<ToolRun> Formulas(params string[] flags) =>
        ToolRun.Of(["minimize", "--names", "x,y", "--x0", "0.5,-0.5", "--json", .. flags]);

    private string[] Calls() => File.ReadAllLines(folder.PathOf("calls"));

    private string BeamFile()
    {
        folder.Write("beam.sh", $"LOG='{folder.Root}'\n{Beam}");
        return folder.Write("beam.toml", """
            command = ["sh", "beam.sh"]
            outputs = ["mass", "stress"]
            constraints = ["stress <= 75", "height <= 4 * width"]

            [variables]
            width = { start = 3, lower = 0.1, upper = 10 }
            height = { start = 3, lower = 0.1, upper = 10 }
            """);
    }
}
