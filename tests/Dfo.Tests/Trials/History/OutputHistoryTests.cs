using Dfo.Trials.History;

namespace Dfo.Tests.Trials.History;

/// <summary>Format 2, which holds every output.</summary>
public sealed class OutputHistoryTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly List<(double, double)> calls = [];

    private string Path => folder.PathOf("run.csv");

    private MinimizeOptions Design => new()
    {
        Outputs = ["f", "s[]"],
        Constraints = ["s <= 1"],
        History = Path,
        Resume = true,
    };

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Has_a_column_for_each_output_and_reads_back_without_its_notes()
    {
        var result = Run(Design with { Budget = 12 });
        Assert.Equal(
            ["evaluation,phase,status,f,x1,x2,max violation,f (output),s[],failure",
                "1,start,ok,2.5,2,0.5,3.25,2.5,\"'-2 4.25\","],
            File.ReadLines(Path).Take(2));
        File.Delete(HistoryNotes.PathBeside(Path));
        var read = HistoryReader.Read(Path);
        Assert.Equal(["x1", "x2", "f", "s[]"], read.Names.Concat(read.Columns.Outputs));
        Assert.Equal(result.History.Select(Numbers), read.Points.Select(Numbers));

        static double[] Numbers(EvaluatedPoint row) =>
            [.. row.X, row.Outcome.Value, row.Violation, .. row.Outcome.Outputs];
    }

    [Fact]
    public void Cut_at_any_byte_of_a_row_it_resumes_to_the_same_file()
    {
        Run(Design with { Budget = 3 });
        byte[] whole = File.ReadAllBytes(Path);
        for (int length = whole.AsSpan(..^1).LastIndexOf((byte)'\n'); length < whole.Length; length++)
        {
            File.WriteAllBytes(Path, whole[..length]);
            Run(Design with { Budget = 3 });
            Assert.Equal(whole, File.ReadAllBytes(Path));
        }

        Assert.Equal(2, Directory.GetFiles(folder.Root).Length);
    }

    [Theory]
    [InlineData("-2 4,25")]
    [InlineData("'-2 4.25")]
    public void A_spreadsheet_may_move_its_columns_and_write_decimal_commas(string list)
    {
        folder.Write("run.csv", "s[];x2;max violation;f (output);x1;evaluation;phase;status;f;failure\n"
            + $"{list};0,5;3,25;2,5;2;1;start;ok;2,5;\n");
        Assert.Equal([2.5, -2, 4.25], Run(Design with { Budget = 1 }).Outputs.Values);
        Assert.Empty(calls);
    }

    [Fact]
    public void Under_another_goal_nothing_is_paid_twice_and_the_rows_are_judged_anew()
    {
        Assert.Equal(-1, Run(Design with { Objective = "x2" }).F, 1e-5);
        var other = Design with { Objective = "2 * f", Maximize = true, Constraints = ["s <= 2"], Upper = [5, 5] };
        Assert.Equal(4, Run(other).F, 1e-5);
        int paid = calls.Count;
        Run(other);
        Assert.Equal(paid, calls.Count);
        Assert.Distinct(calls);

        var read = HistoryReader.Read(Path);
        Assert.Equal((paid, 5, 2.25), (read.Points.Count, read.Points[0].Outcome.Value, read.Points[0].Violation));
        Assert.Equal(["s <= 2"], read.Notes.Goal.Constraints);
        Assert.Equal(1, read.Notes.Result.Constraints[0].Multiplier, 0.01);
        Assert.Equal(2, Directory.GetFiles(folder.Root).Length);
    }

    [Fact]
    public void A_row_whose_formula_failed_serves_another_objective()
    {
        Run(Design with { Objective = "log(f - 3)", Budget = 1 });
        Assert.NotNull(HistoryReader.Read(Path).Points[0].Outcome.Failure);
        Assert.Equal(2.5, Run(Design with { Budget = 1 }).F);
        Assert.Single(calls);
    }

    [Fact]
    public void A_warm_start_under_other_limits_pays_for_no_known_point()
    {
        Run(Design);
        var known = KnownPoint.ReadCsv(Path, ["x1", "x2"], Design.Outputs);
        var result = Run(Design with { History = null, Resume = false, Constraints = ["s <= 2"], WarmStart = known });
        Assert.Equal(-2, result.F, 1e-5);
        Assert.Distinct(calls);
    }

    [Fact]
    public void One_number_keeps_format_1_until_an_objective_is_made_of_it()
    {
        var plain = new MinimizeOptions { History = Path, Resume = true, Budget = 5 };
        Minimizer.Minimize(x => Simulate(x)[0], [2, 0.5], plain with { Outputs = ["gain"] });
        Assert.Equal("evaluation,phase,status,f,x1,x2,failure", File.ReadLines(Path).First());
        Minimizer.Minimize(x => Simulate(x)[0], [2, 0.5], plain with { Objective = "y1^2" });
        Assert.Equal("1,start,ok,6.25,2,0.5,0,2.5,", File.ReadLines(Path).ElementAt(1));
        Minimizer.Minimize(x => Simulate(x)[0], [2, 0.5], plain);
        Assert.Equal("1,start,ok,2.5,2,0.5,0,2.5,", File.ReadLines(Path).ElementAt(1));
        Assert.Equal(5, calls.Count);
    }

    [Theory]
    [InlineData("its outputs are 'f, s[]'", "f", "t[]")]
    [InlineData("its outputs are 'f, s[]'", "f")]
    [InlineData("s has 2 numbers, not 3", "f", "s[3]")]
    public void Other_outputs_are_refused_and_the_file_stays(string cause, params string[] outputs)
    {
        Run(Design with { Budget = 4 });
        string before = File.ReadAllText(Path);
        Assert.Contains(
            cause, Assert.Throws<ArgumentException>(() => Run(Design with { Outputs = outputs, Constraints = [] }))
                .Message);
        Assert.Equal(before, File.ReadAllText(Path));
    }

    [Fact]
    public void A_new_reason_to_stop_is_stored_so_that_the_first_release_can_read_it()
    {
        var stored = StoredResult.Of(new MinimizeResult { Stop = StopReason.Time });
        Assert.Equal((StopReason.Budget, StopReason.Time), (stored.FirstReleaseStop, stored.Stop));
    }

    [Fact]
    public void A_large_history_is_read_in_blocks_with_the_right_lines()
    {
        var fit =
            new MinimizeOptions { Outputs = ["r[20000]"], Fit = new(), History = Path, Resume = true, Budget = 14 };
        var result = Minimizer.MinimizeOutputs(Residuals, new double[20], fit);
        Assert.True(HistoryText.IsLarge(Path));
        File.AppendAllText(Path, "15,start,ok,1.5,0.25");
        Assert.Equal(
            result.History.Select(row => row.Outcome.Outputs),
            HistoryReader.Read(Path).Points.Select(row => row.Outcome.Outputs));
        File.WriteAllText(Path, File.ReadAllText(Path).Replace("\n12,", "\n12,x"));
        Assert.Contains("line 13", Assert.Throws<ArgumentException>(() => HistoryReader.Read(Path)).Message);

        static double[] Residuals(double[] x) => [.. Enumerable.Range(0, 20_000).Select(i => Math.Sin(i + x[i % 20]))];
    }

    private double[] Simulate(double[] x)
    {
        calls.Add((x[0], x[1]));
        return [x[0] + x[1], -x[0], x[0] * x[0] + x[1] * x[1]];
    }

    private MinimizeResult Run(MinimizeOptions options) => Minimizer.MinimizeOutputs(Simulate, [2, 0.5], options);
}
