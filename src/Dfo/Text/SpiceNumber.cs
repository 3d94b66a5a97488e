using System.Globalization;
using System.Text.RegularExpressions;

namespace Dfo.Text;

/// <summary>Numbers with the suffixes of circuit simulators, such as 4.7k, 950p and 1.2meg.</summary>
internal static partial class SpiceNumber
{
    /// <summary>
    /// Reads a number with or without a suffix, in any letter case. A bare m or M is no suffix, since SPICE takes both
    /// for milli and most people take one for mega.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        if (NumberText.TryParse(text, out value)) return true;
        if (text.Length > 64 || Suffixed().Match(text.Trim().ToString()) is not { Success: true } match) return false;
        string suffix = match.Groups["suffix"].Value.ToLowerInvariant();
        int power = suffix switch
        {
            "f" => -15,
            "p" => -12,
            "n" => -9,
            "u" or "\u00B5" or "\u03BC" or "mil" => -6,
            "k" => 3,
            "meg" => 6,
            "g" => 9,
            "t" => 12,
            _ => 0,
        };
        if (power == 0) return false;

        // Moving the exponent gives the same bits as typing it, which a multiplication would not.
        if (int.TryParse(match.Groups["power"].Value, CultureInfo.InvariantCulture, out int typed)) power += typed;
        if (!NumberText.TryParse(FormattableString.Invariant($"{match.Groups["digits"]}e{power}"), out value))
            return false;
        if (suffix == "mil") value *= 25.4;
        return true;
    }

    /// <summary>A sentence, after a space, on why this text with a suffix is no number; else empty.</summary>
    public static string Advice(string text) => Suffixed().Match(text.Trim()).Groups["suffix"].Value is "m" or "M"
        ? " An m or M may mean milli or mega, so write e-3 or meg."
        : "";

    [GeneratedRegex(@"^(?<digits>[-+−–]?[0-9.]+)(?:[eE](?<power>[-+]?[0-9]{1,3}))?(?<suffix>\p{L}{1,3})$")]
    private static partial Regex Suffixed();
}
