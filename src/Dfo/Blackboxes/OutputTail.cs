using System.Text;

namespace Dfo.Blackboxes;

/// <summary>
/// Takes any amount of output in bounded memory. It keeps the end, and the last value seen in what it let go.
/// One thread may add while another reads.
/// </summary>
internal sealed class OutputTail(ValuePattern? pattern = null)
{
    // A match that spans lines is found as long as it fits in the part that is kept.
    private const int KeptLength = 1 << 16, MaxLength = 1 << 19;

    private readonly StringBuilder text = new();
    private string? earlierValue;
    private bool afterReturn;

    public string Text
    {
        get
        {
            lock (text) return text.ToString();
        }
    }

    public string? Value
    {
        get
        {
            lock (text) return pattern?.Find(text.ToString()) ?? earlierValue;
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
            decoder ??= (bytes is [0xFF, 0xFE, ..] ? Encoding.Unicode : Encoding.UTF8).GetDecoder();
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
        lock (this.text)
        {
            foreach (char character in text)
            {
                if (character != '\n' || !afterReturn) this.text.Append(character == '\r' ? '\n' : character);
                afterReturn = character == '\r';
            }

            if (this.text.Length > MaxLength) DropStart();
        }
    }

    private void DropStart()
    {
        string text = this.text.ToString();
        int whole = text.LastIndexOf('\n') + 1;
        earlierValue = pattern?.Find(whole > text.Length - KeptLength ? text[..whole] : text) ?? earlierValue;

        // The end of a cut line must not pass for a number.
        int line = text.IndexOf('\n', text.Length - KeptLength);
        this.text.Clear().Append(line >= 0 ? text[line..] : "…" + text[^KeptLength..]);
    }
}
