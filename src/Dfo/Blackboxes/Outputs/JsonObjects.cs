using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Dfo.Blackboxes.Outputs;

/// <summary>Picks JSON objects, on one line or several, out of a log. Python's dictionaries count too.</summary>
internal sealed partial class JsonObjects
{
    private static readonly JsonDocumentOptions Lenient =
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private readonly StringBuilder text = new();
    private int depth;

    /// <summary>The line on which the latest object starts.</summary>
    public long Line { get; private set; }

    /// <summary>Returns the object that this line completes, if any.</summary>
    public JsonDocument? Add(ReadOnlySpan<char> line, long number)
    {
        if (line.IsEmpty) return null;

        // An object that was never closed must not swallow the next.
        bool startsAnother = depth > 0 && line[0] == '{' && text[^2] is not (':' or ',' or '[');
        if (startsAnother || text.Length > LineSplitter.MaxLength) depth = 0;
        if (depth == 0)
        {
            int start = line.IndexOf('{');
            if (start < 0 || line[(start + 1)..].TrimStart() is not (['"' or '\'', ..] or [])) return null;
            line = line[start..];
            text.Clear();
            Line = number;
        }

        int end = Close(line);
        text.Append(end < 0 ? line : line[..end]).Append('\n');
        return end < 0 ? null : Parse(text.ToString());
    }

    private static JsonDocument? Parse(string text)
    {
        try
        {
            return JsonDocument.Parse(Foreign().Replace(Surrogate().Replace(text, "e"), ToJson), Lenient);
        }
        catch (JsonException)
        {
            return null; // only a log that has braces
        }
    }

    private static string ToJson(Match match) =>
        match.Value[0] == '"' ? match.Value : $"\"{JsonEncodedText.Encode(match.Groups["text"].Value)}\"";

    /// <summary>Where on the line the object ends, or -1.</summary>
    private int Close(ReadOnlySpan<char> line)
    {
        char quote = '\0';
        for (int i = 0; i < line.Length; i++)
        {
            if (quote != '\0')
            {
                if (line[i] == '\\') i++;
                else if (line[i] == quote) quote = '\0';
            }
            else if (line[i] is '"' or '\'') quote = line[i];
            else if (line[i] == '{') depth++;
            else if (line[i] == '}' && --depth == 0) return i + 1;
        }

        return -1;
    }

    // Half a character would make the parser throw, and no name or number holds one of these.
    [GeneratedRegex(@"\p{Cs}|(?<=\\u)[dD](?=[89a-fA-F])")]
    private static partial Regex Surrogate();

    // A string, to be left alone; or what JSON lacks, to become one: 'text', NaN, None, np.float64(1.5), .5, 1.5D+00.
    [GeneratedRegex(
        """
        "(?:[^"\\]|\\.)*"|'(?<text>(?:[^'\\]|\\.)*)'|np\.\w+\((?<text>[^()]*)\)|(?<text>[-+.\w]+)
        """)]
    private static partial Regex Foreign();
}
