using Dfo.Blackboxes;
using Dfo.Text;
using static Dfo.Tests.Blackboxes.Outputs.Texts;

namespace Dfo.Tests.Blackboxes.Outputs;

public sealed class TableTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_error_on_a_smooth_curve_is_of_fourth_order(bool falls)
    {
        static double Wave(double t) => Math.Exp(-t / 4) * Math.Sin(t);
        double[] places = Grid(333, 10);
        double Error(int steps) =>
            Values(Table(falls ? [.. Grid(steps, 10).Reverse()] : Grid(steps, 10), Wave), At(places))
                .Zip(places, (value, t) => Math.Abs(value - Wave(t))).Max();

        // Straight lines would miss by 2e-2 and 1e-3.
        Assert.InRange(Error(20), 0, 2e-3);
        Assert.InRange(Error(80), 0, 1e-5);
    }

    [SeededProperty]
    public void A_rising_step_does_not_ring(int seed)
    {
        var random = new Random(seed);
        double[] grid = [0, .. Enumerable.Range(0, 12).Select(_ => random.NextDouble()).Order(), 1];
        double edge = grid[random.Next(3, 11)];
        Assert.All(
            Values(Table(grid, t => t < edge ? 0 : 1), At(Grid(200, 1))), v => Assert.InRange(v, -1e-12, 1 + 1e-12));
    }

    [Fact]
    public void A_long_table_gives_what_its_nearby_rows_give()
    {
        double[] grid = Grid(300_000, 3), places = [2.5000031, 0.1234567, 3, 0];
        Assert.All(
            Values(Table(grid, Math.Exp), At(places)).Zip(places),
            pair => Assert.Equal(Math.Exp(pair.Second), pair.First, 1e-12));
    }

    [Fact]
    public void Reads_the_chosen_columns_past_titles_and_a_jump()
    {
        const string text = "Index t v i\n---\n0 0 0 9\n1 1 2 9\n\fIndex t v i\n2 1 10 9\n3 2 20 9\n42\nelapsed 1 2\n";
        Assert.Equal([1.0, 15], Values(text, At(0.5, 1.5) with { Columns = (2, 3) }));
    }

    [Fact]
    public void Reads_fixed_columns_that_touch_and_passes_over_a_log()
    {
        const string text = "1.2.3\n 3.00000E+00 1.00000E+00\n 4.00000E+00-1.90000E+01\n50% done\n12:30:01.5\n"
            + "**********\n100 steps taken\n    5.00-1234.50\n";
        Assert.Equal([-19, -1234.5], Values(text, At(4, 5)));
    }

    [Theory]
    [InlineData("0 1\n1 2\n", "runs from 0 to 1, and the data from 0.5 to 1.5")]
    [InlineData("0 1\n2 2\n0 1\n2 3\n", "turns back on line 3")]
    [InlineData("5 5 5\n0 1\n2 2\n", "2 columns on line 2")]
    [InlineData("0 1\n1 ******\n2 2\n", "is nan")]
    [InlineData("1\n2\n3\n", "no table")]
    [InlineData("0 1\n2 2\n    5.00********\n", "line 3, '5.00********'")]
    [InlineData("0 1\n1.00123456.78\n2 2\n", "line 2, '1.00123456.78'")]
    [InlineData("0 1\n1 diverged\n2 2\n", "line 2, '1 diverged'")]
    [InlineData("0 1\n1\n2 2\n", "line 2, '1'")]
    public void Never_guesses(string text, string fault) => Assert.Contains(fault, Fault(text, At(0.5, 1.5)));

    private static double[] Grid(int steps, double end) =>
        [.. Enumerable.Range(0, steps + 1).Select(i => end * i / steps)];

    private static ProgramOutput At(params double[] places) => new("prediction") { Along = places };

    private static string Table(double[] grid, Func<double, double> f) =>
        string.Concat(grid.Select((t, i) => NumberText.Join("\t", [i, t, f(t)]) + "\n"));
}
