using System.Text.RegularExpressions;
using Dfo.Text;

namespace Dfo.Blackboxes.Outputs;

/// <summary>
/// The one rule for a number in a program's output: what follows it cannot change its value, or is understood, or
/// fails the evaluation.
/// </summary>
internal static partial class PrintedNumber
{
    /// <summary>No text further from a number than this is taken for a part of it.</summary>
    public const int Reach = 60;

    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;
    private const string Digits = @"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdDqQ][-+−]?[0-9]+)?";

    // These are also SPICE's suffixes, but may be metres, kelvins, newtons, farads, grams, tonnes, teslas and so on.
    private const string UnclearSuffix = "(?:[mMKNFPUgtTaxX]|(?i:mil))";
    private const string ClearSuffix = @"(?:[fpnu\u00B5\u03BCkG]|(?i:meg))";

    // A power, a power of ten, an imaginary part, or a count in words.
    private const string Factor = @"\s*(?:\^|\*\*|[⁰¹²³⁴-⁹⁻⁺]|[xX×*·⋅]\s*(?:10|1(?:\.0*)?[eE]))"
        + @"|(?:\([0-9.]+\))?\s?[eEdDqQ](?:\s?[-+−]\s*|\s?)[0-9]|[eEdDqQ][-+−]"
        + $@"|(?:\s*[-+−]\s*(?:{Digits})?\s*\*?\s*)?[ijIJ](?:\*?{Digits})?(?<![0-9.]J)(?<!^J)(?![\w/(])"
        + @"|\s+(?i:hundred|thousand|[mb]illion|trillion|pi|π)\b(?!\s*[=:])";

    /// <summary>Reads a text that is one number and nothing else, but for a suffix that has only one meaning.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        // C's printf writes at most 309 digits before the point, so a far longer run is not one number.
        value = double.NaN;
        return text.Length <= 1000 && (NumberText.TryParse(text, out value)
            || EndsInClearSuffix().IsMatch(text) && SpiceNumber.TryParse(text, out value));
    }

    /// <summary>
    /// The part of a text that states the number with which it starts, or a failed one; empty if there is neither.
    /// Where what follows may change the number, that is included, so that <see cref="TryParse"/> refuses it.
    /// </summary>
    public static ReadOnlySpan<char> Leading(ReadOnlySpan<char> text)
    {
        if (Length(NoNumber(), text) is > 0 and int word) return text[..word];
        int end = Length(Number(), text);
        if (end == 0) return [];
        end += Length(Suffix(), text[end..]);
        var stated = text[..Math.Min(text.Length, end + Reach)];
        var rest = stated[end..];
        bool isWhole = Harmless().IsMatch(rest) && !Changes().IsMatch(rest) && !Continues().IsMatch(rest)
            && !Grouped().IsMatch(stated);
        return isWhole ? text[..end] : stated;
    }

    /// <summary>
    /// How much of what follows a pattern's capture belongs to its number. The next field of a row does not.
    /// </summary>
    public static int Overhang(ReadOnlySpan<char> captured, ReadOnlySpan<char> rest)
    {
        if (rest.IsEmpty || captured is not [.., >= '0' and <= '9' or '.']) return 0;
        if (Length(Suffix(), rest) is > 0 and int suffix) return suffix;
        bool isCut = Changes().IsMatch(rest) || !captured.Contains('.') && Decimals().IsMatch(rest);
        return isCut ? rest.Length : 0;
    }

    /// <summary>Why a text that starts like a number is none, in words that follow "is not one number".</summary>
    public static string Hint(string text)
    {
        int end = Length(Number(), text);
        return text.Contains(',') && TextTable.IsNumber(text) ? " with a decimal point"
            : end > 0 && ScaleOrUnit().IsMatch(text.AsSpan(end))
                ? " (its letters may be a scale or a unit: print a space before a unit, or end a pattern with it)"
            : "";
    }

    private static int Length(Regex start, ReadOnlySpan<char> text)
    {
        foreach (var match in start.EnumerateMatches(text)) return match.Length;
        return 0;
    }

    [GeneratedRegex(@"^[-+−–]?(?:[0-9]?\.[0-9]+[-+][1-3][0-9]{2}(?![0-9.])|" + Digits + ")")]
    private static partial Regex Number();

    [GeneratedRegex(
        @"^(?:[-+−–]?(?:1\.#[a-z]+|(?:nan|inf(?:inity)?)\b|∞)|\*{3,}|(?:null|none|n/a|failed|error|undefined)\b)",
        AnyCase)]
    private static partial Regex NoNumber();

    [GeneratedRegex($@"^{ClearSuffix}(?=$|[\s;)\]}}""]|[,.](?![-+.0-9]))")]
    private static partial Regex Suffix();

    [GeneratedRegex($@"[0-9.]{ClearSuffix}\s*$")]
    private static partial Regex EndsInClearSuffix();

    // A suffix that may be a unit, or one before the unit of a circuit, where SPICE would apply it: 950ps, 4.7kOhm.
    [GeneratedRegex($@"^(?:{ClearSuffix}|{UnclearSuffix})(?:[sSVvAFfHWC\u03A9\u2126]|(?i:hz|ohms?|sec))?(?!\p{{L}})")]
    private static partial Regex ScaleOrUnit();

    // The end, a space, punctuation, or a unit with no number behind it.
    [GeneratedRegex(@"^(?:$|[\s;)\]}(\[|#!±<&\p{Sc}\p{Cc}]|\+/?-|(?>[,.'"":*]+)(?![-+−.]?[0-9])"
        + @"|[\p{L}%°‰/]+(?:[23](?![0-9.])|(?![\p{L}%°‰/0-9])))")]
    private static partial Regex Harmless();

    // These change a number wherever it stands.
    [GeneratedRegex($@"^(?:{Factor}|[.'’_/:][0-9]|[-+][1-3][0-9]{{2}}(?![0-9.])|[eE](?![\w/])"
        + $@"|(?:{ClearSuffix}|{UnclearSuffix})(?:[sSVvAFfHWC\u03A9\u2126]|(?i:hz|ohms?|sec))?(?!\p{{L}}|/\p{{L}})"
        + $@"|{ClearSuffix}/|[ \u00A0\u2009\u202F](?:[pnu\u00B5\u03BCk]|(?i:meg))(?=$|[,;)]|\s+[^\s=:]))")]
    private static partial Regex Changes();

    // After a name there are no other fields, so these continue the number: 2.5,-1.5 or 3 / 4 or 1 1/2 or 2 min 5 s.
    [GeneratedRegex($@"^(?:,\s*[-+−]?{Digits}\s*(?:$|[,;)])|\s*[-+−–/×*:]\s+[-+]?\.?[0-9]|\s*[/×*]\.?[0-9]"
        + @"|\s+[0-9]+/[0-9]|\s+[,.][0-9]+$|\s[ij]\s*$"
        + @"|\s*(?:d|days?|h|hrs?|hours?|m|mins?|minutes?|ft|lbs?|°|'),?\s*[0-9.]+\s*(?:[hms'""′]|in|oz))")]
    private static partial Regex Continues();

    // Digits in groups of three, before or after the point.
    [GeneratedRegex(@"^[-+−–]?(?:[1-9][0-9]{0,2}[ \u00A0\u2009\u202F][0-9]{3}(?![0-9])"
        + @"|[0-9]*\.[0-9]{3}[ \u00A0\u2009\u202F][0-9]{1,3}(?![0-9.]))")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^,[0-9]+(?![0-9.,])")]
    private static partial Regex Decimals();
}
