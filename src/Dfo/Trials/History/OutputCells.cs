using Dfo.Text;

namespace Dfo.Trials.History;

/// <summary>Reads the outputs in a table's rows. An output has one column, or a list one for each member.</summary>
internal sealed class OutputCells(TextTable table, TextRow header, int[][] columns)
{
    private int[]? lengths;

    /// <summary>The row's outputs, or null if all their cells are empty.</summary>
    public Outcome? In(TextRow row)
    {
        if (columns.Length > 0 && columns.All(output => output.All(column => TextTable.IsMissing(row[column]))))
            return null;
        double[][] lists = Array.ConvertAll(columns, output => output is [var only]
            ? Numbers(row, only)
            : [.. output.SelectMany(column => Numbers(row, column))]);
        lengths ??= Array.ConvertAll(lists, list => list.Length);

        // A spreadsheet cuts a long cell without a word.
        for (int k = 0; k < lists.Length; k++)
        {
            if (lists[k].Length == lengths[k]) continue;
            throw table.Fault(
                row, $"{Title(columns[k][0])} has {lists[k].Length} numbers, but {lengths[k]} in the rows above.");
        }

        return Outcome.OfLists(lists);
    }

    private string Title(int column) => Excerpt.Quote(header[column]);

    private double[] Numbers(TextRow row, int column)
    {
        if (!HistoryColumns.IsList(header[column])) return [table.Number(row, column, Title)];
        string[] members = HistoryFormat.Unescape(row[column]).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var list = row with { Cells = members };
        Func<int, string> place = member => $"number {member + 1} of {Title(column)}";
        double[] numbers = new double[Math.Max(1, members.Length)];

        // To a spreadsheet a list is text, which keeps its points where the other cells get decimal commas.
        bool isText = members.Length > 1;
        for (int k = 0; k < numbers.Length; k++)
        {
            if (!isText || !NumberText.TryParse(members[k], out numbers[k])) numbers[k] = table.Number(list, k, place);
        }

        return numbers;
    }
}
