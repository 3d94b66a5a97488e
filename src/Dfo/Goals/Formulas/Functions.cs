using Dfo.Text;

namespace Dfo.Goals.Formulas;

/// <summary>The functions that a formula may call.</summary>
internal static class Functions
{
    public static IReadOnlyList<string> OfOneNumber { get; } =
    [
        "abs", "sqrt", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh",
        "floor", "ceil", "round",
    ];

    /// <summary>These take one argument or more, of which each may be a list.</summary>
    public static IReadOnlyList<string> Reductions { get; } = ["min", "max", "sum", "mean"];

    private static IEnumerable<string> All => [.. OfOneNumber, .. Reductions, "if"];

    /// <summary>What is wrong with a call, or null.</summary>
    public static string? Fault(Expression.Call call)
    {
        int count = call.Arguments.Count;
        int conditions = call.Arguments.Count(argument => argument is Expression.Condition);
        if (call.Function == "if")
        {
            return call.Arguments is [Expression.Condition, _, _] && conditions == 1
                ? null
                : "if takes a comparison and two values, as in if(x <= 1, a, b).";
        }

        if (conditions > 0 && All.Contains(call.Function)) return "only the first argument of if may compare.";
        if (OfOneNumber.Contains(call.Function))
            return count == 1 ? null : $"{call.Function} takes one argument, not {count}.";
        if (Reductions.Contains(call.Function)) return count > 0 ? null : $"{call.Function} needs an argument.";

        return $"{Excerpt.Quote(call.Function)} is not a function." + call.Function switch
        {
            "ln" => " Did you mean log, which is the natural logarithm?",
            "pow" or "power" => " A power is written a^b.",
            "arcsin" or "arccos" or "arctan" => $" Did you mean a{call.Function[3..]}?",
            "avg" or "average" => " Did you mean mean?",
            _ when Suggestion.For(call.Function, All) is { Length: > 0 } near => near,
            _ => $" The functions are {string.Join(' ', All)}, and a product needs its *.",
        };
    }
}
