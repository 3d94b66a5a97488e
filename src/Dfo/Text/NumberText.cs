using System.Globalization;
using System.Text.RegularExpressions;

namespace Dfo.Text;

/// <summary>Numbers as text, the same in every locale.</summary>
internal static partial class NumberText
{
    /// <summary>The shortest text that reads back bit for bit.</summary>
    public static string Format(double value) => value switch
    {
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",
        double.NaN => "nan",
        _ => value.ToString(CultureInfo.InvariantCulture).Replace('E', 'e'),
    };

    public static string Join(string separator, IEnumerable<double> values) =>
        string.Join(separator, values.Select(Format));

    /// <summary>Reads a number with a decimal point as C, Fortran, Python or a word processor writes it.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        text = text.Trim();
        if (!text.Contains('\0') && TryParsePlain(text, out value)) return true;
        value = double.NaN;
        if (text.Length > 64) return false;

        string word = text.ToString().Replace('\u2212', '-').Replace('\u2013', '-').ToLowerInvariant();
        if (word is "inf" or "+inf" or "∞" or "+∞") value = double.PositiveInfinity;
        else if (word is "-inf" or "-∞") value = double.NegativeInfinity;
        else if (Fortran().Match(word) is { Success: true } match)
            return TryParsePlain($"{match.Groups["mantissa"]}e{match.Groups["exponent"]}", out value);
        else return !word.Contains('\0') && TryParsePlain(word, out value);
        return true;
    }

    private static bool TryParsePlain(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    // Fortran writes D for double precision, and drops the letter to make room for an exponent of three digits.
    [GeneratedRegex(@"^(?<mantissa>[-+]?[0-9.]+)[dq](?<exponent>[-+]?[0-9]+)$"
        + @"|^(?<mantissa>[-+]?[0-9]?\.[0-9]+)(?<exponent>[-+][1-3][0-9]{2})$")]
    private static partial Regex Fortran();
}
