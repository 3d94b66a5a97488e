using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Dfo.Blackboxes;
using static Dfo.Tests.Blackboxes.Outputs.Texts;

namespace Dfo.Tests.Blackboxes.Outputs;

public sealed class OutputTests
{
    [Theory]
    [InlineData("gain = 1\nloss: -2\ngain = 9.4 dB\ndone in 3 s\n")]
    [InlineData("  GAIN=9.4dB\r\nLoss :  -0.2D+01, converged\r\n")]
    [InlineData("gain = 9.4\ngain2 = 7\nmax gain = 8\nloss = -2\ngain: converged\n5 6\n")]
    [InlineData("""{"loss": -2, "gain": 9.4, "note": "a } b", "other": NaN}""")]
    [InlineData("log {\nmore\n{\n  \"gain\": 9.4,\n  \"inner\": {\n \"gain\": 1, \"loss\": \"-2\"}\n}\nbye")]
    [InlineData("{\"gain\": 1, \"loss\": 1}\nresult: {'gain': np.float64(9.4), 'loss': -2, 'ok': True}\n")]
    [InlineData("step 1\n9.4 -2\n\n")]
    [InlineData("9.4,-2")]
    [InlineData("1 2\n[9.4, -2]\n")]
    [InlineData("1 2 3\n9.4\n-2\n")]
    [InlineData("100\n\n9.4\n-2\n")]
    public void Finds_outputs_by_name_or_else_by_place(string text) =>
        Assert.Equal([9.4, -2], Values(text, "gain", "loss"));

    [Theory]
    [InlineData("gain = 9.4\n1 2\n", "loss is missing")]
    [InlineData("9.4\n", "loss is missing")]
    [InlineData("1 2 3", "3 is surplus")]
    [InlineData("1\n2\n3\n", "3 is surplus")]
    [InlineData("1 2\nSegmentation fault", "is not numbers")]
    [InlineData("1,,2", "is not numbers")]
    [InlineData("1,5 2,5", "decimal points")]
    [InlineData("gain = 9,4\nloss = 1", "decimal point")]
    [InlineData("gain = 1\nloss = 2\ngain = ******", "'******', for gain on line 3")]
    [InlineData("gain = 1\nloss = 2\nloss = -nan(ind)", "loss is nan")]
    [InlineData("1 ********", "loss is nan")]
    [InlineData("""{"gain": 1, "loss": null}""", "for loss")]
    [InlineData("""{"gain": [1, 2], "loss": 1}""", "gain is a list")]
    [InlineData("""{"a": {"gain": 1}, "b": {"gain": 2}, "loss": 1}""", "2 members named gain")]
    [InlineData("", "no numbers")]
    public void Names_what_is_missing_surplus_or_no_number(string text, string fault) =>
        Assert.Contains(fault, Fault(text, "gain", "loss"));

    [Fact]
    public void Case_matters_only_between_names_that_differ_by_it()
    {
        Assert.Equal([1.0, 2, 3], Values("r = 2\nR = 1\nMASS = 3", "R", "r", "mass"));
        Assert.Contains("r is missing", Fault("R = 1", "R", "r"));
    }

    [Theory]
    [InlineData(Take.Last, 1)]
    [InlineData(Take.First, 2)]
    [InlineData(Take.Max, 3)]
    [InlineData(Take.Min, -8)]
    [InlineData(Take.MaxAbs, 8)]
    [InlineData(Take.Sum, -2)]
    [InlineData(Take.Mean, -0.5)]
    public void Takes_from_matches_names_and_arrays_alike(Take take, double value)
    {
        const string lines = "s = 2\ns = -0.8D1\ns = 3\ns = 1\n";
        var output = new ProgramOutput("s") { Take = take };
        Assert.Equal([value], Values(lines, output));
        Assert.Equal([value], Values(lines, output with { Pattern = @"= (\S+)" }));
        if (take == Take.Last) return;
        Assert.Equal([value], Values("""{"s": [2, -8, 3, 1]}""", output));
        Assert.NotNull(Fault("s = nan\n" + lines, output));
        Assert.NotNull(Fault("s = ****\n" + lines, output with { Pattern = @"= (\S+)" }));
    }

    [Fact]
    public void A_section_starts_at_its_first_mark_and_doubts_are_voiced()
    {
        var output = new ProgramOutput("s") { Pattern = @"^\d+", Take = Take.Sum, After = "STRESS", Before = "^$" };
        var log = new Log();
        Assert.Equal([5.0], Read("1\nSTRESS\n2\n3\n\n4\n", [output], logger: log).Outcome.Values);
        Assert.Empty(log);
        Assert.Equal([2.0], Read("STRESS\n2\n\nSTRESS\n3\n", [output], logger: log).Outcome.Values);
        Assert.Equal([2.0], Read("STRESS\n2", [output], logger: log).Outcome.Values);
        Assert.True(log.Says("more than once") && log.Says("runs to the end"));
        Assert.Contains("nothing matches after", Fault("1\n2\n", output));
    }

    [Theory]
    [InlineData("\n")]
    [InlineData(" ")]
    public void Reads_a_prediction_for_each_of_many_rows(string separator)
    {
        double[] values = [.. Enumerable.Range(1, 10_000).Select(i => Math.PI / i)];
        string text = "start\n" + Dfo.Text.NumberText.Join(separator, values) + "\n";
        var prediction = new ProgramOutput("prediction") { Count = values.Length };
        Assert.Equal(values, Values(text, prediction));
        Assert.Equal([.. values, 3], Values(text + "P is 3\n", prediction, new("power") { Pattern = "is (.+)" }));
        Assert.Contains("surplus", Fault(text, prediction with { Count = 9_999 }));
        Assert.Contains("10000 numbers for the 10001", Fault(text, prediction with { Count = 10_001 }));
    }

    [Fact]
    public void A_row_that_the_data_lacks_may_be_printed_or_not()
    {
        var prediction = new ProgramOutput("prediction") { Count = 3, Skipped = [1] };
        Assert.Equal([1.0, 3, 4], Values("1\nnan\n3\n4\n", prediction));
        Assert.Equal([1.0, 3, 4], Values("1 3 4", prediction));
    }

    [Theory]
    [InlineData(1, "\n")]
    [InlineData(2, " ")]
    [InlineData(3, "\r\n")]
    public void Sliding_over_a_long_text_finds_what_one_search_of_it_all_does(int seed, string gap)
    {
        var random = new Random(seed);
        var built = new StringBuilder();
        for (int i = 0; i < 200_000; i++)
            built.Append(i == 70_000 ? "BEGIN" : i == 170_000 ? "END" : $"v{gap}{random.Next()}").Append(gap);
        string text = built.ToString().Replace("\r", "");
        int from = text.IndexOf("BEGIN", StringComparison.Ordinal), to = text.IndexOf("END", StringComparison.Ordinal);
        var matches = Regex.Matches(text[from..to], @"v\s(\d+)");

        var output = new ProgramOutput("v") { Pattern = @"v\s(\d+)", After = "BEGIN", Before = "END" };
        var reader = Read(built.ToString(), [output with { Take = Take.All }, output with { Name = "w" }], piece: 4099);
        Assert.Equal(
            matches.Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)),
            reader.Readings[0].Values);
        Assert.Equal(text.AsSpan(0, from + matches[^1].Groups[1].Index).Count('\n') + 1, reader.Readings[1].Line);
    }

    [Fact]
    public void A_slow_pattern_is_cut_off() => Assert.Contains(
        "the pattern of v took too long",
        Fault(new string('a', 60) + "!", new ProgramOutput("v") { Pattern = "^(a|aa)+(a+)+$" }));
}
