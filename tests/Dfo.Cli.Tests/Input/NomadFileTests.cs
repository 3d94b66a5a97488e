using Dfo.Cli.Input;
using Dfo.Cli.Input.Nomad;

namespace Dfo.Cli.Tests.Input;

public sealed class NomadFileTests : IDisposable
{
    private const double Inf = double.PositiveInfinity;
    private const string Basics = "DIMENSION 3\nBB_EXE bb\nBB_OUTPUT_TYPE OBJ PB\n";

    // The least (x − 3)² + (y − 2)² with x + y ≤ 4 and y whole is 1, at (2, 2) and (3, 1); x ≤ 2.5 leaves the first.
    private const string Blackbox = """
        echo x >>calls
        LC_ALL=C awk '{ printf "%.17g 1\n%.17g\n", ($1 - 3)^2 + ($2 - 2)^2, $1 + $2 - 4 }' "$1"
        """;

    private const string Problem = """
        dimension 2
        BB_EXE "$sh bb.sh"   # the blackbox
        BB_OUTPUT_TYPE OBJ NOTHING PB
        BB_INPUT_TYPE (R I)
        X0 * 0
        LOWER_BOUND * -5
        UPPER_BOUND ( 2.5 - )
        DISPLAY_DEGREE 2
        DIRECTION_TYPE ORTHO 2N
        DIRECTION_TYPE SINGLE
        SOLUTION_FILE sol.txt

        """;

