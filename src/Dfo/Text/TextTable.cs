using System.Text.RegularExpressions;
using CsvHelper;

namespace Dfo.Text;

/// <summary>
/// The one parser of tables: cells between commas, semicolons, tabs or spaces, and numbers with a decimal point or
/// comma. Blank rows and comments are skipped. Every fault is an <see cref="ArgumentException"/> that names its line.
/// </summary>
internal sealed partial class TextTable
{
    private const int SampleLines = 40;
    private const int SampleLength = 1 << 18;
    private const int MaxCells = 4_000_000;
    private static readonly char[] Separators = [',', ';', '\t', ' ', '|'];
    private static readonly string[] MissingMarks = ["na", "n/a", "null", "none", "-"];

    private readonly string text;
    private string? firstPoint, firstComma;
    private bool commaIsSurelyDecimal;

    public TextTable(string text, string source, char? separator = null)
    {
        Source = source;
        var declared = ExcelSeparatorLine().Match(text);
        this.text = declared.Success ? text[declared.Length..] : text;
        Separator = declared.Success ? declared.Groups[1].Value[0] : separator ?? DetectSeparator();
        commaIsSurelyDecimal = Separator == ';';
    }

    /// <summary>What messages call the table.</summary>
    public string Source { get; }

    public char Separator { get; }

    /// <summary>Parses as it goes, so that a caller can refuse a huge table early.</summary>
    public IEnumerable<TextRow> Rows => Split(text, Separator).Select(RefuseOpenQuote);

    /// <summary>The words of each comment that opens the text, the last first: NumPy writes a header so.</summary>
    public IEnumerable<string[]> CommentedTitles => Sample().TrimStart().Split('\n')
        .TakeWhile(line => line is ['#' or '%', ..]).Reverse()
        .Select(line => line.Split(['#', '%', '"', .. Separators], StringSplitOptions.RemoveEmptyEntries));

    /// <summary>The first rows, without complaint: the separator may be a wrong guess.</summary>
    public List<TextRow> Sketch(int count) => [.. Split(Sample(count), Separator)];

    /// <summary>The lines above this one as they stand, comments too, the nearest first.</summary>
    public IEnumerable<string> LinesAbove(int line) => text.Split('\n', line).Take(line - 1).Reverse();

    /// <summary>The rows below the one that <see cref="FindHeader"/> found.</summary>
    public IEnumerable<TextRow> RowsBelow(TextRow header) => Rows.Where(row => row.Line > header.Line);

    /// <summary>For a table with known titles, which tell the separator more surely than its cells do.</summary>
    public static (TextTable Table, TextRow Header)? FindHeader(
        string text, string source, Func<TextRow, bool> isHeader)
    {
        foreach (char separator in Separators)
        {
            var table = new TextTable(text, source, separator);
            var rows = table.Split(table.Sample(), table.Separator);
            if (rows.FirstOrDefault(isHeader) is { } header) return (table, header);
        }

        return null;
    }

    /// <summary>
    /// Whether the cell is empty, or holds what R, Python or a spreadsheet writes for a missing value.
    /// </summary>
    public static bool IsMissing(string cell) =>
        cell is "" or ['#', ..] || MissingMarks.Contains(cell, StringComparer.OrdinalIgnoreCase);

    public static bool IsNumber(string cell) => TryParse(cell, out _);

    public ArgumentException Fault(TextRow row, string cause) => new($"{Source}, line {row.Line}: {cause}");

    /// <summary>The number in a cell. Call <see cref="ConfirmDecimalMark"/> after the last one.</summary>
    public double Number(TextRow row, int column, Func<int, string>? place = null)
    {
        string cell = row[column];
        if (!TryParse(cell, out double value))
            throw Fault(row, $"{place?.Invoke(column) ?? $"column {column + 1}"} {WhyNoNumber(cell)}.");
        if (cell.Contains('.')) firstPoint ??= $"'{cell}' on line {row.Line}";
        if (cell.Contains(','))
        {
            firstComma ??= $"'{cell}' on line {row.Line}";
            commaIsSurelyDecimal = commaIsSurelyDecimal || !GroupedDigits().IsMatch(cell);
        }

        return value;
    }

