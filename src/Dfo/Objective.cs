namespace Dfo;

/// <summary>
/// What to minimize, of the variables and the outputs. A string converts to one: a formula such as "mass + 2 * cost",
/// which is differentiated exactly. Immutable.
/// </summary>
public sealed class Objective
{
    private Objective(string text, Func<double[], double[], double>? function) => (Text, Function) = (text, function);

    internal string Text { get; }

    internal Func<double[], double[], double>? Function { get; }

    /// <summary>The objective that a formula states. It is checked when a run begins.</summary>
    [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(formula))]
    public static implicit operator Objective?(string? formula) => formula is null ? null : new(formula, null);

    /// <summary>A function of the point and the outputs, in their order. It is modelled as one more output.</summary>
    public static Objective Of(Func<double[], double[], double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new("a delegate", function);
    }

    /// <summary>The formula.</summary>
    public override string ToString() => Text;
}