    private readonly ScratchFolder folder = new();
    private readonly List<string> warnings = [];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("X0 ( 1 1 5 )\nLOWER_BOUND ( 0 0 - )\nUPPER_BOUND ( 9 inf 9 )")]
    [InlineData("x0 (1 1 5) # start\nlower_bound 0-1 0\nUpper_Bound 0 9\nUPPER_BOUND 2 9.0")]
    [InlineData("X0 * 1\nX0 2 5\nX0 1 * 7\nLOWER_BOUND\t[0 0 -inf]\nUPPER_BOUND * 9\nUPPER_BOUND 1 -")]
    [InlineData("X0 'my start.txt'\nLOWER_BOUND low.txt\nUPPER_BOUND (9 +inf 9)")]
    public void Every_spelling_gives_the_same_variables(string text)
    {
        folder.Write("my start.txt", "1 1\n5\n");
        folder.Write("low.txt", "0\n0\n-\n");
        var problem = Read(Basics + text).Description;
        Assert.Equal(
            [1, 1, 5, 0, 0, -Inf, 9, Inf, 9], (double[])[.. problem.Start, .. problem.Lower, .. problem.Upper]);
    }

    [Theory]
    [InlineData("FIXED_VARIABLE 1", 2)]
    [InlineData("FIXED_VARIABLE 1-1", 2)]
    [InlineData("FIXED_VARIABLE 1 7", 7)]
    [InlineData("FIXED_VARIABLE ( - 7 - )", 7)]
    public void A_fixed_variable_has_equal_bounds(string line, double value)
    {
        var problem = Read(Basics + "X0 (1 2 3)\n" + line).Description;
        Assert.Equal([1, value, 3, -Inf, value, -Inf, Inf, value, Inf],
            (double[])[.. problem.Start, .. problem.Lower, .. problem.Upper]);
    }

    [Fact]
    public void Types_limits_and_threads_become_settings()
    {
        var file = Read(Basics + "X0 * 0\nBB_INPUT_TYPE ( R I B )\nGRANULARITY 0 0.25\nMAX_BB_EVAL 40\nMAX_TIME 60\n"
            + "NB_THREADS_OPENMP 3\nF_TARGET -2\nBB_REDIRECTION yes");
        Assert.Equal([0.5, 1, 1], file.Description.Allowed.Select(set => set.Nearest(0.6)));
        Assert.Equal((0, 1), (file.Description.Lower[2], file.Description.Upper[2]));
        Assert.Equal([40, TimeSpan.FromMinutes(1), 3, -2.0],
            ((string[])["--budget", "--time-limit", "--workers", "--target"]).Select(key => file.Settings[key]));
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(
        "DIMENSION 1\nBB_EXE bb\nBB_OUTPUT_TYPE OBJ OBJ OBJ OBJ OBJ", "line 3: BB_OUTPUT_TYPE has 5 objectives")]
    [InlineData("DIMENSION 1\nBB_EXE bb\nBB_OUTPUT_TYPE OBJ RPB", "'RPB'")]
    [InlineData("DIMENSION 1\nX0 (1)", "no BB_EXE")]
    [InlineData("DIMENSION 2000000000\nBB_EXE bb", "limit")]
    [InlineData("DIMENSION = 2", "line 1")]
    [InlineData(Basics + "BB_INPUT_TYPE ( R C R )", "categorical")]
    [InlineData(Basics + "PERIODIC_VARIABLE 0", "PERIODIC_VARIABLE changes the problem")]
    [InlineData(Basics + "BB_INPUT_INCLUDE_TAG yes", "BB_INPUT_INCLUDE_TAG changes the problem")]
    [InlineData(Basics + "UPER_BOUND * 1", "Did you mean UPPER_BOUND?")]
    [InlineData(Basics + "X0 ( 1 2 )", "line 4: X0 needs 3 values, not 2")]
    [InlineData(Basics + "X0 ( 1,5 2 3 )", "decimal points")]
    [InlineData(Basics + "LOWER_BOUND 1-3 0", "from 0 to 2")]
    [InlineData(Basics + "DIMENSION 3", "already given on line 1")]
    public async Task A_fault_is_named(string text, string cause) =>
        (await ToolRun.Of("minimize", "--nomad", folder.Write("param.txt", text))).AssertRefused(cause);

    [FactNeeding(Need.Unix)]
    public async Task A_parameter_file_runs_as_it_is()
    {
        var run = await Minimize("MAX_BB_EVAL 150");
        Assert.Equal((0, true), (run.ExitCode, run.Json.GetProperty("feasible").GetBoolean()));
        Assert.Equal(1, run.Number("f"), 1e-4);
        Assert.Equal(2, run.Vector("x")[1]);
        Assert.True(run.Vector("x").Sum() <= 4);
        Assert.Equal(run.Vector("x"), VectorArgument.Read(folder.PathOf("sol.txt"), "solution"));
        Assert.EndsWith(": DISPLAY_DEGREE, DIRECTION_TYPE.", run.Error.Trim());
        Assert.Equal(run.Number("evaluations"), File.ReadAllLines(folder.PathOf("calls")).Length);
    }

    [TheoryNeeding(Need.Unix)]
    [InlineData(
        "CACHE_FILE old.txt", "CACHE_HITS 3\nBB_OUTPUT_TYPE OBJ NOTHING PB\n( 2.5 2 ) BB_EVAL_OK ( 0.25 1 0.5 )\n"
        + "( 2 2 ) BB_EVAL_OK ( 1 1 0 ) SURROGATE_EVAL_NOT_STARTED ( )\n( 1 1 ) BB_EVAL_FAILED ( )\n")]
    [InlineData("", "( 2 2 ) EVAL_OK ( 1 1 0 )\n( 1 0 ) EVAL_NOT_STARTED ( )\n")]
    [InlineData("", "2.5 2 0.25 1 0.5\n2 2 1 1 0\n1 1 - - -\n")]
    [InlineData("", "2.5 2 0.25 1 0.5\n2 2 1 nan 0\n")]
    [InlineData("", "1 1 ERROR mesh\n0 0 1e+20\n0 1 1e+20 1e+20 1e+20\n2.5 2 0.25 ok 0.5\n2 2 1 ok 0\n")]
    public async Task A_cache_or_a_history_is_a_warm_start(string key, string points)
    {
        string path = folder.Write("old.txt", points);
        var run = await Minimize("MAX_BB_EVAL 1\n" + key, key.Length > 0 ? [] : ["--warm-start", path]);
        Assert.Equal([2, 2], run.Vector("x"));
    }

    [FactNeeding(Need.Unix)]
    public async Task An_extra_output_need_not_be_finite_unless_a_formula_may_use_it()
    {
        folder.Write("bb.sh", "echo 7 -nan -1");
        string[] command = ["minimize", "--nomad", folder.Write("param.txt", Problem), "--budget", "3", "--json",
            "--work-dir", folder.Root];
        var run = await ToolRun.Of(command);
        Assert.Equal((7, 0), (run.Number("f"), run.Number("failures")));
        Assert.Single(run.Error.Split('\n'), line => line.Contains("extra1 is unused, and is recorded as 0"));
        Assert.Equal(3, (await ToolRun.Of([.. command, "--constraint", "extra1 <= 1"])).Number("failures"));
    }

    [FactNeeding(Need.Unix)]
    public async Task Each_output_may_have_its_own_program()
    {
        folder.Write("a.sh", "printf 5");
        folder.Write("b.sh", "cat \"$1\"");
        string path =
            folder.Write("p.txt", "DIMENSION 1\nBB_EXE '$sh a.sh' '$sh b.sh'\nBB_OUTPUT_TYPE OBJ EB\nX0 (-2)");
        var run = await ToolRun.Of("minimize", "--nomad", path, "--budget", "1", "--json");
        Assert.Equal((5, -2), (run.Number("f"), run.Json.GetProperty("outputs").GetProperty("c1").GetDouble()));
    }

    [TheoryNeeding(Need.Unix)]
    [InlineData("OBJ", @"4\nelapsed:\n0.25\n")]
    [InlineData("OBJ", @"4\ndone\n")]
    [InlineData("EXTRA_O OBJ", @"fine 4\n1 2\n")]
    [InlineData("OBJ PB", @"4\n-1\n")]
    public async Task The_first_line_counts_if_it_holds_all_outputs(string types, string printed)
    {
        Script($"printf '{printed}'");
        Assert.Equal(4, (await Solve($"BB_EXE '$nice bb.exe'\nBB_OUTPUT_TYPE {types}\nMAX_BB_EVAL 1")).Number("f"));
    }

    // The least of −x − y, where the outputs x − 1 and y − 1 are limited in each way.
    [TheoryNeeding(Need.Unix)]
    [InlineData("EB EB\nH_MIN 0.08", -2)]
    [InlineData("EB PB\nH_MIN 0.04", -2.2)]
    [InlineData("PB PB\nH_MIN 0.08", -2.4)]
    [InlineData("PB PB\nH_MIN 0.08\nH_NORM Linf", -2.16)]
    [InlineData("EQPB PB", -2)]
    public async Task H_MIN_limits_the_sum_of_squares_and_no_extreme_barrier(string types, double least)
    {
        Script("""LC_ALL=C awk '{ printf "%.17g %.17g %.17g\n", -$1 - $2, $1 - 1, $2 - 1 }' "$1" """);
        var run = await Solve($"BB_EXE bb.exe\nMAX_BB_EVAL 80\nBB_OUTPUT_TYPE OBJ {types}");
        Assert.Equal(least, run.Number("f"), 1e-4);
    }

    [Fact]
    public void EQPB_is_an_equality() => Assert.Equal(
        ["c1 == 0", "c2 <= 0"],
        (string[])Read("DIMENSION 1\nBB_EXE bb\nBB_OUTPUT_TYPE EQPB OBJ EB").Settings["--constraint"]);

    [TheoryNeeding(Need.Unix)]
    [InlineData("MAX_BLOCK_EVAL 2\nBB_MAX_BLOCK_SIZE 3\nMAX_EVAL_INTENSIFICATION 9", 6, "MAX_EVAL_INTENSIFICATION")]
    [InlineData("LH_EVAL 4", 4, "not on a Latin hypercube")]
    [InlineData("LH_EVAL 0\nMAX_BB_EVAL 2\nHISTORY_FILE h.txt", 2, "HISTORY_FILE is not written")]
    [InlineData("MAX_BB_EVAL 2\nSOLUTION_FILE nowhere/sol.txt", 2, "cannot be written")]
    public async Task Keys_that_limit_or_keep_the_calls_are_honoured_or_warned_of(string keys, int calls, string said)
    {
        Script("""LC_ALL=C awk '{ printf "%.17g\n", ($1 - 3)^4 + $2^2 }' "$1" """);
        var run = await Solve("BB_EXE bb.exe\n" + keys);
        Assert.Equal((0, calls), (run.ExitCode, run.Number("evaluations")));
        Assert.Contains(said, run.Error);
    }

    private void Script(string text)
    {
        string path = folder.Write("bb.exe", $"#!/bin/sh\n{text}\n");
        if (!OperatingSystem.IsWindows()) File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }

    private Task<ToolRun> Solve(string keys) =>
        ToolRun.Of("minimize", "--nomad", folder.Write("param.txt", "DIMENSION 2\nX0 * 0\n" + keys), "--json");

    private StatedProblem Read(string text) => NomadFile.Read(folder.Write("param.txt", text), warnings.Add).Stated;

    private Task<ToolRun> Minimize(string more, params string[] flags)
    {
        folder.Write("bb.sh", Blackbox);
        return ToolRun.Of(["minimize", "--nomad", folder.Write("param.txt", Problem + more), "--json", .. flags]);
    }
}
