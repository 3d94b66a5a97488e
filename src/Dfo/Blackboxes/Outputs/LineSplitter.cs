using System.Buffers;
using System.Text.RegularExpressions;

namespace Dfo.Blackboxes.Outputs;

/// <summary>Reads a text line by line. Lines that are too long end in "…", which no number does.</summary>
internal abstract partial class LineSplitter : ITextSink
{
    /// <summary>Room for some 300,000 numbers of 17 digits.</summary>
    public const int MaxLength = 1 << 23;

    private readonly ArrayBufferWriter<char> partial = new();
    private long number = 1;

    public long FirstLine
    {
        set => number = value;
    }

    public void Add(ReadOnlySpan<char> text)
    {
        for (int end; (end = text.IndexOf('\n')) >= 0; text = text[(end + 1)..])
        {
            if (partial.WrittenCount == 0)
            {
                Read(Plain(text[..end]), number++);
                continue;
            }

            Hold(text[..end]);
            EndLine();
        }

        Hold(text);
    }

    public virtual void End()
    {
        if (partial.WrittenCount > 0) EndLine();
    }

    protected abstract void Read(ReadOnlySpan<char> line, long number);

    /// <summary>A program may colour its result even when it writes to a pipe.</summary>
    private static ReadOnlySpan<char> Plain(ReadOnlySpan<char> line) =>
        (line.Contains('\e') ? Colour().Replace(line.ToString(), "") : line).Trim();

    [GeneratedRegex(@"\e\[[0-9;]*[mK]")]
    private static partial Regex Colour();

    private void EndLine()
    {
        Read(Plain(partial.WrittenSpan), number++);
        partial.ResetWrittenCount();
    }

    private void Hold(ReadOnlySpan<char> text)
    {
        int room = MaxLength - 1 - partial.WrittenCount;
        if (room < 0) return;
        partial.Write(text[..Math.Min(text.Length, room)]);
        if (text.Length > room) partial.Write("…");
    }
}
