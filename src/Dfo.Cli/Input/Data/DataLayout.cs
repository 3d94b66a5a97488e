using System.Globalization;
using System.Text.RegularExpressions;
using Dfo.Goals.Formulas;
using Dfo.Text;

namespace Dfo.Cli.Input.Data;

/// <summary>Where the titles and the rows of a table of measurements are, and what separates its cells.</summary>
internal sealed partial class DataLayout
{
    // Instruments write long preambles, and other tables before the one that is wanted.
    private const int RowsSearched = 2000;

    // Units, a rule or a word such as "Data:" may stand between the titles and the numbers.
    private const int LinesOfHeading = 4;

    private readonly List<TextRow> head;
    private readonly int start, width;

    private DataLayout(TextTable table, List<TextRow> head, int start, string[] header, int width)
    {
        (Table, this.head, this.start, Header, this.width) = (table, head, start, header, width);

        // R's write.table gives the rows' labels no title.
        if (header.Length > 1 && table.Separator != ',' && First?.Cells.Length == width + 1
            && IsLabel(First, "1") && IsLabel(head.ElementAtOrDefault(start + 1) ?? First, "2"))
            (Header, this.width) = (["", .. header], width + 1);

        static bool IsLabel(TextRow row, string count) => row[0] == count || !RowShape.IsValue(row[0]);
    }

    public TextTable Table { get; }

    /// <summary>Empty if there are no titles.</summary>
    public string[] Header { get; }

    /// <summary>The first row of measurements, if there is one.</summary>
    public TextRow? First => head.ElementAtOrDefault(start);

    /// <summary>The rows above it.</summary>
    public IEnumerable<TextRow> Preamble => head.Take(start);

    /// <summary>Whether the rows were found by their shape alone, with no title to go by.</summary>
    public bool IsGuessed { get; private init; }

    /// <summary>
    /// The layout that has most of the wanted columns, and of those one whose rows fit under its titles.
    /// </summary>
    public static DataLayout Find(string text, string source, IReadOnlyList<string> wanted)
    {
        // Split at spaces, a cell such as 1 250.5 would become two numbers, and look better than under its separator.
        string spaced = text.AsSpan().ContainsAny("\t;|") ? SpaceInThousands().Replace(text, "'") : text;
        var tables = ",;\t |".Select(separator => new TextTable(separator == ' ' ? spaced : text, source, separator))
            .Append(new TextTable(OtherSeparator().Replace(spaced, " "), source, ' '))
            .Select(table => (Table: table, Head: table.Sketch(RowsSearched)))
            .Select(read => (read.Table, read.Head, Block: NumberBlock.In(read.Head, read.Table.Separator)))
            .OrderByDescending(read => read.Block.Digits).ToList();
        var (best, head, block) = tables[0];
        if (head.Count == 0) throw new ArgumentException($"{source} is empty.");
        DataLayout[] guessed = [.. Guessed(best, head, block.Start)];
        if (wanted.All(name => Position(name) > 0)) return guessed[0];
        return tables.SelectMany(read => Titled(read.Table, read.Head, wanted)).Concat(guessed).MaxBy(layout => (
            wanted.Count(name => layout.Matches(name).Length > 0),
            layout.head.Skip(layout.start).Take(20).Count(row => layout.Misfit(row) is null && wanted.All(name =>
                layout.Matches(name) is not [var column, ..] || RowShape.IsValue(row[column])))))!;
    }

    /// <summary>The column, from 0, that has this title or number; or −1.</summary>
    public int ColumnOf(string name) => Matches(name) switch
    {
        [] => -1,
        [var column] => column,
        var several => throw new ArgumentException($"{Table.Source}: columns {several[0] + 1} and {several[1] + 1} are "
            + $"both titled {Excerpt.Quote(ColumnName.Title(name))}. Rename one, or give its number."),
    };

    /// <summary>Why the row's cells may not stand under their titles, or null.</summary>
    public string? Misfit(TextRow row) =>
        row.Cells.Length > width
            ? $"the row has {row.Cells.Length} cells where the table has {width} columns."
                + (Table.Separator == ',' ? " With decimal commas, separate the cells by semicolons." : "")
                + (row == First ? " If some columns have no title, give all by number." : "")
        : row.Cells.Length < width && Table.Separator == ' '
            ? $"the row has {row.Cells.Length} of {width} cells. Between spaces, write nan for a missing one."
        : row.Cells is [var only] && width > 1 && row.Width == 1 && RowShape.NumbersIn(row) > 1
            ? $"{Excerpt.Quote(only)} has other separators than the rows above it."
        : null;

    /// <summary>What the user can choose from, for a message.</summary>
    public string Offer() => Header.Length > 0
        ? $"Its titles are {Excerpt.Quote(string.Join(", ", Header), 200)}."
        : $"It has no titles over its {width} columns{(First is null ? "" : $", which start on line {First.Line}")}; "
            + "add them, or give the column's number, from 1.";

