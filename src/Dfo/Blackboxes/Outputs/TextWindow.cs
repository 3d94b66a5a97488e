using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace Dfo.Blackboxes.Outputs;

/// <summary>
/// Shows regular expressions a text of any length through a sliding window. Each place comes up once, with enough on
/// both sides that anchors and matches of up to 64 KB, also across lines, behave as in the whole text.
/// </summary>
internal abstract class TextWindow : ITextSink
{
    private const int Behind = 1 << 10, Ahead = 1 << 16, Size = 1 << 19;

    private readonly StringBuilder buffer = new();
    private long lineAtCursor = 1, windowStarted;
    private int cursor, from;

    public long FirstLine
    {
        set => lineAtCursor = value;
    }

    /// <summary>What the window shows.</summary>
    protected string Text { get; private set; } = "";

    /// <summary>How many characters have slid out of the window.</summary>
    protected long Offset { get; private set; }

    public virtual void Add(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty)
        {
            int count = Math.Min(text.Length, Size - buffer.Length);
            buffer.Append(text[..count]);
            text = text[count..];
            if (buffer.Length == Size) Slide();
        }
    }

    public virtual void End()
    {
        Text = buffer.ToString();
        Scan(from, Text.Length);
    }

    /// <summary>Deals with whatever starts in this range of the window.</summary>
    protected abstract void Scan(int from, int limit);

    /// <summary>Gives the next pattern its own share of patience for this window.</summary>
    protected void RestartClock() => windowStarted = Stopwatch.GetTimestamp();

    /// <summary>The next match that starts before the limit, or null.</summary>
    /// <exception cref="RegexMatchTimeoutException">This search was too slow, or this window's together.</exception>
    protected Match? Next(Regex pattern, int from, int limit)
    {
        if (from >= limit) return null;
        if (Stopwatch.GetElapsedTime(windowStarted) > 2 * UserPattern.Patience) throw new RegexMatchTimeoutException();
        var match = pattern.Match(Text, from);
        return match.Success && match.Index < limit ? match : null;
    }

    protected long LineAt(int index)
    {
        lineAtCursor += index >= cursor
            ? Text.AsSpan(cursor..index).Count('\n')
            : -Text.AsSpan(index..cursor).Count('\n');
        cursor = index;
        return lineAtCursor;
    }

    private void Slide()
    {
        const int limit = Size - Ahead, dropped = limit - Behind;

        // A greedy pattern must not take half a number from the end of the window.
        string text = buffer.ToString();
        int whole = text.LastIndexOf('\n') + 1;
        Text = whole > Size - Ahead / 8 ? text[..whole] : text;
        Scan(from, limit);
        LineAt(dropped);
        buffer.Clear().Append(text.AsSpan(dropped));
        (Offset, cursor, from) = (Offset + dropped, 0, Behind);
    }
}
