using System.Text;
using Dfo.Curvature;
using Dfo.Spaces;
using Dfo.Trials.History;

namespace Dfo.Tests.Trials.History;

public sealed class HistoryFileTests : IDisposable
{
    private static readonly ProblemIdentity Problem =
        new("sim", ["=1+1", "f", "Größe, µm"], [1, 2, 3], Polyhedron.Create(3, [0, 0, 0], null, null), new bool[3],
            false, 100);

    private static readonly EvaluatedPoint[] Points =
    [
        new(1, Phase.Start, [1, 2, 3], Outcome.Of(-0.5)),
        new(2, Phase.Poll, [1.0000001234567891, -0.0, 5e-324], Outcome.Failed("=cmd \"a, b\"; größer\nnext line")),
        new(3, Phase.Search, [1e300, 0.1 + 0.2, -12345.678], Outcome.Of(1.0 / 3)),
    ];

    private readonly ScratchFolder folder = new();

    private string File => folder.PathOf("run.csv");

    private byte[] Bytes
    {
        get => System.IO.File.ReadAllBytes(File);
        set => System.IO.File.WriteAllBytes(File, value);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Is_plain_csv_in_which_formulas_stay_text()
    {
        Write(Points);
        Assert.Equal(
            """"
            evaluation,phase,status,f,"'=1+1",f (variable),"Größe, µm",failure
            1,start,ok,-0.5,1,2,3,
            2,poll,failed,,1.000000123456789,-0,5E-324,"'=cmd ""a, b""; größer | next line"
            3,search,ok,0.3333333333333333,1E+300,0.30000000000000004,-12345.678,

            """".ReplaceLineEndings("\n"),
            Encoding.UTF8.GetString(Bytes));
    }

    [SeededProperty]
    public void Any_number_reads_back_bit_for_bit(int seed)
    {
        var random = new Random(seed);
        double Any() => BitConverter.Int64BitsToDouble(random.NextInt64(0x7FF0L << 48)) * (random.Next(2) * 2 - 1);
        var point = new EvaluatedPoint(1, Phase.Check, [Any(), Any(), random.NextDouble()], Outcome.Of(Any()));
        string text = string.Concat(HistoryFile.Contents(new(Problem.Names), [point]).Select(Encoding.UTF8.GetString));
        var read = HistoryReader.Parse(text, "run.csv", null);
        Assert.Equal(Problem.Names, read.Names);
        Assert.Equal([.. point.X, point.Outcome.Value], (double[])[.. read.Points[0].X, read.Points[0].Outcome.Value]);
    }

    [Fact]
    public void A_file_cut_at_any_byte_loses_only_the_row_that_was_cut()
    {
        Write(Points);
        byte[] whole = Bytes;
        for (int length = 0; length <= whole.Length; length++)
        {
            Bytes = whole[..length];
            using (var history = HistoryFile.Open(File, Problem, resume: true))
            {
                int lines = whole.AsSpan(0, length).Count((byte)'\n');
                bool lacksOnlyItsNewline = whole.AsSpan(Math.Max(0, length - 1)).StartsWith(",\n"u8);
                Assert.Equal(Math.Max(0, lines - 1) + (lacksOnlyItsNewline ? 1 : 0), history.Recorded.Count);
                foreach (var point in Points[history.Recorded.Count..]) history.Append(point);
            }

            Assert.Equal(whole, Bytes);
        }

        Assert.Equal(2, Directory.GetFiles(folder.Root).Length);
    }

    [Theory]
    [InlineData("3,search,ok,0.25,1,2,3.1\n")]
    [InlineData("3,search,ok,0.2\n")]
    [InlineData("3,sea\0\0\0\0")]
    public void A_cut_row_is_dropped_whatever_follows_it(string row)
    {
        Write(Points[..2]);
        Bytes = [.. Bytes, .. Encoding.UTF8.GetBytes(row)];
        Assert.Equal(2, HistoryReader.Read(File).Points.Count);
    }

    [Fact]
    public void Rows_are_safe_as_they_finish_and_end_up_in_order()
    {
        Write(Points);
        byte[] inOrder = Bytes;
        System.IO.File.Delete(File);
        Write([Points[2], Points[0]]);
        using (var history = HistoryFile.Open(File, Problem, resume: true))
        {
            Assert.Equal([1, 3], history.Recorded.Select(point => point.Number));
            history.Append(Points[1]);
            history.MarkEscape(3);
            var during = HistoryReader.Read(File);
            Assert.Equal([1, 2, 3], during.Points.Select(point => point.Number));
            Assert.Equal([3], during.Notes.Escapes);
            Assert.Null(during.Notes.Result);
            history.Finish(new MinimizeResult { X = [1, 2, 3], Stop = StopReason.Budget });
        }

        Assert.Equal(inOrder, Bytes);
        Assert.Equal(StopReason.Budget, HistoryReader.Read(File).Notes.Result.Stop);
    }

    [Fact]
    public void Sorting_rewrites_no_more_than_twice_the_rows_in_all()
    {
        const int rows = 200;
        int rewritten = 0;
        using var history = HistoryFile.Open(File, Problem, resume: false);
        for (int last = 2; last <= rows; last += 2)
        {
            history.Append(new(last, Phase.Poll, [1, 2, last], Outcome.Of(0)));
            history.Append(new(last - 1, Phase.Poll, [1, 2, last - 1], Outcome.Of(0)));
            byte[] before = Bytes;
            history.EndBatch();
            if (!before.SequenceEqual(Bytes)) rewritten += last;
        }

        Assert.InRange(rewritten, rows / 2, 2 * rows);
    }

    [Fact]
    public void Is_neither_overwritten_nor_shared()
    {
        Write(Points);
        AssertRefused(Problem, "already exists", resume: false);
        using var first = HistoryFile.Open(File, Problem, resume: true);
        AssertRefused(Problem, "in use");
    }

    [Fact]
    public void Another_file_is_not_mistaken_for_a_history()
    {
        Bytes = "name,amount\nrent,900"u8.ToArray();
        AssertRefused(Problem, "not a history");
    }

    [Fact]
    public void Is_refused_for_a_different_problem_even_without_its_notes()
    {
        Write(Points);
        AssertRefused(Problem with { ObjectiveName = "other" }, "objective is 'sim'");
        AssertRefused(Problem with { Maximize = true }, "it minimizes");
        AssertRefused(Problem with { Start = [1, 2.5, 3] }, "start for f is 2, not 2.5");
        AssertRefused(Problem with { Region = Polyhedron.Create(3, null, null, null) }, "lower bound");
        AssertRefused(
            Problem with { Region = Polyhedron.Create(3, [0, 0, 0], null, [new([1, 1, 1], 0, 9)]) }, "linear");

        System.IO.File.Delete(HistoryNotes.PathBeside(File));
        AssertRefused(Problem with { Start = [1, 2.5, 3] }, "starts from");
        AssertRefused(Problem with { Names = ["a", "b", "c"] }, "its variables");
        using var history = HistoryFile.Open(File, Problem with { Budget = 500 }, resume: true);
        Assert.Equal(3, history.Recorded.Count);
    }

    [Fact]
    public void One_saved_by_a_spreadsheet_resumes_and_a_copy_keeps_the_remarks()
    {
        const string saved = "My run\r\nevaluation;phase;status;f;F (variable);'=1+1;Größe, "
            + "µm;failure;remark\r\n1;start;ok;-0,5;2;1;3;;nice\r\n";
        Bytes = [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(saved)];
        using var history = HistoryFile.Open(File, Problem, resume: true);
        Assert.Equal(-0.5, Assert.Single(history.Recorded).Outcome.Value);
        Assert.Equal(saved, System.IO.File.ReadAllText(File + ".bak"));
    }

    [Fact]
    public void Damage_in_the_middle_and_a_newer_format_are_refused()
    {
        Write(Points);
        Bytes = Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(Bytes).Replace("-0.5", "-0.5x"));
        AssertRefused(Problem, "line 2");
        System.IO.File.WriteAllText(HistoryNotes.PathBeside(File), """{ "format": 3 }""");
        AssertRefused(Problem, "newer release");
    }

    private void Write(EvaluatedPoint[] points)
    {
        using var history = HistoryFile.Open(File, Problem, resume: false);
        foreach (var point in points) history.Append(point);
    }

    private void AssertRefused(ProblemIdentity problem, string cause, bool resume = true)
    {
        byte[] before = Bytes;
        Assert.Contains(cause, Assert.Throws<ArgumentException>(() => HistoryFile.Open(File, problem, resume)).Message);
        Assert.Equal(before, Bytes);
    }
}
