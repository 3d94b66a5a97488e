using System.Diagnostics;
using System.Globalization;
using Dfo.Blackboxes.Inputs;
using Dfo.Text;

namespace Dfo.Tests.Blackboxes.Inputs;

public sealed class NumberFormatTests
{
    [FactNeeding(Need.Unix)]
    public void Writes_what_printf_writes()
    {
        var random = new Random(1);
        double[] values =
        [
            0, 0.5, 2.5, -0.125, 9.9999996, 1e5, 999999.5, 1e-4, 1e100, 1e23,
            .. Enumerable.Range(0, 150).Select(_ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-12, 12))),
        ];
        foreach (string format in ".6e .0e E f .0f #.0f .2f .8g g +.17g 025.3e -25.3G".Split(' '))
        {
            using var awk = Process.Start(new ProcessStartInfo("awk", [
                $$"""BEGIN { for (i = 1; i < ARGC; i++) printf "%{{format}}\n", ARGV[i] }""",
                .. values.Select(NumberText.Format)])
            {
                RedirectStandardOutput = true,
                Environment = { ["LC_ALL"] = "C" },
            });
            Assert.Equal(
                awk.StandardOutput.ReadToEnd().Split('\n')[..^1], values.Select(NumberFormat.Parse(format).Write));
        }
    }

    [Theory]
    [InlineData("w8", 2.5, "2.500000")]
    [InlineData("w8", 0, "0.000000")]
    [InlineData("w8", -1234.56789, "-1234.57")]
    [InlineData("w8", 1.2345678901234567E-05, "1.235e-5")]
    [InlineData("w8", 2.1e11, "2.100e11")]
    [InlineData("w8", 1234567.8, "1234568.")]
    [InlineData("w8", 29123456.7, "2.9123e7")]
    [InlineData("w8", -1234567.8, "-1.235e6")]
    [InlineData("w20", 0.1, "0.100000000000000000")]
    [InlineData("w3", 1e-30, null)]
    [InlineData("d", 6.9999999, "7")]
    [InlineData("d", -0.2, "0")]
    [InlineData("05d", -42, "-0042")]
    [InlineData("3d", 1000, null)]
    [InlineData("6.2f", 999.996, null)]
    public void Fills_a_width_and_never_overflows_it(string format, double value, string? text) =>
        Assert.Equal(text, NumberFormat.Parse(format).Write(value));

    [SeededProperty]
    public void A_width_of_twenty_keeps_thirteen_digits(int seed)
    {
        var random = new Random(seed);
        double value = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-200, 200));
        string text = NumberFormat.Parse("w20").Write(value);
        Assert.Equal(20, text.Length);
        Assert.Equal(1, double.Parse(text, CultureInfo.InvariantCulture) / value, 1e-12);
    }
}
