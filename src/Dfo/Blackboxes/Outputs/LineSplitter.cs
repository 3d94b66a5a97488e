using System.Buffers;

namespace Dfo.Blackboxes.Outputs;

/// <summary>Reads a text line by line. Lines that are too long end in "…", which no number does.</summary>
internal abstract class LineSplitter : ITextSink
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
                Read(text[..end].Trim(), number++);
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

    private void EndLine()
    {
        Read(partial.WrittenSpan.Trim(), number++);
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
