namespace Dfo.Text;

/// <summary>Makes others' text fit for a message of one line.</summary>
internal static class Excerpt
{
    /// <summary>The start of the text, in quotes.</summary>
    public static string Quote(string text, int length = 40) =>
        $"'{OneLine(text.Length > length ? text[..length] + "…" : text)}'";

    /// <summary>The end of a program's output, where the cause of a failure usually stands.</summary>
    public static string Tail(string text, int length = 300)
    {
        text = text.Trim();
        return OneLine(text.Length > length ? "…" + text[^length..] : text);
    }

    /// <summary>Joins lines, and blanks the control characters that a terminal would obey.</summary>
    public static string OneLine(string text)
    {
        var lines = text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return string.Concat(string.Join(" | ", lines).EnumerateRunes()
            .Select(rune => System.Text.Rune.IsControl(rune) ? " " : rune.ToString()));
    }
}
