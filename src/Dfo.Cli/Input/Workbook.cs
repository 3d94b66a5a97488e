using System.Globalization;
using System.IO.Compression;
using System.Text;
using Dfo.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace Dfo.Cli.Input;

/// <summary>Turns one sheet of an Excel workbook into the text that every reader of tables takes.</summary>
internal static class Workbook
{
    public const int MaxUnpackedBytes = 100 * TextFile.Megabyte;

    private const int MaxCells = 50_000_000;

    // Excel counts a time without a date from here.
    private static readonly DateTime FirstDay = new(1899, 12, 31);

    // The reader asks for Windows-1252 even where the workbook is UTF-8.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>Without a name, the sheet is the only visible one that holds a number.</summary>
    /// <exception cref="ArgumentException">The workbook is damaged or too large, or has no such sheet.</exception>
    public static string Read(byte[] bytes, string source, string? sheet)
    {
        List<string> names = [];
        List<(string Name, string Text)> found = [];
        try
        {
            if (bytes[0] == 'P') RefuseLarge(bytes);
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            long room = MaxCells;
            do
            {
                if (reader.Name is not { } name) continue;
                names.Add(name);
                if (sheet is null ? reader.VisibleState != "visible" : !Same(name, sheet)) continue;
                if ((room -= (long)reader.RowCount * reader.FieldCount) < 0)
                    throw new InvalidDataException($"its sheets span more than the limit of {MaxCells:N0} cells.");
                var (text, hasNumber) = TextOf(reader);
                if (hasNumber || sheet is not null) found.Add((name, text));
            }
            while (found.Count < 2 && reader.NextResult());
            while (reader.NextResult()) names.Add(reader.Name);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A damaged workbook makes the library throw exceptions of many kinds.
            string cause = error is InvalidPasswordException ? "it has a password" : Excerpt.Tail(error.Message);
            throw new ArgumentException(
                $"{source} cannot be read as an Excel workbook: {cause.TrimEnd('.')}. Save it as CSV.", error);
        }

        string all = $"Its sheets are {Listing.Of(names.Select(name => Excerpt.Quote(name)))}.";
        return found is [var only] ? only.Text : throw new ArgumentException(
            sheet is not null ? $"{source} has no sheet {Excerpt.Quote(sheet)}. {all}"
            : found is [] ? $"{source} has no visible sheet with a number in it. {all}"
            : $"{source} has numbers in several sheets; name one, as in {Path.GetFileName(source)}#{found[0].Name}, "
                + $"or for data with --sheet. {all}");
    }

    private static bool Same(string name, string sheet) =>
        name.Trim().Equals(sheet.Trim(), StringComparison.OrdinalIgnoreCase);

    /// <summary>An entry cannot unpack to more than it declares, since .NET stops reading there.</summary>
    private static void RefuseLarge(byte[] bytes)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        if (archive.Entries.Sum(entry => Math.Abs((double)entry.Length)) > MaxUnpackedBytes) throw TooLarge();
    }

    private static InvalidDataException TooLarge() =>
        new($"unpacked, it is larger than the limit of {MaxUnpackedBytes / TextFile.Megabyte} MB.");

    private static (string Text, bool HasNumber) TextOf(IExcelDataReader reader)
    {
        var text = new StringBuilder();
        bool hasNumber = false;
        while (reader.Read())
        {
            for (int column = 0; column < reader.FieldCount; column++)
            {
                string cell = TextOf(reader.GetValue(column));
                hasNumber = hasNumber || cell.Length > 0 && TextTable.IsNumber(cell.Trim('"'));
                text.Append(column > 0 ? "\t" : "").Append(cell);

                // Many cells may share one long string.
                if (text.Length > MaxUnpackedBytes) throw TooLarge();
            }

            text.Append('\n');
        }

        return (text.ToString(), hasNumber);
    }

    private static string TextOf(object? cell) => cell switch
    {
        null => "",
        double number => NumberText.Format(number),
        DateTime time when time < FirstDay.AddDays(60) => TextOf(time - FirstDay),
        DateTime time => time.ToString(@"\""yyyy-MM-dd HH:mm:ss.FFF\""", CultureInfo.InvariantCulture),
        TimeSpan span => FormattableString.Invariant($@"{(long)span.TotalHours:00}:{span:mm\:ss\.fff}"),
        _ => $"\"{FormattableString.Invariant($"{cell}").ReplaceLineEndings(" ").Replace("\"", "\"\"")}\"",
    };
}
