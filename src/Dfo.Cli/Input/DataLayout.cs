using System.Globalization;
using Dfo.Text;

namespace Dfo.Cli.Input;

/// <summary>Where the titles and the rows of a table of measurements are, and what separates its cells.</summary>
internal sealed class DataLayout
{
    // Instruments write long preambles.
    private const int RowsSearched = 500;

    private readonly int firstLine, width;

    private DataLayout(TextTable table, string[] header, int width, TextRow? first)
    {
        (Table, Header, this.width, firstLine) = (table, header, width, first?.Line ?? int.MaxValue);

        // R's write.table gives the rows' labels no title.
        if (header.Length > 1 && table.Separator != ',' && first?.Cells.Length == width + 1
            && (first[0] == "1" || !TextTable.IsNumber(first[0])) && Rows.Take(2).Last()[0] is var second
            && (second == "2" || !TextTable.IsNumber(second)))
            (Header, this.width) = (["", .. header], width + 1);
    }

    public TextTable Table { get; }

    /// <summary>Empty if there are no titles.</summary>
    public string[] Header { get; }

    /// <summary>Files that were joined repeat their header.</summary>
    public IEnumerable<TextRow> Rows =>
        Table.Rows.Where(row => row.Line >= firstLine && !row.Cells.SequenceEqual(Header));

    /// <summary>
    /// The layout that has most of the wanted columns, and of those one whose rows fit under its titles.
    /// </summary>
    public static DataLayout Find(string text, string source, IReadOnlyList<string> wanted)
    {
        var detected = new TextTable(text, source);
        var others = ",;\t |".Where(separator => separator != detected.Separator)
            .Select(separator => new TextTable(text, source, separator));
        var plain = Plain(detected);
        if (wanted.All(name => Position(name) > 0)) return plain;
        return others.Prepend(detected).SelectMany(table => Titled(table, wanted)).Append(plain).MaxBy(layout => (
            wanted.Count(name => layout.Matches(name).Length > 0),
            layout.Table.Sketch(RowsSearched).Where(row => row.Line >= layout.firstLine).Take(20)
                .Count(row => layout.Misfit(row) is null && wanted.All(name =>
                layout.Matches(name) is not [var column, ..] || TextTable.IsNumber(row[column])))))!;
    }

    /// <summary>The column, from 0, that has this title or number; or −1.</summary>
    public int ColumnOf(string name) => Matches(name) switch
    {
        [] => -1,
        [var column] => column,
        var several => throw new ArgumentException($"{Table.Source}: columns {several[0] + 1} and {several[1] + 1} are "
            + $"both titled {Excerpt.Quote(name)}. Rename one, or give its number."),
    };

    /// <summary>Why the row's cells may not stand under their titles, or null.</summary>
    public string? Misfit(TextRow row) =>
        row.Cells.Length > width
            ? $"the row has {row.Cells.Length} cells where the table has {width} columns."
                + (Table.Separator == ',' ? " With decimal commas, separate the cells by semicolons." : "")
        : row.Cells.Length < width && Table.Separator == ' '
            ? $"the row has {row.Cells.Length} of {width} cells. Between spaces, write nan for a missing one."
        : null;

    private static int Position(string name) =>
        int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int position) ? position : 0;

    /// <summary>
    /// Without titles to go by: the data start where a row has numbers in the same columns as the next.
    /// </summary>
    private static DataLayout Plain(TextTable table)
    {
        var head = table.Rows.Take(RowsSearched).ToList();
        if (head.Count == 0) throw new ArgumentException($"{table.Source} is empty.");
        int start = Enumerable.Range(0, head.Count).FirstOrDefault(
            i => HasNumber(head[i]) && (i + 1 == head.Count || !head[i].Cells.Index().Any(cell =>
                !TextTable.IsNumber(cell.Item) && !TextTable.IsMissing(cell.Item)
                && TextTable.IsNumber(head[i + 1][cell.Index]))),
            head.Count);
        string[] header = start > 0 ? TitlesOf(head[start - 1].Cells, table) : [];
        int width = head.Skip(start).Take(3).Select(row => row.Width).DefaultIfEmpty().Max();
        if (header.Length < width && start < head.Count && header.Length < head[start].Cells.Length) header = [];
        return new DataLayout(table, header, Math.Max(width, header.Length), head.ElementAtOrDefault(start));
    }

    private static IEnumerable<DataLayout> Titled(TextTable table, IReadOnlyList<string> wanted)
    {
        var head = table.Sketch(RowsSearched);

        // The last first: a heading in prose may hold the names too. A row of units may stand under the titles.
        var candidates =
            head.AsEnumerable().Reverse().Concat(table.CommentedTitles.Select(cells => new TextRow(0, cells, 0)));
        return candidates.Select(row => (row.Line, Titles: TitlesOf(row.Cells, table), row.Width))
            .Where(row => wanted.Any(name => Position(name) == 0 && Titles.Find(row.Titles, name).Length > 0))
            .GroupBy(row => string.Join('\n', row.Titles), (_, same) => same.Last()).Take(5)
            .Select(row => new DataLayout(
                table, row.Titles, table.Separator == ' ' ? row.Titles.Length : Math.Max(row.Width, row.Titles.Length),
                head.Find(below => below.Line > row.Line && HasNumber(below))));
    }

    private static bool HasNumber(TextRow row) => row.Cells.Any(TextTable.IsNumber);

    /// <summary>Spaces part a title from its unit, which is no column.</summary>
    private static string[] TitlesOf(string[] cells, TextTable table) =>
        table.Separator == ' ' ? [.. cells.Where(cell => Titles.WithoutUnit(cell).Length > 0)] : cells;

    private int[] Matches(string name) => Position(name) is > 0 and int position && !Header.Contains(name)
        ? position <= width ? [position - 1] : []
        : Titles.Find(Header, name);
}
