using System.Globalization;
using Dfo.Text;

namespace Dfo;

/// <summary>The values that a discrete variable may take, within its bounds. Immutable.</summary>
public sealed class AllowedValues
{
    private const int MostListed = 100_000, MostDecades = 18;

    // IEC 60063. The finer series follow a formula, but these keep their older values.
    private static readonly int[] E24 =
        [10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91];

    private readonly double step;
    private readonly double[]? listed;

    private AllowedValues(double step, double[]? listed) => (this.step, this.listed) = (step, listed);

    /// <summary>The labels of a choice, each at its index; null for quantities.</summary>
    public IReadOnlyList<string>? Labels => Catalogue is null ? null : Array.AsReadOnly(Catalogue.Labels);

    internal Catalogue? Catalogue { get; private init; }

    /// <summary>The whole numbers.</summary>
    public static AllowedValues Integers { get; } = new(1, null);

    /// <summary>The multiples of a step, counted from 0 and rounded as decimals: 3 × 0.1 is 0.3.</summary>
    /// <exception cref="ArgumentException">The step is not positive and finite.</exception>
    public static AllowedValues Multiples(double step) => double.IsNormal(step) && step > 0
        ? new(step, null)
        : throw new ArgumentException($"A step must be positive and finite, not {NumberText.Format(step)}.");

    /// <summary>The values of a catalogue, in any order.</summary>
    /// <exception cref="ArgumentException">There are none or over 100,000, or one is not finite.</exception>
    public static AllowedValues Of(IEnumerable<double> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        double[] given = [.. values.Take(MostListed + 1)];
        if (given.Length is 0 or > MostListed)
            throw new ArgumentException($"A list of allowed values must have from 1 to {MostListed} entries.");
        return Array.TrueForAll(given, double.IsFinite)
            ? new(0, [.. given.Select(value => value + 0.0).Distinct().Order()])
            : throw new ArgumentException("Every allowed value must be finite.");
    }

    /// <summary>A series of preferred numbers, as for resistors: E6, E12, E24, E48, E96 or E192.</summary>
    /// <exception cref="ArgumentException">There is no such series.</exception>
    public static AllowedValues Series(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        int count = name.Trim().ToUpperInvariant() switch
        {
            "E6" => 6,
            "E12" => 12,
            "E24" => 24,
            "E48" => 48,
            "E96" => 96,
            "E192" => 192,
            _ => throw new ArgumentException(
                $"There is no series {Excerpt.Quote(name)}; there are E6, E12, E24, E48, E96 and E192."),
        };
        return Of(
            from decade in Enumerable.Range(-MostDecades, (2 * MostDecades) + 1)
            from k in Enumerable.Range(0, count)
            select double.Parse(
                FormattableString.Invariant($"{Hundredths(k)}e{decade - 2}"), CultureInfo.InvariantCulture));

        int Hundredths(int k) => count <= 24 ? 10 * E24[k * 24 / count]
            : (count, k) == (192, 185) ? 920
            : (int)Math.Round(100 * Math.Pow(10, (double)k / count));
    }

    /// <summary>A choice among things that have no order. In a point it is the index of its label, from 0.</summary>
    /// <param name="labels">Their names, which stay text.</param>
    /// <param name="properties">By name, a number for each label. Formulas name one as in material.density.</param>
    /// <exception cref="ArgumentException">A label is empty or repeated, or a property lacks a number.</exception>
    public static AllowedValues Choices(
        IEnumerable<string> labels, IReadOnlyDictionary<string, double[]>? properties = null) =>
        Among(Catalogue.Of(labels, properties));

    internal static AllowedValues Among(Catalogue catalogue) =>
        new(0, [.. catalogue.Labels.Select((_, index) => (double)index)]) { Catalogue = catalogue };

    /// <summary>The greatest allowed value below x; −∞ if there is none.</summary>
    internal double Below(double x) => AtMost(Math.BitDecrement(x));

    /// <summary>The least allowed value above x; +∞ if there is none.</summary>
    internal double Above(double x) => AtLeast(Math.BitIncrement(x));

    internal double AtMost(double x) => Find(x, -1);

    internal double AtLeast(double x) => Find(x, 1);

    internal double Nearest(double x)
    {
        double low = AtMost(x), high = AtLeast(x);
        return x - low <= high - x ? low : high;
    }

    /// <summary>The first allowed value from x on, in the given direction.</summary>
    private double Find(double x, int sign)
    {
        if (listed is not null)
        {
            int found = Array.BinarySearch(listed, x), index = found >= 0 ? found : sign > 0 ? ~found : ~found - 1;
            return index >= 0 && index < listed.Length ? listed[index] : sign * double.PositiveInfinity;
        }

        double count = Math.Round(x / step), nearest = Multiple(count);
        return sign * (nearest - x) >= 0 || double.IsInfinity(x) ? nearest : Multiple(count + sign);
    }

    private double Multiple(double count) => double.IsInteger(step) || !(Math.Abs(count) < 1e14)
        ? (count * step) + 0.0
        : double.Parse((count * step).ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            + 0.0;
}
