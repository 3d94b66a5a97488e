using System.Globalization;
using System.Text.RegularExpressions;

namespace Dfo.Cli.Output;

/// <summary>How the tool spells values for people.</summary>
internal static partial class Words
{
    /// <summary>A member's name in flags and JSON: WeakMinimizer is weak-minimizer, and S2Lde is s2lde.</summary>
    public static string Of(Enum value) => WordBreak().Replace(value.ToString(), "-").ToLowerInvariant();

    /// <summary>A figure to glance at. Anything that a user may copy goes through NumberText instead.</summary>
    public static string Rounded(double value, int digits = 6) =>
        double.IsFinite(value)
            ? value.ToString($"g{digits}", CultureInfo.InvariantCulture)
            : Text.NumberText.Format(value);

    /// <summary>What follows a count of evaluations if some of them failed.</summary>
    public static string Failures(int count) => count > 0 ? $", {count} failed" : "";

    [GeneratedRegex("(?<=[a-z])(?=[A-Z])")]
    private static partial Regex WordBreak();
}
