using System.Text.RegularExpressions;

namespace Dfo.Blackboxes.Outputs;

/// <summary>Walks along a line that starts with name = value or name: value, and may go on with more of them.</summary>
internal ref partial struct NamedPairs(ReadOnlySpan<char> line)
{
    private const int LongestName = 300, LongestValue = 300;

    private ReadOnlySpan<char> rest = line;

    public ReadOnlySpan<char> Name { get; private set; }

    /// <summary>All that stands between the sign and the next name.</summary>
    public ReadOnlySpan<char> Value { get; private set; }

    /// <summary>Whether words in the value's place only comment on the output, as in "gain: converged".</summary>
    public readonly bool IsRemark => HasColon && Remark().IsMatch(Value) && !BadNews().IsMatch(Value);

    private bool HasColon { get; set; }

    public bool MoveNext()
    {
        int sign = rest[..Math.Min(rest.Length, LongestName)].IndexOfAny('=', ':');
        if (sign < 1) return false;
        HasColon = rest[sign] == ':';
        Name = rest[..sign].TrimEnd();
        Value = rest[(sign + 1)..].TrimStart();
        rest = [];
        if (!Value.ContainsAny('=', ':')) return true;

        int list = Value[0] == '[' ? Math.Max(0, Value.IndexOf(']')) : 0;
        foreach (var gap in UpToNextName().EnumerateMatches(Value[list..Math.Min(Value.Length, list + LongestValue)]))
        {
            rest = Value[(list + gap.Length)..];
            Value = Value[..(list + gap.Length)].TrimEnd(" \t,;|");
            break;
        }

        return true;
    }

    // A value and perhaps its unit before a space, or a value and any remark before a comma. In "1 max gain = 8" the
    // name is not gain.
    [GeneratedRegex($@"^(?:[^\s=:,;|]+(?: ?{PrintedUnit.Pattern}(?:[/^*·23]\S*)?)?\s+(?=[\p{{L}}_][\w.]*\s*[=:])"
        + @"|(?:[-+−.0-9\]](?:[^=:]|:[0-9])*?|[^\s=:,;|]*\s*)[,;|]\s*(?=[\p{L}_][^=:,;|]*[=:]))")]
    private static partial Regex UpToNextName();

    [GeneratedRegex(@"^(?:\p{L}+\W*\s\S|(?:ok|done|converged|pass|success|complete|finished|valid|saved|written))",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Remark();

    [GeneratedRegex(@"\b(?:no|not|out of|cannot|unable|fail\w*|error|diverg\w*|overflow\w*|invalid|undefined)\b|n't",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex BadNews();
}
