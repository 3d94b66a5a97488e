using System.Globalization;
using Dfo.Curvature.Nesa;

namespace Dfo.Curvature.FiniteDifferences;

/// <summary>
/// The rounding that values show in their own digits: a simulator that prints six digits, single precision, or the
/// trailing zero bits that cancellation leaves. Differences cannot see it, since close points give equal values.
/// </summary>
internal sealed class Resolution
{
    /// <summary>A lone value such as 1 says nothing about its precision; printf's default is assumed.</summary>
    private const int LeastDigitsOfConstant = 6, LeastBitsOfConstant = 24;

    private readonly HashSet<double> seen = [];
    private double largest;
    private int digits, bits;

    /// <summary>The least unit in a last place that any value has shown.</summary>
    private double finestDecimal = double.PositiveInfinity, finestBinary = double.PositiveInfinity;

    /// <summary>Takes values at points in general position: at round points, exact values are round too.</summary>
    public void Observe(IEnumerable<double> values)
    {
        foreach (double value in values.Where(seen.Add).Where(value => value != 0).Select(Math.Abs))
        {
            largest = Math.Max(largest, value);
            if (digits >= 16 && bits >= 52) continue;
            int shown = Digits(value);
            digits = Math.Max(digits, shown);
            finestDecimal = Math.Min(finestDecimal, DecimalUnit(value, shown));
            finestBinary = Math.Min(finestBinary, Math.ScaleB(1, Bits.Lowest(value)));
            bits = Math.Max(bits, Math.ILogB(value) - Bits.Lowest(value) + 1);
        }
    }

    /// <summary>The relative rounding, if several values show too few digits to be exact; otherwise 0.</summary>
    public double Coarseness => seen.Count >= 4 && digits is > 2 and < 10 ? Math.Pow(10, 1 - digits) / 2 : 0;

    /// <summary>Half a unit in the last place of a value of this size, or of the largest that was seen.</summary>
    public double At(double size)
    {
        if (largest == 0) return 0;
        size = Math.Max(size, largest);
        int places = seen.Count > 1 ? digits : Math.Max(digits, LeastDigitsOfConstant);
        int binaryPlaces = seen.Count > 1 ? bits : Math.Max(bits, LeastBitsOfConstant);
        return Math.Max(DecimalUnit(size, places), BinaryUnit(size, binaryPlaces)) / 2;
    }

    /// <summary>
    /// The same for values up to this size alone. Smaller values have finer units, but only as far as some have shown
    /// it, since a program may print a fixed number of decimals.
    /// </summary>
    public double UpTo(double size) => size >= largest || size == 0 || seen.Count < 4
        ? At(size)
        : Math.Min(At(size), Math.Max(
            Math.Max(DecimalUnit(size, digits), finestDecimal), Math.Max(BinaryUnit(size, bits), finestBinary)) / 2);

    /// <summary>A computed value as the program would have printed it, so that it shows no finer digits.</summary>
    public static double Like(double value, double[] printed) =>
        printed.Max(Digits) is > 0 and < 15 and var digits
            ? double.Parse(value.ToString($"e{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : Array.TrueForAll(printed, other => (float)other == other) ? (float)value : value;

    private static int Digits(double value) =>
        Math.Abs(value).ToString("R", CultureInfo.InvariantCulture).Split('E')[0].Replace(".", "").Trim('0').Length;

    private static double DecimalUnit(double size, int places) =>
        Math.Pow(10, Math.Floor(Math.Log10(size)) + 1 - places);

    private static double BinaryUnit(double size, int places) => Math.ScaleB(1, Math.ILogB(size) + 1 - places);
}