    private static int Position(string name) =>
        int.TryParse(name is ['$', .. var digits] ? digits : name, NumberStyles.None, CultureInfo.InvariantCulture,
            out int position) ? position : 0;

    /// <summary>The rows found by their shape, under each line above them that has a title for every column.</summary>
    private static IEnumerable<DataLayout> Guessed(TextTable table, List<TextRow> head, int start)
    {
        var first = head.Skip(start).Take(3).ToList();
        int width = first.Select(row => row.Width).DefaultIfEmpty().Max();
        int filled = first.Select(row => row.Cells.Length).DefaultIfEmpty().Max();
        var rows = head.Take(start).TakeLast(LinesOfHeading).Reverse().Select(row => TitlesOf(row.Cells, table))
            .TakeWhile((cells, i) => i == 0 || cells.Length >= filled).Where(cells => cells.Length >= filled).Reverse();
        var lines = first is [] ? [] : table.LinesAbove(first[0].Line).Take(LinesOfHeading).SelectMany(Splittings);
        var headers = rows.Where(cells => table.Separator != ' ' || cells.Length == filled || first is [])
            .Concat(lines.Where(cells => cells.Length == filled))
            .Where(cells => cells.Count(RowShape.IsWord) > cells.Count(RowShape.IsValue));
        return headers.Append([]).Select(header =>
            new DataLayout(table, head, start, header, Math.Max(width, header.Length)) { IsGuessed = true });
    }

    /// <summary>Titles may be a comment, or have other separators than the numbers.</summary>
    private static IEnumerable<string[]> Splittings(string line) =>
        ((string[][])[["\t"], [","], [";"], ["\t", "  "], ["\t", " "]]).Select(separators => line
            .TrimStart('#', '%', '!', ';', '/', '"', ' ').TrimEnd('"', ' ')
            .Split(separators, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Select(cell => cell.Trim('"')).ToArray());

    private static IEnumerable<DataLayout> Titled(TextTable table, List<TextRow> head, IReadOnlyList<string> wanted)
    {
        // The last first: a heading in prose may hold the names too.
        var candidates =
            head.AsEnumerable().Reverse().Concat(table.CommentedTitles.Select(cells => new TextRow(0, cells, 0)));
        string[] titles = [.. wanted.Where(name => Position(name) == 0).Select(ColumnName.Title)];
        return candidates.Where(row => !row.Cells.All(TextTable.IsNumber) || titles.Any(TextTable.IsNumber))
            .Select(row => (row.Line, Titles: TitlesOf(row.Cells, table), row.Width))
            .Where(row => titles.Any(title => Titles.Find(row.Titles, title).Length > 0))
            .GroupBy(row => string.Join('\n', row.Titles), (_, same) => same.Last()).Take(5)
            .Select(row => new DataLayout(
                table, head, FirstBelow(head, row.Line), row.Titles,
                table.Separator == ' ' ? row.Titles.Length : Math.Max(row.Width, row.Titles.Length)));
    }

    /// <summary>A row of units may hold numbers too, as an oscilloscope's holds its start and its increment.</summary>
    private static int FirstBelow(List<TextRow> head, int line) => Enumerable.Range(0, head.Count).FirstOrDefault(
        i => head[i].Line > line && head[i].Cells.Any(RowShape.IsValue)
            && (i + 1 == head.Count || !new RowShape(head[i + 1]).IsUnder(head[i])),
        head.Count);

    /// <summary>Spaces part a title from its unit, which is no column.</summary>
    private static string[] TitlesOf(string[] cells, TextTable table) =>
        table.Separator == ' ' ? [.. cells.Where(cell => Titles.WithoutUnit(cell).Length > 0)] : cells;

    // A comma between digits may mark decimals or thousands, unless the number before it has its point already.
    [GeneratedRegex(@"[;|]|,(?=[-+\s])|,(?<=\.[0-9]{1,30}(?:[eE][-+]?[0-9]{1,3})?,)(?=[0-9]*\.)")]
    private static partial Regex OtherSeparator();

    [GeneratedRegex(@"[ \u00A0](?=[0-9]{3}\b)"
        + @"(?:(?<=[\t;|]-?[1-9][0-9]{0,2}.)(?=[0-9 \u00A0]{3,11}(?:[.,][0-9]+)?(?:[\t;|]|$))"
        + @"|(?<=^-?[1-9][0-9]{0,2}.)(?=[0-9 \u00A0]{3,11}(?:[.,][0-9]+)?[\t;|]))", RegexOptions.Multiline)]
    private static partial Regex SpaceInThousands();

    private int[] Matches(string name) => Position(name) is > 0 and int position && !Header.Contains(name)
        ? position <= width ? [position - 1] : []
        : Titles.Find(Header, Header.Contains(name) ? name : ColumnName.Title(name));
}
