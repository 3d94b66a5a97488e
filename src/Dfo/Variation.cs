using Dfo.Text;

namespace Dfo;

/// <summary>
/// How a variable differs from its nominal value in the parts that are made. A string converts to one: "5%" and "0.1"
/// lie evenly within so much, and "sigma:2%" and "sigma:0.1" are normal with that deviation. Immutable.
/// </summary>
public sealed record Variation
{
    private const string NormalPrefix = "sigma:";

    private readonly double size;
    private readonly bool isPercent;

    private Variation(double size, bool isPercent, bool isNormal) =>
        (this.size, this.isPercent, IsNormal) = (size, isPercent, isNormal);

    internal bool IsNormal { get; }

    /// <inheritdoc cref="Parse"/>
    public static implicit operator Variation(string text) => Parse(text);

    /// <summary>Reads "5%", "0.1", "sigma:2%" or "sigma:0.1".</summary>
    /// <exception cref="ArgumentException">The text has none of these forms, or its number is negative.</exception>
    public static Variation Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        string rest = text.Trim();
        bool isNormal = rest.StartsWith(NormalPrefix, StringComparison.OrdinalIgnoreCase), isPercent =
            rest.EndsWith('%');
        rest = rest[(isNormal ? NormalPrefix.Length : 0)..^(isPercent ? 1 : 0)].Trim().TrimStart('±');
        return SpiceNumber.TryParse(rest, out double size) && size is >= 0 and < double.PositiveInfinity
            ? new(size, isPercent, isNormal)
            : throw new ArgumentException(
                $"{Excerpt.Quote(text)} is no tolerance. Write 5%, 0.1, sigma:2% or sigma:0.1, without a sign.");
    }

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() =>
        $"{(IsNormal ? NormalPrefix : "")}{NumberText.Format(size)}{(isPercent ? "%" : "")}";

    /// <summary>The standard deviation around this nominal value.</summary>
    internal double Deviation(double nominal) =>
        size * (isPercent ? Math.Abs(nominal) / 100 : 1) / (IsNormal ? 1 : Math.Sqrt(3));
}
