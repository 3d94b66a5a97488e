using System.Text.RegularExpressions;

namespace Dfo.Blackboxes.Outputs;

/// <summary>A user's regular expression, which may be wrong or take for ever.</summary>
internal static class UserPattern
{
    /// <summary>For one search through one window of text, which a sound pattern crosses in milliseconds.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <param name="pattern">The expression, or null for none.</param>
    /// <param name="subject">What a message calls it, such as "The pattern of gain".</param>
    public static Regex? Compile(string? pattern, string subject)
    {
        if (pattern is null) return null;
        if (pattern is "") throw new ArgumentException($"{subject} is empty.");
        try
        {
            return new Regex(
                pattern.Replace("(?P<", "(?<"), RegexOptions.Multiline | RegexOptions.CultureInvariant, Patience);
        }
        catch (RegexParseException error)
        {
            throw new ArgumentException($"{subject} is not a regular expression: {error.Message}", error);
        }
    }

    /// <summary>The group named value, else the first group that took part, else the whole match.</summary>
    public static Group ValueOf(Match match)
    {
        if (match.Groups.TryGetValue("value", out var named)) return named;
        for (int i = 1; i < match.Groups.Count; i++)
        {
            if (match.Groups[i].Success) return match.Groups[i];
        }

        return match;
    }

    public static string TooSlow(string subject) =>
        $"{subject} took too long to match (avoid a repeat inside a repeat, and a leading .*)";
}
