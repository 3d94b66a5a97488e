using System.Globalization;
using System.Text;
using Dfo.Blackboxes;
using Dfo.Blackboxes.Outputs;
using Dfo.Text;
using Microsoft.Extensions.Logging.Abstractions;
using static Dfo.Tests.Blackboxes.Outputs.Texts;

namespace Dfo.Tests.Blackboxes.Outputs;

/// <summary>What follows a number cannot change its value, or is understood, or fails the evaluation.</summary>
public sealed class PrintedNumberTests
{
    private static readonly ProgramOutput Picked = new("v") { Pattern = @"v = (-?[0-9.]+)" };

    private static readonly string[] Remarks =
    [
        "", " mm", " m/s^2", "dB", "mm", "kg", "V", "J", "%", " °C", "°", ", converged", " (3 iterations)", "; done",
        " +/- 0.1", " ± 0.1", " at= 1e3", "  # final", " N", " in 12 steps", ".", " eV", "cm2", " m", "m/s", " x = 3",
        "*", "€", "</td>", ": fine", "\e[0m",
    ];

    [Theory]
    [InlineData("950.0p", 9.5e-10)]
    [InlineData("1.000n", 1e-9)]
    [InlineData("-4.7k", -4700)]
    [InlineData("1.2Meg", 1.2e6)]
    [InlineData("3.3µ", 3.3e-6)]
    [InlineData("2.4G", 2.4e9)]
    public void A_suffix_with_one_meaning_is_read_in_every_way(string text, double value)
    {
        Assert.Equal([value], Values($"v = {text} from= 0\n", "v"));
        Assert.Equal([value], Values($"v = {text}\n", Picked));
        Assert.Equal([value], Values($"v = {text}\n", Picked with { Pattern = @"= (\S+)" }));
        Assert.Equal([value], Values($"v = {text}\n", Picked with { Pattern = @"= ([-0-9.]+).*" }));
        Assert.Equal([value], Values($$"""{"v": "{{text}}"}""", "v"));
        Assert.Equal([1, value], Values($"1 {text}\n", "u", "v"));
        Assert.Equal([value], Values(text));
    }

    [Theory]
    [InlineData("1 234.5")]
    [InlineData("0.123 456")]
    [InlineData("1,234.5")]
    [InlineData("2.47e-02,-1.55e-01")]
    [InlineData("1 1/2")]
    [InlineData("3 / 4")]
    [InlineData("2 min 5 s")]
    [InlineData("1h30")]
    [InlineData("12°30'")]
    [InlineData("1.5-")]
    [InlineData("2024-03-05")]
    public void After_a_name_nothing_may_continue_the_number(string text) =>
        Assert.Contains($"'{text}'", Fault($"v = 7\nv = {text}\n", "v"));

    [Theory]
    [InlineData("1'234.5")]
    [InlineData("1_000")]
    [InlineData("9,4")]
    [InlineData("1.5 x 10^3")]
    [InlineData("1.5×10⁻³")]
    [InlineData("1.5*10**3")]
    [InlineData("10^3")]
    [InlineData("1.5E- 3")]
    [InlineData("1.5 E-3")]
    [InlineData("1.5e")]
    [InlineData("1.52(3)e-4")]
    [InlineData("3/4")]
    [InlineData("12:30")]
    [InlineData("1.5+2.5j")]
    [InlineData("1.5 - 2.5i")]
    [InlineData("2.5j")]
    [InlineData("0x1A")]
    [InlineData("4k7")]
    [InlineData("12.5m")]
    [InlineData("1.2M")]
    [InlineData("300K")]
    [InlineData("950ps")]
    [InlineData("4.7kOhm")]
    [InlineData("4.7 k")]
    [InlineData("1.5 million")]
    public void What_may_change_a_number_fails_with_its_text_also_past_a_pattern(string text)
    {
        Assert.Contains($"'{text}'", Fault($"v = 7\nv = {text}\n", "v"));
        Assert.Contains($"'{text}'", Fault($"v = 7\nv = {text}\n", Picked));
    }

    [Theory]
    [InlineData("v = 37ms", @"(\d+)ms")]
    [InlineData("v = 37/100", @"(\d+)/")]
    [InlineData("v = 37 k", @"(\d+)\s*k")]
    [InlineData("37 234.5", @"^(\S+)")]
    [InlineData("37,4,5", @"^(\d+)")]
    [InlineData(" 3.70E+01-1.90E+01", "^(.{9})")]
    public void A_pattern_may_spell_out_what_follows_or_stop_at_the_next_field(string text, string pattern) =>
        Assert.Equal([37.0], Values(text, Picked with { Pattern = pattern }));

    [Theory]
    [InlineData("v =")]
    [InlineData("v:")]
    [InlineData("v = diverged")]
    [InlineData("v: could not be computed")]
    [InlineData("v = (1.5,2.5)")]
    [InlineData("v = <1e-9")]
    public void A_last_line_without_a_value_does_not_leave_the_earlier_one(string line)
    {
        Assert.Contains("on line 2", Fault($"v = 7\n{line}\n", "v"));
        Assert.Equal([7.0], Values($"{line}\nv = 7\n", "v"));
    }

