using System.CommandLine;
using Dfo.Cli.Output;
using Dfo.Text;

namespace Dfo.Cli.Frame;

/// <summary>
/// Makes flags that read the same in every locale and explain a bad value. An absent flag gives null.
/// </summary>
internal static class Flag
{
    // Without bundling, -inf is a value; without response files, so is @name.
    public static readonly ParserConfiguration Syntax =
        new() { EnablePosixBundling = false, ResponseFileTokenReplacer = null };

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
    public static Option<double?> Number(string name, string description, double least = double.MinValue) =>
        Parsed<double>(
            name, "NUMBER", description, least == double.MinValue ? "a finite number" : $"a number of at least {least}",
            text => NumberText.TryParse(text, out double value) && double.IsFinite(value) && value >= least
                ? value
                : null);

    public static Option<int?> Integer(
        string name, string description, int least = int.MinValue, int most = int.MaxValue) =>
        Parsed<int>(name, "N", description, $"a whole number from {least} to {most}", text =>
        {
            bool isWhole = NumberText.TryParse(text, out double value) && double.IsInteger(value);
            return isWhole && value >= least && value <= most ? (int)value : null;
        });

    /// <summary>Seconds, or a number with s, m, h or d.</summary>
    public static Option<TimeSpan?> Duration(string name, string description) =>
        Parsed<TimeSpan>(name, "SECONDS", description, "a time above 0, such as 600, 90m or 8h", text =>
        {
            string number = text.Trim().TrimEnd([.. "smhdin"]);
            double unit = text.Trim()[number.Length..] switch
            {
                "" or "s" => 1,
                "m" or "min" => 60,
                "h" => 3600,
                "d" => 86400,
                _ => 0,
            };
            return NumberText.TryParse(number, out double count) && unit * count is > 0 and < double.PositiveInfinity
                ? TimeSpan.FromSeconds(Math.Min(unit * count, 1e9))
                : null;
        });

    /// <summary>Splits the values of a flag such as --step A=0.5. No name may come twice.</summary>
    public static IEnumerable<(string Name, string Value)> Pairs(Option flag, IEnumerable<string>? values)
    {
        HashSet<string> seen = [];
        foreach (string text in values ?? [])
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, var value])
                throw new ArgumentException($"{flag.Name} needs the form {flag.HelpName}, not {Excerpt.Quote(text)}.");
            if (!seen.Add(name)) throw new ArgumentException($"{flag.Name} is given twice for {Excerpt.Quote(name)}.");
            yield return (name, value);
        }
    }

    /// <summary>
    /// One of the listed words; by default, the members' names as <see cref="Words.Of"/> spells them.
    /// </summary>
    public static Option<T?> Choice<T>(string name, string description, params (string Word, T Value)[] choices)
        where T : struct, Enum
    {
        if (choices.Length == 0) choices = [.. Enum.GetValues<T>().Select(value => (Words.Of(value), value))];
        string[] words = [.. choices.Select(choice => choice.Word)];
        return Parsed<T>(name, string.Join('|', words), description, $"one of {string.Join(", ", words)}", text =>
        {
            int index = Array.FindIndex(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase));
            return index >= 0 ? choices[index].Value : null;
        });
    }

    public static Command With(this Command command, params IEnumerable<Option> flags)
    {
        foreach (var flag in flags) command.Add(flag);
        return command;
    }

    private static Option<T?> Parsed<T>(
        string name, string placeholder, string description, string wanted, Func<string, T?> parse)
        where T : struct => new(name)
        {
            HelpName = placeholder,
            Description = description,
            CustomParser = result =>
            {
                var value = parse(result.Tokens[0].Value);
                if (value is null)
                    result.AddError($"{name} needs {wanted}, not {Excerpt.Quote(result.Tokens[0].Value)}.");
                return value;
            },
        };
}
