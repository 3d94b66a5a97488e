using System.Globalization;
using Dfo.Cli.Output;
using Dfo.Goals.Formulas;

namespace Dfo.Cli.Results;

/// <summary>Plain words for the numbers in a result, which claim no more than those numbers do.</summary>
internal static class Phrases
{
    private const int LongestName = 30;

    /// <summary>The value down to the second digit of its error, as in 2.314 ± 0.021.</summary>
    public static string WithError(double value, double error)
    {
        if (!(error > 1e-14 * Math.Abs(value)) || double.IsInfinity(error))
            return $"{Words.Rounded(value, 12)} ± {Words.Rounded(error, 2)}";
        int last = Exponent(double.Parse(Words.Rounded(error, 2), CultureInfo.InvariantCulture)) - 1;
        int first = Exponent(Math.Max(Math.Abs(value), error));
        int power = first is < -4 or > 5 ? first : 0;
        return power == 0 ? $"{Digits(value)} ± {Digits(error)}" : $"({Digits(value)} ± {Digits(error)})e{power}";

        string Digits(double number)
        {
            double rounded = (Math.Round(number / Math.Pow(10, last)) * Math.Pow(10, last - power)) + 0.0;
            return rounded.ToString($"f{Math.Max(0, power - last)}", CultureInfo.InvariantCulture);
        }

        static int Exponent(double number) => (int)Math.Floor(Math.Log10(number));
    }

    /// <summary>What loosening a limit is worth; empty if that is not known.</summary>
    public static string Price(string subject, double multiplier, bool maximize) =>
        !double.IsFinite(multiplier) ? ""
        : multiplier <= 0 ? $"loosening {subject} gains nothing"
        : $"loosening {subject} by 1 {(maximize ? "gains" : "saves")} {Words.Rounded(multiplier, 3)}";

    /// <summary>
    /// How a constraint stands. One that is missed at a feasible point is missed within the tolerance.
    /// </summary>
    public static string Standing(ConstraintResult constraint, bool feasible, bool maximize)
    {
        if (double.IsNaN(constraint.Value)) return "not evaluated";
        string missed = Words.Rounded(constraint.Violation, 3);
        if (!feasible && constraint.Violation > 0) return $"missed by {missed}";
        var comparison = Parsed(constraint.Text);
        if (!constraint.Active)
        {
            return comparison?.Sides.Count == 2
                ? $"met, with {Words.Rounded(Math.Abs(constraint.Value), 4)} to spare"
                : $"met, at {Words.Rounded(constraint.Value)}";
        }

        double price = constraint.Multiplier;
        string worth = comparison?.Relation != Relation.Equal ? Price(SubjectOf(comparison), price, maximize)
            : !double.IsFinite(price) ? ""
            : $"raising its right side by 1 {(price < 0 ? "costs" : maximize ? "gains" : "saves")} "
                + Words.Rounded(Math.Abs(price), 3);
        return (constraint.Violation > 0 ? $"active, within {Words.Rounded(constraint.Violation, 1)}" : "active")
            + (worth.Length > 0 ? ": " + worth : "");
    }

    /// <summary>Null for a constraint that is a function in a program's code.</summary>
    private static Comparison? Parsed(string text)
    {
        try
        {
            return FormulaParser.ParseConstraint(text);
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    /// <summary>The one side that is not a plain number, if it is short.</summary>
    private static string SubjectOf(Comparison? comparison) =>
        comparison?.Sides.Where(side => side.Names().Any()).ToArray() is [var only]
        && FormulaPrinter.Print(only) is { Length: <= LongestName } text ? text : "it";
}
