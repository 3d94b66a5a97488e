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

    /// <summary>The verdict's word, and what it rests on.</summary>
    public static string Verdict(Curvature.CurvatureResult result) => Of(result.Verdict)
        + (result.Verdict == Curvature.Verdict.Inconclusive ? "" : result.Certified ? " (certified)" : " (estimated)");

    /// <summary>A span of time to two or three digits, in the unit that suits it.</summary>
    public static string Duration(double seconds)
    {
        var (count, unit) = seconds switch
        {
            < 0.1 => (1000 * seconds, "ms"),
            < 100 => (seconds, "s"),
            < 6000 => (seconds / 60, "min"),
            < 48 * 3600 => (seconds / 3600, "h"),
            _ => (seconds / 86400, "days"),
        };
        return $"{count.ToString(count < 10 ? "0.#" : "0", CultureInfo.InvariantCulture)} {unit}";
    }

    /// <summary>Breaks text at spaces. A word that is wider than a line stays whole.</summary>
    public static IEnumerable<string> Wrap(string text, int width)
    {
        string line = "";
        foreach (string word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length > 0 && line.Length + 1 + word.Length > width)
            {
                yield return line;
                line = "";
            }

            line += line.Length > 0 ? " " + word : word;
        }

        if (line.Length > 0) yield return line;
    }

    [GeneratedRegex("(?<=[a-z])(?=[A-Z])")]
    private static partial Regex WordBreak();
}
