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

    /// <summary>Takes values at points in general position: at round points, exact values are round too.</summary>
    public void Observe(IEnumerable<double> values)
    {
        foreach (double value in values.Where(seen.Add).Where(value => value != 0).Select(Math.Abs))
        {
            largest = Math.Max(largest, value);
            if (digits >= 16 && bits >= 52) continue;
            string mantissa = value.ToString("R", CultureInfo.InvariantCulture).Split('E')[0];
            digits = Math.Max(digits, mantissa.Replace(".", "").Trim('0').Length);
            bits = Math.Max(bits, Math.ILogB(value) - Bits.Lowest(value) + 1);
        }
    }

    /// <summary>The relative rounding, if several values show too few digits to be exact; otherwise 0.</summary>
    public double Coarseness => seen.Count >= 4 && digits is > 2 and < 10 ? Math.Pow(10, 1 - digits) / 2 : 0;

    /// <summary>Half a unit in the last place of a value of this size.</summary>
    public double At(double size)
    {
        if (largest == 0) return 0;
        size = Math.Max(size, largest);
        int places = seen.Count > 1 ? digits : Math.Max(digits, LeastDigitsOfConstant);
        int binaryPlaces = seen.Count > 1 ? bits : Math.Max(bits, LeastBitsOfConstant);
        double decimalUnit = Math.Pow(10, Math.Floor(Math.Log10(size)) + 1 - places);
        return Math.Max(decimalUnit, Math.ScaleB(1, Math.ILogB(size) + 1 - binaryPlaces)) / 2;
    }
}
