using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Dfo.Text;

/// <summary>Decodes text of any length as it arrives.</summary>
internal static class TextStream
{
    /// <summary>
    /// Hands over the text in pieces. Its first bytes tell whether it is UTF-16 or UTF-32. Otherwise it is UTF-8, in
    /// which a byte that makes no sense is Latin-1, as the µ and ° of older programs are.
    /// </summary>
    public static void Pump(Stream stream, Action<ReadOnlySpan<char>> receive)
    {
        byte[] bytes = new byte[1 << 14];
        char[] characters = new char[bytes.Length + 4];
        int count = stream.ReadAtLeast(bytes, 2, throwOnEndOfStream: false);
        var encoding = TextFile.EncodingOf(bytes.AsSpan(0, count));
        var wide = encoding is UnicodeEncoding or UTF32Encoding ? encoding.GetDecoder() : null;
        int held = 0;
        for (; count > 0; count = stream.Read(bytes.AsSpan(held)))
        {
            int length = wide?.GetChars(bytes, 0, count, characters, 0)
                ?? DecodeNarrow(bytes.AsSpan(0, held + count), characters, out held);
            receive(characters.AsSpan(0, length).TrimStart('\uFEFF'));
        }

        if (held > 0) receive(Encoding.Latin1.GetString(bytes, 0, held));
    }

    /// <summary>The bytes of an unfinished last character are moved to the front, and counted as held.</summary>
    private static int DecodeNarrow(Span<byte> bytes, Span<char> characters, out int held)
    {
        for (int from = 0, length = 0; ;)
        {
            var status = Utf8.ToUtf16(
                bytes[from..], characters[length..], out int read, out int written, replaceInvalidSequences: false,
                isFinalBlock: false);
            (from, length) = (from + read, length + written);
            if (status == OperationStatus.InvalidData)
            {
                characters[length++] = (char)bytes[from++];
                continue;
            }

            held = bytes.Length - from;
            bytes[from..].CopyTo(bytes);
            return length;
        }
    }
}
