using System.Text;
using Dfo.Text;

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

    public void AddFile(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        TextStream.Pump(file, Add);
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
