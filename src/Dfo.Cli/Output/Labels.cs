using Dfo.Goals.Formulas;
using Dfo.Text;

namespace Dfo.Cli.Output;

/// <summary>What results call a problem and its objective.</summary>
internal static class Labels
{
    private const int LongestCommand = 60;

    /// <summary>What to call the objective.</summary>
    public static string Objective(string? objective, IEnumerable<string>? outputs, Loss? loss) => loss switch
    {
        Loss.Squares => "sum of squares",
        Loss.Absolute => "sum of absolute residuals",
        Loss.Largest => "largest residual",
        _ when objective is not null => FormulaParser.IsName(objective.Trim()) ? objective.Trim() : "f",
        _ => outputs?.FirstOrDefault() is { } first && !first.Contains('[') ? first : "f",
    };

    /// <summary>A value as text, followed by the unit of what it is the value of, if that has one.</summary>
    public static string Beside(this IReadOnlyDictionary<string, string>? units, string value, string name) =>
        units?.GetValueOrDefault(name) is { Length: > 0 } unit ? $"{value} {Excerpt.OneLine(unit)}" : value;

    /// <summary>The start of a blackbox's name, without what it says of how its output is read.</summary>
    public static string Command(string name) =>
        Excerpt.OneLine(name.Split(" | ")[0]) is var command && command.Length > LongestCommand
            ? command[..LongestCommand] + "…"
            : command;
}
