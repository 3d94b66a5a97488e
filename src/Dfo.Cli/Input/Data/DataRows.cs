using System.Text.RegularExpressions;
using Dfo.Text;

namespace Dfo.Cli.Input.Data;

/// <summary>Tells a table's rows from what stands between and below them: titles again, totals, or a footer.</summary>
internal static partial class DataRows
{
    public const int MaxRows = Goals.OutputLayout.MostNumbers;

    private const string Choose = "Choose the lines to read with --lines.";

    // Fewer lines of comment between two rows are a remark, and not the heading of another scan.
    private const int LongGap = 8;

    /// <exception cref="ArgumentException">There are too many, or it is unclear which rows belong.</exception>
    public static List<TextRow> Of(DataLayout layout, Action<string> warn)
    {
        if (layout.First is not { } first) return [];
        var (table, shape) = (layout.Table, new RowShape(first));
        var passed = layout.Preamble.LastOrDefault() is { } last && (shape.Admits(last) || IsMostlyNumbers(last)) ? last
            : layout.Header is [] ? layout.Preamble.LastOrDefault(IsMostlyNumbers)
            : null;
        if (layout.IsGuessed && passed is not null)
        {
            warn($"{table.Source}: the table is taken to start on line {first.Line}, "
                + $"so the numbers on line {passed.Line} are not read. {Choose}");
        }

        // Files that were joined repeat their heading.
        var heading = layout.Preamble.Where(row => !IsMostlyNumbers(row)).Select(row => Key(row.Cells))
            .Append(Key(layout.Header)).ToHashSet();
        List<TextRow> rows = [], text = [];
        foreach (var row in table.Rows.Where(row => row.Line >= first.Line))
        {
            if (text.Count > MaxRows) break;
            if (heading.Contains(Key(row.Cells))) continue;
            if (!shape.Admits(row))
            {
                text.Add(row);
                continue;
            }

            if (text.Count > 0 && StartsAnotherTable(layout, text, row)) break;
            rows.AddRange([.. text, row]);
            text.Clear();
            if (rows.Count > MaxRows) throw TooMany(table, row);
        }

        if (text is [var footer, ..])
            warn($"{table.Source}: the text from line {footer.Line} on is not like the rows above, and is not read.");
        if (rows.Zip(rows.Skip(1)).FirstOrDefault(pair => pair.Second.Line - pair.First.Line > LongGap)
            is ({ } above, { } below))
        {
            warn($"{table.Source}: the rows break off on line {above.Line}, and those from line {below.Line} on "
                + $"are read as the same table. {Choose}");
        }

        return rows;
    }

    /// <summary>A last row such as "Mean, 4.2" would pass for a measurement where its label is not read.</summary>
    public static void RefuseTotals(TextTable table, List<TextRow> rows)
    {
        if (rows.Count < 3) return;
        int labelled = rows.FindIndex(IsLabelled);
        var total = labelled >= 2 && rows.Skip(labelled).All(IsLabelled) ? rows[labelled]
            : rows.TakeLast(4).FirstOrDefault(IsNamedTotal) ?? (IsSum(rows) ? rows[^1] : null);
        if (total is null) return;
        throw table.Fault(total, $"{Excerpt.Quote(string.Join(table.Separator, total.Cells))} is a row that is not "
            + $"like the others. Remove any totals. {Choose}");

        static bool IsLabelled(TextRow row) =>
            row[0] is [var letter, ..] && char.IsLetter(letter) && RowShape.IsWord(row[0]);

        // A label that comes back all through the table is a kind of measurement.
        bool IsNamedTotal(TextRow row) => row.Cells.Index().TakeWhile(cell => !RowShape.IsValue(cell.Item)).Any(cell =>
            Total().IsMatch(cell.Item) && rows.Count(other => Total().IsMatch(other[cell.Index])) is var count
            && count == rows.TakeLast(4).Count(other => Total().IsMatch(other[cell.Index])) && count < rows.Count - 1);
    }

    private static ArgumentException TooMany(TextTable table, TextRow row) =>
        table.Fault(row, $"the data are above the limit of {MaxRows:N0} rows.");

    private static string Key(string[] cells) => string.Join('\n', cells);

    private static bool IsMostlyNumbers(TextRow row) =>
        row.Cells.Count(TextTable.IsNumber) > row.Cells.Count(RowShape.IsWord);

    /// <summary>Under other titles, rows of another shape are surely not wanted. Those of the same may be.</summary>
    private static bool StartsAnotherTable(DataLayout layout, List<TextRow> text, TextRow next)
    {
        var shape = new RowShape(next);
        var titles = text.FindLast(shape.IsTitledBy);
        if (RowShape.Signature(next) != RowShape.Signature(layout.First!) && (titles is not null || text.Count > 2))
            return layout.Misfit(next) is not null || next.Width != layout.First!.Width;
        return titles is null ? false : throw layout.Table.Fault(
            titles, $"{Excerpt.Quote(string.Join(", ", titles.Cells))} may be the titles of another table. {Choose}");
    }

    /// <summary>Whether the last row has a label, or none, and otherwise the sums of the rows above it.</summary>
    private static bool IsSum(List<TextRow> rows)
    {
        const int FewestTerms = 4;
        var last = rows[^1];
        int[] columns = [.. Enumerable.Range(0, last.Cells.Length).Where(i => Value(last[i]) != 0)];
        return rows.Count > FewestTerms && !RowShape.IsValue(last[0]) && columns.Length > 1 && columns.All(
            i => Math.Abs(rows.SkipLast(1).Sum(row => Value(row[i])) / Value(last[i]) - 1) < 1e-6);

        static double Value(string cell) => NumberText.TryParse(cell.Replace(',', '.'), out double value) ? value : 0;
    }

    [GeneratedRegex(
        @"^(?:(?:grand |sub-?)?tota+l[es]?|sum(?:me|a|ma)?|somme|gesamt\w*|mean|average|avg|median|overall|"
        + @"mittelwert|moyenne|st(?:d|dev|d dev|andard deviation)|Σ|合计|合計)(?:\W*$|\s*\(| of )",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Total();
}
