using System.Text.RegularExpressions;
using Dfo.Text;

namespace Dfo.Blackboxes;

/// <summary>
/// Where the value stands in a program's output: at a user's pattern, or else on the last non-empty line.
/// </summary>
internal sealed class ValuePattern
{
    private readonly Regex? regex;

    public ValuePattern(string? pattern)
    {
        if (pattern is "") throw new ArgumentException("The pattern is empty.");
        try
        {
            regex = pattern is null
                ? null
                : new Regex(pattern.Replace("(?P<", "(?<"), RegexOptions.Multiline | RegexOptions.CultureInvariant,
                    TimeSpan.FromSeconds(30));
        }
        catch (RegexParseException error)
        {
            throw new ArgumentException($"The pattern is not a regular expression: {error.Message}", error);
        }
    }

    public bool IsGiven => regex is not null;

    /// <summary>The text that should be the value, or null if these lines have none.</summary>
    public string? Find(string lines)
    {
        if (regex is null)
        {
            var text = lines.AsSpan().TrimEnd();
            return text.IsEmpty ? null : text[(text.LastIndexOf('\n') + 1)..].TrimStart().ToString();
        }

        try
        {
            if (regex.Matches(lines).LastOrDefault(match => match.Length > 0) is not { } last) return null;
            if (last.Groups.TryGetValue("value", out var named)) return named.Value;
            return (last.Groups.Values.Skip(1).FirstOrDefault(group => group.Success) ?? last).Value;
        }
        catch (RegexMatchTimeoutException)
        {
            return "(the pattern took too long to match)";
        }
    }

    /// <summary>Returns what is wrong with the text that <see cref="Find"/> gave, or null if it is a value.</summary>
    public string? Fault(string? found, out double value)
    {
        value = double.NaN;
        if (found is null) return IsGiven ? "nothing matches the pattern" : "there is no value";
        if (!NumberText.TryParse(found, out value))
        {
            string hint = TextTable.IsNumber(found) ? " with a decimal point" : "";
            return $"{Excerpt.Quote(found)} is not one number{hint}";
        }

        return double.IsFinite(value) ? null : $"the value is {NumberText.Format(value)}";
    }
}
