using System.Text.RegularExpressions;

namespace Dfo.Blackboxes.Outputs;

/// <summary>The unit behind a number. It is never applied, so it must be the same wherever an output appears.</summary>
internal static partial class PrintedUnit
{
    /// <summary>A regular expression for a common unit, with or without a prefix.</summary>
    public const string Pattern = @"[afpnu\u00B5\u03BCmcdkKMGT]?" + Base;

    private const string Base =
        @"(?<base>Hz|Pa|[Oo]hms?|sec|min|eV|Wh|mol|bar|rad|deg|dBm?|i?B|Nm|[mshgNJWVAFHSCKTLl%\u03A9\u2126])";

    /// <summary>The unit with which this text starts, or null.</summary>
    public static string? At(ReadOnlySpan<char> text)
    {
        foreach (var match in Leading().EnumerateMatches(text)) return text[..match.Length].TrimStart().ToString();
        return null;
    }

    /// <summary>Whether these are different units of one quantity, such as ps and ns.</summary>
    public static bool Clash(string first, string second) => first != second && Quantity(first) == Quantity(second);

    private static string Quantity(string unit) => Leading().Match(unit).Groups["base"].Value switch
    {
        "sec" or "min" or "h" => "s",
        "iB" => "B",
        var other => other,
    };

    [GeneratedRegex($@"^[ \t\u00A0\u2009\u202F]*{Pattern}(?![\p{{L}}_]|\s*[=:])")]
    private static partial Regex Leading();
}