    /// <summary>The finite number in a titled column.</summary>
    public double Finite(TextRow row, int column, TextRow header) =>
        Number(row, column, _ => Excerpt.Quote(header[column])) is var value && double.IsFinite(value)
            ? value
            : throw Fault(row, $"{Excerpt.Quote(header[column])} is {row[column]}, but must be finite.");

    /// <summary>Refuses the numbers read if a comma or point in them may separate thousands.</summary>
    public void ConfirmDecimalMark()
    {
        if (firstComma is null) return;
        if (firstPoint is not null)
        {
            throw new ArgumentException(
                $"{Source} mixes {firstComma} with {firstPoint}. Use one decimal mark and no thousands separators.");
        }

        if (!commaIsSurelyDecimal)
        {
            throw new ArgumentException(
                $"{Source} is ambiguous: the comma in {firstComma} may mark decimals or thousands. "
                + "Use decimal points.");
        }
    }

    /// <summary>A quote that never closes would swallow the rows below it.</summary>
    private TextRow RefuseOpenQuote(TextRow row) =>
        row.Cells[^1].Contains('\n') && text.AsSpan().Count('"') % 2 == 1
            ? throw Fault(row, "a quote is never closed.")
            : row;

    private static string WhyNoNumber(string cell) =>
        cell.Length == 0 ? "is empty"
        : GroupedDigits().IsMatch(cell) ? $"is {Excerpt.Quote(cell)}; save numbers without thousands separators"
        : $"is {Excerpt.Quote(cell)}, which is not a number";

    private static bool TryParse(string cell, out double value)
    {
        int comma = cell.IndexOf(',');
        bool hasDecimalComma = comma >= 0 && comma + 1 < cell.Length && char.IsAsciiDigit(cell[comma + 1]);
        return NumberText.TryParse(hasDecimalComma ? cell.Replace(',', '.') : cell, out value);
    }

    private string Sample(int count = SampleLines)
    {
        int end = 0;
        for (int lines = 0; lines < count && end < Math.Min(text.Length, SampleLength);)
        {
            int next = text.IndexOf('\n', end) is >= 0 and int found ? found + 1 : text.Length;
            if (text.AsSpan(end, next - end).TrimStart() is [not ('#' or '%'), ..]) lines++;
            end = next;
        }

        return text[..Math.Min(end, SampleLength)];
    }

    /// <summary>The right separator is the one that leaves the most digits inside numbers.</summary>
    private char DetectSeparator()
    {
        string sample = Sample();
        return Separators.MaxBy(separator =>
        {
            var rows = Split(sample, separator).ToList();

            // A title may hold numbers too, so early rows with words have no say.
            int digits = rows.Where((row, index) => index >= rows.Count / 2 || !row.Cells.Any(IsWord))
                .Sum(row => row.Cells.Where(IsNumber).Sum(cell => cell.Count(char.IsLetterOrDigit)));
            return (digits, digits == 0 && rows.Count > 0 ? rows[^1].Cells.Length : 0);
        });

        static bool IsWord(string cell) => cell.Any(char.IsLetter) && !IsNumber(cell);
    }

    private IEnumerable<TextRow> Split(string text, char separator)
    {
        var options = new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            TrackLineNumbers = true,
            TrimWhitespace = separator != ' ',
        };
        text = Comments.Blank(text, separator);
        if (separator == ' ') text = text.Replace('\t', ' ').Replace('\u00A0', ' ');
        using var reader = CsvReader.FromText(text, options);
        while (reader.Read())
        {
            if (reader.Current.FieldCount > MaxCells)
            {
                throw new ArgumentException(
                    $"{Source}, line {reader.LineNumber}: the row has over {MaxCells:N0} cells.");
            }

            string[] cells =
                [.. reader.Current.ToArray().Select(Trim).Where(cell => separator != ' ' || cell.Length > 0)];
            int width = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;
            if (width > 0) yield return new TextRow((int)reader.LineNumber, cells[..width], cells.Length);
        }

        static string Trim(string cell) => cell.Trim().Trim('\uFEFF', '\u200B');
    }

    [GeneratedRegex("""\A"?sep=([,;|\t ])"?[,;]*(?=\n)""", RegexOptions.IgnoreCase)]
    private static partial Regex ExcelSeparatorLine();

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}(?:[,.' \u00A0\u202F][0-9]{3})+(?:[.,][0-9]+)?$")]
    private static partial Regex GroupedDigits();
}
