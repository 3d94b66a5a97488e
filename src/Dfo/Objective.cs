using System.Text.RegularExpressions;

namespace Dfo;

/// <summary>
/// What to minimize, of the variables and the outputs. A string converts to one: a formula such as "mass + 2 * cost",
/// which is differentiated exactly. The word maximize or minimize may lead it. Immutable.
/// </summary>
public sealed partial class Objective
{
    private Objective(string text, Func<double[], double[], double>? function) => (Text, Function) = (text, function);

    /// <summary>The formula without its leading word.</summary>
    internal string Text { get; }

    /// <summary>What the leading word says; null without one.</summary>
    internal bool? Maximize { get; private init; }

    internal Func<double[], double[], double>? Function { get; }

    /// <summary>The objective that a formula states. It is checked when a run begins.</summary>
    [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(formula))]
    public static implicit operator Objective?(string? formula) => formula is null ? null
        : LeadingWord().Match(formula) is { Success: true } word
            ? new(formula[word.Length..], null) { Maximize = word.Groups[1].Value == "max" }
        : new(formula, null);

    /// <summary>A function of the point and the outputs, in their order. It is modelled as one more output.</summary>
    public static Objective Of(Func<double[], double[], double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new("a delegate", function);
    }

    /// <summary>The formula.</summary>
    public override string ToString() => Maximize is { } up ? $"{(up ? "max" : "min")}imize {Text}" : Text;

    /// <summary>The objective in this sense, unless it states its own.</summary>
    internal Objective Or(bool maximize) => new(Text, Function) { Maximize = Maximize ?? maximize };

    // Before an operator the word is the name of a variable.
    [GeneratedRegex(@"^\s*(max|min)imize\s+(?![-+]\s)(?=[^\s*/^])")]
    private static partial Regex LeadingWord();
}
