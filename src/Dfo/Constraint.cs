using Dfo.Text;

namespace Dfo;

/// <summary>
/// A limit on the variables and the outputs. A string converts to one: a formula such as "stress &lt;= 200". A function
/// gets the point and the outputs, in their order, and is modelled as one more output. Immutable.
/// </summary>
public sealed class Constraint
{
    private Constraint(string text) => Text = text;

    internal string Text { get; }

    internal Func<double[], double[], double>? Function { get; private init; }

    internal double Lower { get; private init; }

    internal double Upper { get; private init; }

    /// <summary>The constraint that a formula states. It is checked when a run begins.</summary>
    public static implicit operator Constraint(string formula) =>
        new(formula ?? throw new ArgumentNullException(nameof(formula)));

    /// <summary>function(x, y) ≤ limit. The name stands for the function in results.</summary>
    public static Constraint AtMost(Func<double[], double[], double> function, double limit, string name = "c") =>
        Create(function, double.NegativeInfinity, limit, $"{name} <= {NumberText.Format(limit)}");

    /// <summary>function(x, y) ≥ limit.</summary>
    public static Constraint AtLeast(Func<double[], double[], double> function, double limit, string name = "c") =>
        Create(function, limit, double.PositiveInfinity, $"{name} >= {NumberText.Format(limit)}");

    /// <summary>function(x, y) = value.</summary>
    public static Constraint EqualTo(Func<double[], double[], double> function, double value, string name = "c") =>
        Create(function, value, value, $"{name} == {NumberText.Format(value)}");

    /// <summary>lower ≤ function(x, y) ≤ upper.</summary>
    public static Constraint Between(
        Func<double[], double[], double> function, double lower, double upper, string name = "c") =>
        Create(function, lower, upper, $"{NumberText.Format(lower)} <= {name} <= {NumberText.Format(upper)}");

    /// <summary>The formula, or the name with its limits.</summary>
    public override string ToString() => Text;

    private static Constraint Create(Func<double[], double[], double> function, double lower, double upper, string text)
    {
        ArgumentNullException.ThrowIfNull(function);
        return lower <= upper && (double.IsFinite(lower) || double.IsFinite(upper))
            ? new(text) { Function = function, Lower = lower, Upper = upper }
            : throw new ArgumentException($"The constraint {Excerpt.Quote(text, 200)} has no usable limits.");
    }
}
