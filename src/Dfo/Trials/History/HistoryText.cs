using Dfo.Text;

namespace Dfo.Trials.History;

/// <summary>
/// A history's rows as text. A large file that Dfo wrote is read block by block, so that none is too long.
/// </summary>
/// <param name="Table">Parses the numbers, and words the faults.</param>
/// <param name="Header">The titles.</param>
/// <param name="Rows">What stands below them. It can be read once.</param>
/// <param name="EndsWithNewline">Whether the last line is ended; known once the rows have been read.</param>
internal sealed record HistoryText(
    TextTable Table, TextRow Header, IEnumerable<TextRow> Rows, Func<bool> EndsWithNewline)
{
    private const int BlockBytes = 1 << 16, LargeBytes = 4 * TextFile.Megabyte;

    /// <summary>The text of the file, or null if no row has a history's titles.</summary>
    /// <exception cref="ArgumentException">The file is missing, unreadable or not text.</exception>
    public static HistoryText? Read(string path) => IsLarge(path) ? InBlocks(path) : Of(TextFile.Read(path), path);

    public static HistoryText? Of(string text, string source) =>
        (AsWritten(text, source) ?? TextTable.FindHeader(text, source, IsHeader)) is var (table, header)
            ? new(table, header, table.RowsBelow(header), () => IsEnded(text))
            : null;

    public static bool IsHeader(TextRow row) => HistoryFormat.OwnColumns.SkipLast(1).All(title => row.Find(title) >= 0);

    /// <summary>Whether this is a history as Dfo writes it, and worth reading in blocks.</summary>
    public static bool IsLarge(string path) =>
        File.Exists(path) && Length(path) > LargeBytes && Blocks(path).First().StartsWith(HistoryFormat.Opening)
        && !Blocks(path).First().Contains((byte)'\r');

    /// <summary>The file in pieces, each of which but the last ends a line.</summary>
    public static IEnumerable<byte[]> Blocks(string path)
    {
        using var file = DurableFile.Open(path, FileMode.Open, FileAccess.Read);
        using var pending = new MemoryStream();
        byte[] buffer = new byte[BlockBytes];
        for (int count; (count = file.Read(buffer)) > 0;)
        {
            int ended = buffer.AsSpan(0, count).LastIndexOf((byte)'\n') + 1;
            pending.Write(buffer, 0, ended);
            if (ended > 0)
            {
                yield return pending.ToArray();
                pending.SetLength(0);
            }

            pending.Write(buffer, ended, count - ended);
            if (pending.Length > TextFile.MaxBytes) throw new ArgumentException($"{path} has a line without an end.");
        }

        if (pending.Length > 0) yield return pending.ToArray();
    }

    private static long Length(string path) =>
        (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)) is FileInfo { Exists: true } file
            ? file.Length
            : 0;

    private static bool IsEnded(string text) => text.AsSpan().TrimEnd(' ').EndsWith('\n');

    /// <summary>The search for a header reads only a sample, and thousands of outputs make a longer line.</summary>
    private static (TextTable, TextRow)? AsWritten(string text, string source)
    {
        var opening = HistoryFormat.Opening;
        if (text.Length < opening.Length || !System.Text.Ascii.Equals(opening, text.AsSpan(0, opening.Length)))
            return null;
        string firstLine = text.IndexOf('\n') is >= 0 and int end ? text[..end] : text;
        return (new TextTable(text, source, ','), new TextTable(firstLine, source, ',').Rows.First());
    }

    private static HistoryText InBlocks(string path)
    {
        var (table, header) = AsWritten(TextFile.Decode(Blocks(path).First(), path), path)!.Value;
        bool isEnded = true;
        return new(table, header, Rows().Skip(1), () => isEnded);

        IEnumerable<TextRow> Rows()
        {
            int lines = 0;
            foreach (string text in Blocks(path).Select(block => TextFile.Decode(block, path)))
            {
                foreach (var row in new TextTable(text, path, ',').Rows)
                    yield return row with { Line = lines + row.Line };
                lines += text.AsSpan().Count('\n');
                if (text.Length > 0) isEnded = IsEnded(text);
            }
        }
    }
}
