using System.Text;

namespace Dfo.Blackboxes.Outputs;

/// <summary>
/// Takes any amount of output in bounded memory and keeps the end. One thread may add while another reads.
/// </summary>
/// <param name="listener">Hears all of it, with "\n" for every kind of line end.</param>
internal sealed class OutputTail(Action<ReadOnlySpan<char>>? listener = null)
{
    private const int KeptLength = 1 << 16, MaxLength = 1 << 19;

    private readonly StringBuilder text = new();
    private bool afterReturn;

    public string Text
    {
        get
        {
            lock (text) return text.ToString();
        }
    }

    /// <summary>
    /// Hands over a stream's text as it arrives, in the encoding that a byte-order mark names, else UTF-8.
    /// </summary>
    public static void Pump(Stream stream, Action<ReadOnlySpan<char>> receive)
    {
        byte[] bytes = new byte[1 << 14];
        char[] characters = new char[bytes.Length + 4];
        Decoder? decoder = null;
        for (int count; (count = stream.Read(bytes)) > 0;)
        {
            decoder ??= (bytes switch
            {
                [0xFF, 0xFE, ..] => Encoding.Unicode,
                [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
                _ => Encoding.UTF8,
            }).GetDecoder();
            receive(characters.AsSpan(0, decoder.GetChars(bytes, 0, count, characters, 0)).TrimStart('\uFEFF'));
        }
    }

    public void AddFile(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        Pump(file, Add);
    }

    public void Add(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty) return;
        bool endsInReturn = text[^1] == '\r';
        if (afterReturn && text[0] == '\n') text = text[1..];
        afterReturn = endsInReturn;
        if (text.Contains('\r')) text = text.ToString().Replace("\r\n", "\n").Replace('\r', '\n');
        lock (this.text)
        {
            if (this.text.Append(text).Length > MaxLength) DropStart();
        }

        listener?.Invoke(text);
    }

    private void DropStart()
    {
        string end = text.ToString(text.Length - KeptLength, KeptLength);
        text.Clear().Append('…').Append(end);
    }
}
