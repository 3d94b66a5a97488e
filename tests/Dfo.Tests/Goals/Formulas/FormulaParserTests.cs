using System.Diagnostics;
using Dfo.Goals;
using Dfo.Goals.Formulas;

namespace Dfo.Tests.Goals.Formulas;

public class FormulaParserTests
{
    [Theory]
    [InlineData("1/2", 0.5)]
    [InlineData("-x^2", -9)]
    [InlineData("(-x)^2", 9)]
    [InlineData("2^3^2", 512)]
    [InlineData("2 ** 3 ** 2", 512)]
    [InlineData("2^-1^2", 0.5)]
    [InlineData("2^-x*8", 1)]
    [InlineData("8/4/2", 1)]
    [InlineData("8-4-2", 2)]
    [InlineData(" 1 + 2*x\n- -1 ", 8)]
    [InlineData("1. + .5 + 2e1 + 5E-1", 22)]
    [InlineData("+x \u2212 1", 2)]
    [InlineData("max(1, x, 2) * abs (-2)", 6)]
    public void Operators_bind_as_in_mathematics(string text, double expected) =>
        Assert.Equal(expected, RandomFormula.Value(FormulaParser.Parse(text), [3]));

    [Fact]
    public void Names_keep_their_members_and_positions() => Assert.Equal(
        [new("stress", 3, 0), new("σ_2", null, 14), new("pi", null, 18)],
        FormulaParser.Parse("stress[ 3 ] / σ_2^pi").Names());

    [Theory]
    [InlineData("a <= 1", "AtMost", 2)]
    [InlineData("a≥1", "AtLeast", 2)]
    [InlineData("a = 1", "Equal", 2)]
    [InlineData("a == -1", "Equal", 2)]
    [InlineData("-1 <= a + b <= 1", "AtMost", 3)]
    [InlineData("2 >= a >= 1", "AtLeast", 3)]
    public void Constraints_have_two_or_three_sides(string text, string relation, int sides)
    {
        var comparison = FormulaParser.ParseConstraint(text);
        Assert.Equal((relation, sides), (comparison.Relation.ToString(), comparison.Sides.Count));
    }

    [Theory]
    [InlineData("", 1, "empty")]
    [InlineData("a + <= 1", 5, "not expected")]
    [InlineData("a <= 1 +", 9, "ends too early")]
    [InlineData("2x <= 1", 2, "needs its *")]
    [InlineData("a <= 250 MPa", 10, "no units")]
    [InlineData("a <= 1,5", 7, "with a point")]
    [InlineData("a < 1", 3, "written <=")]
    [InlineData("a => 1", 4, "written >=")]
    [InlineData("a", 2, "needs <=")]
    [InlineData("1 <= a >= 0", 8, "a range")]
    [InlineData("a = b = c", 7, "a range")]
    [InlineData("2 * (a + 1 <= 1", 5, "never closed")]
    [InlineData("a) <= 1", 2, "closes nothing")]
    [InlineData("1 <= sqr(a)", 6, "Did you mean sqrt?")]
    [InlineData("ln(a) <= 1", 1, "Did you mean log,")]
    [InlineData("log(a, 2) <= 1", 1, "one argument, not 2")]
    [InlineData("max() <= 1", 1, "needs an argument")]
    [InlineData("s[0] <= 1", 1, "from 1")]
    [InlineData("s[-1] <= 1", 3, "whole number")]
    [InlineData("a <= 1e999", 6, "too large")]
    public void A_fault_is_named_with_its_position(string text, int position, string words)
    {
        string message = Assert.Throws<ArgumentException>(() => FormulaParser.ParseConstraint(text)).Message;
        Assert.Contains($"at position {position}:", message, StringComparison.Ordinal);
        Assert.Contains(words, message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_objective_may_not_compare() => Assert.Throws<ArgumentException>(() => FormulaParser.Parse("a <= 1"));

    [Fact]
    public void A_sum_of_thousands_of_terms_keeps_its_signs()
    {
        var random = new Random(1);
        int[] terms = [.. Enumerable.Range(0, 5000).Select(_ => random.Next(-99, 100))];
        string text = "0" + string.Concat(terms.Select(term => $" {(term < 0 ? '-' : '+')} {Math.Abs(term)}*x"));
        Assert.Equal(3.0 * terms.Sum(), RandomFormula.Value(FormulaParser.Parse(text), [3]));
    }

    [Theory]
    [InlineData("(", ")", 40_000)]
    [InlineData("sin(", ")", 51)]
    [InlineData("-", "", 90_000)]
    [InlineData("x^", "", 40_000)]
    [InlineData("x*", "", 40_000)]
    [InlineData("x+", "", 5_000_000)]
    public void A_formula_past_the_limits_is_refused_quickly_and_briefly(string before, string after, int count)
    {
        string text =
            string.Concat(Enumerable.Repeat(before, count).Append("x").Concat(Enumerable.Repeat(after, count)));
        var clock = Stopwatch.StartNew();
        string message = Assert.Throws<ArgumentException>(() => FormulaParser.Parse(text)).Message;
        Assert.Contains("at most", message, StringComparison.Ordinal);
        Assert.InRange(message.Length, 1, 200);
        Assert.InRange(clock.Elapsed.TotalSeconds, 0, 10);
    }

    [Fact]
    public void The_deepest_nesting_fits_a_small_stack()
    {
        string text = string.Concat(Enumerable.Repeat("abs(", FormulaParser.MaxNesting))
            + "x" + new string(')', FormulaParser.MaxNesting);
        double value = 0;
        var thread = new Thread(() => value = RandomFormula.Value(FormulaParser.Parse(text), [-3]), 1 << 20);
        thread.Start();
        thread.Join();
        Assert.Equal(3, value);
    }

    [SeededProperty(MaxTest = 500)]
    public void A_printed_formula_reads_back_as_the_same_tree(int seed)
    {
        var formula = RandomFormula.Next(new Random(seed), 6);
        Assert.Equal(Shape(formula), Shape(FormulaParser.Parse(FormulaPrinter.Print(formula))));
    }

    [SeededProperty(MaxTest = 3000)]
    public void A_damaged_formula_is_read_or_refused_with_a_position(int seed)
    {
        const string Alphabet = "0123456789.eE+-*/^()[],<>= xy_\0\n\u2212\ud83d٣é'\"{}";
        var random = new Random(seed);
        List<char> text = [.. FormulaPrinter.Print(RandomFormula.Next(random, 3))];
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            if (text.Count > 0 && random.Next(2) == 0) text.RemoveAt(random.Next(text.Count));
            else text.Insert(random.Next(text.Count + 1), Alphabet[random.Next(Alphabet.Length)]);
        }

        Expression? read = null;
        if (Record.Exception(() => read = FormulaParser.Parse(string.Concat(text))) is { } error)
            Assert.Matches(@"^In the formula '.*', at position \d+: ", Assert.IsType<ArgumentException>(error).Message);
        else Assert.Equal(Shape(read!), Shape(FormulaParser.Parse(FormulaPrinter.Print(read!))));
    }

    private static string Shape(Expression node) => node switch
    {
        Expression.Number number => $"{BitConverter.DoubleToInt64Bits(number.Value)}",
        Expression.Name name => $"{name.Text}#{name.Member}",
        Expression.Binary binary => $"{binary.Operator}",
        Expression.Call call => call.Function,
        _ => "negated",
    } + $"({string.Join(' ', node.Operands().Select(Shape))})";
}
