using System.Text;
using System.Text.RegularExpressions;

namespace Dfo.Text;

/// <summary>Finds a table's lines of comment. A line inside a quoted cell is none, however it starts.</summary>
internal static partial class Comments
{
    /// <summary>The text with those lines left empty, so that the others keep their numbers.</summary>
    public static string Blank(string text, char separator)
    {
        if (!text.Contains('"')) return Comment().Replace(text, "");
        var kept = new StringBuilder(text.Length);
        bool isQuoted = false;
        foreach (var range in text.AsSpan().Split('\n'))
        {
            var line = text.AsSpan(range);
            if (range.Start.Value > 0) kept.Append('\n');
            if (!isQuoted && Comment().IsMatch(line)) continue;
            kept.Append(line);
            isQuoted = EndsInQuotes(line, separator, isQuoted);
        }

        return kept.ToString();
    }

    /// <summary>A quote opens only at the start of a cell; elsewhere it means inches or a second derivative.</summary>
    private static bool EndsInQuotes(ReadOnlySpan<char> line, char separator, bool isQuoted)
    {
        bool mayOpen = !isQuoted;
        foreach (char character in line)
        {
            // A quote straight after the closing one is a doubled quote, and opens the cell again.
            if (character == '"') (isQuoted, mayOpen) = (!isQuoted && mayOpen, isQuoted);
            else if (isQuoted) continue;
            else if (character == separator || separator == ' ' && character == '\t') mayOpen = true;
            else if (character is not (' ' or '\t')) mayOpen = false;
        }

        return isQuoted;
    }

    // A spreadsheet's errors (#N/A, #DIV/0!, #####) are cells: skipping their row would change the table silently.
    [GeneratedRegex(@"^ *(?:%|![ !]|!$|#(?!N/A|[A-Z/0]+[!?]|#+[,;\t])).*", RegexOptions.Multiline)]
    private static partial Regex Comment();
}
