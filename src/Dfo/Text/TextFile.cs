using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Dfo.Text;

/// <summary>The one place where a user's file becomes text, whichever program saved it.</summary>
internal static partial class TextFile
{
    public const int Megabyte = 1 << 20;
    public const int MaxBytes = 256 * Megabyte;

    private static readonly Encoding Legacy = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    // UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
    private static readonly Encoding[] Marked =
        [Encoding.UTF8, Encoding.UTF32, new UTF32Encoding(true, true), Encoding.Unicode, Encoding.BigEndianUnicode];

    /// <summary>The file's text, with "\n" for every kind of line end.</summary>
    /// <exception cref="ArgumentException">The file is missing, unreadable, too large or not text.</exception>
    public static string Read(string path, int maxBytes = MaxBytes) => Decode(ReadBytes(path, maxBytes), path);

    /// <summary>Reads a file or a pipe, also while another process writes it.</summary>
    public static byte[] ReadBytes(string path, int maxBytes = MaxBytes)
    {
        if (path.Length == 0) throw new ArgumentException("A file's name is empty.");
        if (Directory.Exists(path)) throw new ArgumentException($"{path} is a folder, not a file.");
        try
        {
            using var file = new FileStream(
                path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            if (file.CanSeek && file.Length > maxBytes) throw TooLarge();
            using var bytes = new MemoryStream();
            byte[] buffer = new byte[1 << 16];
            for (int count; (count = file.Read(buffer)) > 0;)
            {
                if (bytes.Length + count > maxBytes) throw TooLarge();
                bytes.Write(buffer, 0, count);
            }

            return bytes.ToArray();
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new ArgumentException($"There is no file {Path.GetFullPath(path)}.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ArgumentException($"{path} cannot be read: {error.Message}", error);
        }

        ArgumentException TooLarge() => new($"{path} is larger than the limit of {maxBytes / Megabyte} MB.");
    }

    /// <summary>Whether the bytes are a zip archive or an OLE container, as Excel's two formats are.</summary>
    public static bool MayBeWorkbook(ReadOnlySpan<byte> bytes) =>
        bytes.StartsWith("PK\x03\x04"u8) || bytes.StartsWith((ReadOnlySpan<byte>)[0xD0, 0xCF, 0x11, 0xE0]);

    /// <summary>With <paramref name="mayBePadded"/>, the zero bytes that instruments fill in are dropped.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, string source, bool mayBePadded = false)
    {
        if (MayBeWorkbook(bytes))
            throw new ArgumentException($"{source} is a workbook or an archive, not text. Save it as CSV.");
        if (bytes.StartsWith((ReadOnlySpan<byte>)[0x1F, 0x8B]))
            throw new ArgumentException($"{source} is compressed. Unpack it first.");

        // Some tools add a second byte-order mark, and DOS ends a file with Ctrl-Z.
        string text = EncodingOf(bytes).GetString(bytes).TrimStart('\uFEFF').TrimEnd('\x1A', '\0');
        if (text.Contains('\r')) text = text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
        if (mayBePadded && text.AsSpan().ContainsAny('\0', '\x1A') && !Binary().IsMatch(text))
            text = Padding().Replace(text, "");
        return text.IndexOf('\0') is >= 0 and int zero
            ? throw new ArgumentException(
                $"{source} is not a text file: line {text.AsSpan(0, zero).Count('\n') + 1} holds a zero byte.")
            : text;
    }

    /// <summary>What a byte-order mark declares; else UTF-16 or UTF-8 if the bytes fit, else Windows-1252.</summary>
    public static Encoding EncodingOf(ReadOnlySpan<byte> bytes)
    {
        foreach (var encoding in Marked)
        {
            if (bytes.StartsWith(encoding.Preamble)) return encoding;
        }

        var head = bytes[..Math.Min(bytes.Length, 256)];
        int evenZeros = 0, oddZeros = 0;
        for (int i = 0; i + 1 < head.Length; i += 2)
        {
            if (head[i] == 0 && head[i + 1] != 0) evenZeros++;
            if (head[i] != 0 && head[i + 1] == 0) oddZeros++;
        }

        if (4 * oddZeros > head.Length) return Encoding.Unicode;
        if (4 * evenZeros > head.Length) return Encoding.BigEndianUnicode;

        // A file that was cut short may end in the middle of a character.
        bool isCut = Rune.DecodeLastFromUtf8(bytes, out _, out int tail) == OperationStatus.NeedMoreData;
        return Utf8.IsValid(isCut ? bytes[..^tail] : bytes) ? Encoding.UTF8 : Legacy;
    }

    [GeneratedRegex(@"[\x01-\x08\x0E-\x19]")]
    private static partial Regex Binary();

    // Between two digits they are no padding, but a part of the file that was lost.
    [GeneratedRegex(@"(?<![0-9.\x00\x1A])[\x00\x1A]+|(?<![\x00\x1A])(?>[\x00\x1A]+)(?![-+0-9.])")]
    private static partial Regex Padding();
}
