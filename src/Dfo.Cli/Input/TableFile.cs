using Dfo.Text;

namespace Dfo.Cli.Input;

/// <summary>A file that holds a table: text, or a workbook, whose sheet may be named as in book.xlsx#Sheet.</summary>
internal static class TableFile
{
    public static bool Exists(string path) => Path.Exists(Split(path).File);

    /// <summary>Whether the path leads to a workbook. It does not read from a pipe.</summary>
    public static bool IsWorkbook(string path)
    {
        if (path is "" || new FileInfo(Split(path).File) is not { Exists: true, Length: > 0 } file) return false;
        try
        {
            using var stream = file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            byte[] start = new byte[4];
            return stream.CanSeek && stream.Read(start) == start.Length && TextFile.MayBeWorkbook(start);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false; // reading it will say why
        }
    }

    /// <summary>The table as text, in which a sheet's rows are the lines.</summary>
    /// <exception cref="ArgumentException">The file cannot be read, or it is unclear which sheet is meant.</exception>
    public static string Read(string path, string? sheet = null)
    {
        var (file, named) = Split(path);
        sheet ??= named;
        byte[] bytes = TextFile.ReadBytes(file);
        return TextFile.MayBeWorkbook(bytes) ? Workbook.Read(bytes, file, sheet)
            : sheet is null ? TextFile.Decode(bytes, file, mayBePadded: true)
            : throw new ArgumentException($"{file} is not a workbook, so it has no sheet {Excerpt.Quote(sheet)}.");
    }

    private static (string File, string? Sheet) Split(string path)
    {
        for (int mark = Path.Exists(path) ? -1 : path.IndexOf('#'); mark >= 0; mark = path.IndexOf('#', mark + 1))
        {
            if (File.Exists(path[..mark])) return (path[..mark], path[(mark + 1)..]);
        }

        return (path, null);
    }
}
