using System.CommandLine;
using System.CommandLine.Parsing;
using Dfo.Cli.Output;
using Dfo.Text;

namespace Dfo.Cli.Frame;

/// <summary>Makes flags that read the same in every locale and explain a bad value. An absent flag gives null.</summary>
internal static class Flag
{
    public static Option<bool> Json() => Switch("--json", "Print one JSON object and nothing else.");

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    /// <summary>A path, a vector or other text; the help shows it as the placeholder.</summary>
    public static Option<string> Text(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description };

    /// <summary>Text that may be given several times.</summary>
    public static Option<string[]> Texts(string name, string placeholder, string description) =>
        new(name) { HelpName = placeholder, Description = description, Arity = ArgumentArity.OneOrMore };

    /// <summary>A finite number.</summary>
    public static Option<double?> Number(string name, string description, double least = double.MinValue) => new(name)
    {
        HelpName = "NUMBER",
        Description = description,
        CustomParser = result => NumberText.TryParse(result.Tokens[0].Value, out double value) && double.IsFinite(value) && value >= least
            ? value
            : Refuse<double>(result, name, least == double.MinValue ? "a finite number" : $"a finite number of at least {least}"),
    };

    public static Option<int?> Integer(string name, string description, int least = int.MinValue) => new(name)
    {
        HelpName = "N",
        Description = description,
        CustomParser = result =>
            NumberText.TryParse(result.Tokens[0].Value, out double value) && double.IsInteger(value) && value >= least && value <= int.MaxValue
                ? (int)value
                : Refuse<int>(result, name, $"a whole number from {least} to {int.MaxValue}"),
    };

    /// <summary>One of the listed words; by default, the members' names as <see cref="Words.Of"/> spells them.</summary>
    public static Option<T?> Choice<T>(string name, string description, params (string Word, T Value)[] choices)
        where T : struct, Enum
    {
        if (choices.Length == 0) choices = [.. Enum.GetValues<T>().Select(value => (Words.Of(value), value))];
        string[] words = [.. choices.Select(choice => choice.Word)];
        return new(name)
        {
            HelpName = string.Join('|', words),
            Description = description,
            CustomParser = result =>
                Array.FindIndex(words, word => word.Equals(result.Tokens[0].Value, StringComparison.OrdinalIgnoreCase)) is >= 0 and int index
                    ? choices[index].Value
                    : Refuse<T>(result, name, $"one of {string.Join(", ", words)}"),
        };
    }

    public static Command With(this Command command, params IEnumerable<Option> flags)
    {
        foreach (var flag in flags) command.Add(flag);
        return command;
    }

    private static T? Refuse<T>(ArgumentResult result, string name, string wanted)
        where T : struct
    {
        result.AddError($"{name} needs {wanted}, not {Excerpt.Quote(result.Tokens[0].Value)}.");
        return null;
    }
}
