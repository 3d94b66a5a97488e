using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using Dfo.Text;

namespace Dfo.Blackboxes.Inputs;

/// <summary>A format of C's printf without its %, or wN for as many digits as fit N characters.</summary>
internal sealed partial record NumberFormat(string Flags, int Width, int? Precision, char Kind)
{
    /// <summary>Whether it rounds to a whole number.</summary>
    public bool IsWhole => Kind is 'd' or 'i' || Kind is 'f' or 'F' && Precision == 0;

    /// <exception cref="ArgumentException">It is not a format.</exception>
    public static NumberFormat Parse(string text)
    {
        if (Syntax().Match(text) is not { Success: true } match)
        {
            throw new ArgumentException($"{Excerpt.Quote(text)} is not a format such as .6e, 10.4f, .8g, d or w8"
                + (text.StartsWith('%') ? "; leave out the %." : "."));
        }

        return new(match.Groups["flags"].Value, Number("width") ?? 0, Number("digits"), match.Groups["kind"].Value[0]);

        int? Number(string name) => match.Groups[name] is { Success: true } group
            ? int.Parse("0" + group.Value, CultureInfo.InvariantCulture)
            : null;
    }

    /// <summary>A finite value as text, or null if it overflows the width.</summary>
    public string? Write(double value)
    {
        bool isWhole = Kind is 'd' or 'i';
        if (isWhole) value = Math.Round(value, MidpointRounding.AwayFromZero) + 0.0;
        string sign = double.IsNegative(value) ? "-" : Flags.Contains('+') ? "+" : Flags.Contains(' ') ? " " : "";
        double size = Math.Abs(value);
        string? digits = char.ToLowerInvariant(Kind) switch
        {
            'w' => Fitted(size, Width - sign.Length),
            'f' => Fixed(size, Precision ?? 6, Flags.Contains('#')),
            'e' => Scientific(size, Precision ?? 6, Flags.Contains('#'), shortExponent: false),
            'g' => General(size, Math.Max(1, Precision ?? 6)),
            _ => Fixed(size, 0, point: false).PadLeft(Precision ?? 0, '0'),
        };
        if (digits is null || Width > 0 && sign.Length + digits.Length > Width) return null;
        if (char.IsUpper(Kind)) digits = digits.ToUpperInvariant();
        return Flags.Contains('-') ? (sign + digits).PadRight(Width)
            : Flags.Contains('0') && !(isWhole && Precision is not null)
                ? sign + digits.PadLeft(Math.Max(0, Width - sign.Length), '0')
            : (sign + digits).PadLeft(Width);
    }

    /// <summary>The digits of size·10^power, rounded from the exact binary value, ties to even, as C does.</summary>
    private static string Scaled(double size, int power)
    {
        if (size == 0) return "0";
        int exponent = Math.ILogB(size) - 52;
        var top = new BigInteger(Math.ScaleB(size, -exponent)) * BigInteger.Pow(10, Math.Max(power, 0))
            << Math.Max(exponent, 0);
        var bottom = BigInteger.Pow(10, Math.Max(-power, 0)) << Math.Max(-exponent, 0);
        var (whole, rest) = BigInteger.DivRem(top, bottom);
        bool up = 2 * rest > bottom || 2 * rest == bottom && !whole.IsEven;
        return (up ? whole + 1 : whole).ToString(CultureInfo.InvariantCulture);
    }

    private static string Fixed(double size, int decimals, bool point)
    {
        string digits = Scaled(size, decimals).PadLeft(decimals + 1, '0');
        return decimals > 0 || point ? digits.Insert(digits.Length - decimals, ".") : digits;
    }

    /// <summary>The power of ten of the first digit, once rounded to so many decimals after it.</summary>
    private static int Exponent(double size, int decimals)
    {
        if (size == 0) return 0;
        int exponent = (int)Math.Floor(Math.Log10(size)) - 1;
        while (Scaled(size, decimals - exponent).Length > decimals + 1) exponent++;
        return exponent;
    }

    private static string Scientific(double size, int decimals, bool point, bool shortExponent)
    {
        int exponent = Exponent(size, decimals);
        string digits = Scaled(size, decimals - exponent).PadLeft(decimals + 1, '0');
        return (decimals > 0 || point ? digits.Insert(1, ".") : digits) + "e"
            + exponent.ToString(shortExponent ? "0" : "+00;-00", CultureInfo.InvariantCulture);
    }

    /// <summary>
    /// The nearest text that fits. Zeros fill the field, so that it serves in fixed columns and after an = alike. It
    /// always has a decimal point, since without one Fortran's F8.2 takes the last two digits for decimals.
    /// </summary>
    private static string? Fitted(double size, int width)
    {
        string? best = null;
        double least = size > 0 ? size / 2 : double.Epsilon;
        foreach (bool isFixed in (bool[])[true, false])
        {
            for (int decimals = 0; decimals < width; decimals++)
            {
                string text = isFixed ? Fixed(size, decimals, true) : Scientific(size, decimals, true, true);
                double error = Math.Abs(double.Parse(text, CultureInfo.InvariantCulture) - size);
                if (text.Length > width || !(error < least)) continue;
                int end = text.Contains('e') ? text.IndexOf('e') : text.Length;
                (best, least) = (text.Insert(end, new string('0', width - text.Length)), error);
            }
        }

        return best;
    }

    [GeneratedRegex(@"^(?:(?<flags>[-+ 0#]*)(?<width>[1-9][0-9]?)?(?:\.(?<digits>[0-9]{0,2}))?(?<kind>[eEfFgGdi])"
        + "|(?<kind>w)(?<width>[1-9][0-9]?))$")]
    private static partial Regex Syntax();

    [GeneratedRegex(@"\.?0*(?=e|$)")]
    private static partial Regex TrailingZeros();

    private string General(double size, int digits)
    {
        int exponent = Exponent(size, digits - 1);
        string text = exponent < -4 || exponent >= digits
            ? Scientific(size, digits - 1, point: true, shortExponent: false)
            : Fixed(size, digits - 1 - exponent, point: true);
        return Flags.Contains('#') ? text : TrailingZeros().Replace(text, "", 1);
    }
}