    [Theory]
    [InlineData("mass=1.5, defl=2.0")]
    [InlineData("mass=1.5,defl=2.0")]
    [InlineData("\e[1;32mmass=1.5\e[0m, defl=\e[31m2.0\e[0m")]
    [InlineData("mass = 1.5 kg defl = 2.0 mm")]
    [InlineData("step: 3 | defl: 2.0 | mass: 1.5")]
    [InlineData("status=ok; mass=1.5 (dry); defl=2 n=4")]
    [InlineData("defl = 2\nmass = 1.5 max defl = 9\nlimits: x=3, mass=100\nmass=1.5, max defl=9")]
    public void A_line_may_name_several_outputs(string text) => Assert.Equal([1.5, 2], Values(text, "mass", "defl"));

    [Fact]
    public void A_unit_that_changes_its_prefix_fails()
    {
        var plan = OutputRules.Plan(new() { Outputs = ["v"] }, file => file, NullLogger.Instance);
        string[] faults = [.. ((string[])["v = 950 ps", "v = 1.0 ns", "v = 2 ns\nv = 990 ps"]).Select(text =>
        {
            var reader = new OutputReader(plan);
            reader.Add(text);
            reader.Finish("", _ => false);
            return reader.Fault;
        })];
        Assert.Equal([false, true, false], faults.Select(fault => fault is not null));
        Assert.Contains("is in ns on line 1, and was in ps", faults[1]);
        Assert.Contains("was in m before", Fault("v = 1.2 m\nv = 900 mm", new ProgramOutput("v") { Take = Take.Max }));
    }

    [Theory]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("latin1")]
    [InlineData("utf-8")]
    public void A_log_needs_no_byte_order_mark(string encoding)
    {
        string log = "Circuit: a.asc\n" + string.Concat(Enumerable.Repeat("25°C µ\n", 9000)) + "v = 950µ";
        var read = new StringBuilder();
        TextStream.Pump(new MemoryStream(Encoding.GetEncoding(encoding).GetBytes(log)), text => read.Append(text));
        Assert.Equal(log, read.ToString());
    }

    [SeededProperty]
    public void A_number_in_any_notation_is_read_rightly_or_fails(int seed)
    {
        var random = new Random(seed);
        int whole = random.Next(1, 1000), part = random.Next(100, 1000), power = random.Next(1, 10);
        double plain = double.Parse($"{whole}.{part}", CultureInfo.InvariantCulture), ten = Math.Pow(10, power);
        string digits = $"{whole}.{part}", gap = Pick(random, ["", " "]);
        (string Text, double Value)[] notations =
        [
            ($"{whole}{Pick(random, [" ", "'", ",", "_", "\u202F", "’"])}{part}.5", 1000 * whole + part + 0.5),
            ($"{whole},{part}{power}", plain + power / 1e4),
            ($"{digits}{gap}{Pick(random, ["x", "×", "*", "·"])}{gap}10{Pick(random, ["^", "**"])}{power}",
                plain * ten),
            ($"{digits}{gap}{Pick(random, ["e", "E", "D"])}-{Pick(random, ["", " "])}{power}", plain / ten),
            ($"{whole}{gap}/{gap}{part}", (double)whole / part),
            ($"{whole}:{power}0", 60 * whole + 10 * power),
            ($"{digits}{gap}{Pick(random, ["+", "-"])}{gap}{part}{Pick(random, ["j", "i", "*I"])}", double.NaN),
            .. "fpnum.kMGT".Select((letter, k) => (letter, k)).Where(pair => pair.letter != '.').Select(pair => (
                $"{digits}{pair.letter}{Pick(random, ["", "s", "V", "Hz"])}", plain * Math.Pow(1000, pair.k - 5))),
        ];
        string remark = Pick(random, Array.FindAll(Remarks, text => text is "" or [' ' or ';', ..]));
        foreach (var (text, value) in notations)
        {
            var reader = Read($"v = 7\nv = {text}{remark}\n", ["v"]);
            if (reader.Fault is { } fault) Assert.Contains($"'{text}", fault);
            else Assert.Equal(1, reader.Outcome.Value / value, 1e-14);
        }
    }

    [SeededProperty]
    public void A_unit_or_a_remark_leaves_a_number_as_it_is(int seed)
    {
        var random = new Random(seed);
        double number = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-3, 9));
        string text = number.ToString(Pick(random, ["R", "E5", "F0", "F3", "G4"]), CultureInfo.InvariantCulture);
        double value = double.Parse(text, CultureInfo.InvariantCulture);
        Assert.All(Remarks, remark => Assert.Equal([value], Values($"v = {text}{remark}\n", "v")));
    }

    [SeededProperty]
    public void Any_text_gives_finite_values_or_a_fault(int seed)
    {
        var random = new Random(seed);
        string[] pieces =
        [
            "v", "w", "=", ":", " ", " ", "\n", "\n", "1", "2.5", "-", "e", "k", ",", ";", "[", "]", "{", "}",
            "\"", "'", "***", "nan", "\0", "\\", "µ", "\uD800", "1e999", "|", "v = ",
            "\"v\": ", "0 1\n", "3 4\n",
        ];
        ProgramOutput[][] plans =
        [
            [], ["v", "w"], [Picked], [new("v") { Take = Take.All }], [new("v") { Along = [1.0] }],
            [new("v") { Pattern = "(?<value>e)?([0-9]*)", Take = Take.Sum }],
        ];
        for (int round = 0; round < 20; round++)
        {
            string text = string.Concat(Enumerable.Range(0, random.Next(30)).Select(_ => Pick(random, pieces)));
            var reader = Read(text, Pick(random, plans));
            Assert.True(reader.Fault is not null || reader.Outcome.Values.All(double.IsFinite), text);
        }
    }

    private static T Pick<T>(Random random, T[] choices) => choices[random.Next(choices.Length)];
}
