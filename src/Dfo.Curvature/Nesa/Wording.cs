using System.Globalization;

namespace Dfo.Curvature.Nesa;

/// <summary>How the verdicts' messages write their numbers, in any locale.</summary>
internal static class Wording
{
    public static string Number(double value) => value.ToString("g4", CultureInfo.InvariantCulture);

    public static string Threshold(double epsilon) => epsilon == 0 ? "0" : Number(-epsilon);

    /// <summary>Rounds up to two digits, so that advice still holds when it is typed in as printed.</summary>
    public static string AtLeast(double value) => (1.06 * value).ToString("g2", CultureInfo.InvariantCulture);
}
