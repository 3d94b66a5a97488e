using Dfo.Text;

namespace Dfo.Cli.Input.Data;

/// <summary>The rows of measurements, found without titles below a preamble that may hold numbers.</summary>
/// <param name="Start">The place of the first among the rows that were searched; their count if there is none.</param>
/// <param name="Digits">How much of the text is read as values, which tells a right separator from a wrong one.</param>
internal sealed record NumberBlock(int Start, int Digits)
{
    /// <summary>The table is the longest run of rows of one shape, and starts where that shape first repeats.</summary>
    public static NumberBlock In(List<TextRow> rows, char separator)
    {
        List<(string Signature, int Start, int Length)> runs = [];
        foreach (var (i, row) in rows.Index().Where(pair => pair.Item.Cells.Any(RowShape.IsValue)))
        {
            string signature = RowShape.Signature(row);
            if (runs is [.., var last] && last.Signature == signature && last.Start + last.Length == i)
                runs[^1] = last with { Length = last.Length + 1 };
            else runs.Add((signature, i, 1));
        }

        if (runs is []) return new(rows.Count, 0);
        var longest = runs.MaxBy(run => (run.Length > 1, !IsSettings(run.Start, run.Length),
            DigitsIn(rows.GetRange(run.Start, run.Length))));
        int least = Math.Min(2, longest.Length);
        int start = runs.Find(run => run.Signature == longest.Signature && run.Length >= least).Start;
        var shape = new RowShape(rows[start]);
        int width = rows[start].Width;
        while (start > 0 && Continues(start - 1)) start--;
        return new(start, DigitsIn(rows.Skip(start).Where(shape.Admits)));

        // Settings have a name before their number, and a preamble may hold more of them than a short table has rows.
        bool IsSettings(int first, int length) => RowShape.IsWord(rows[first][0])
            && runs.Exists(later => later.Start >= first + length && later.Length > 1
                && new RowShape(rows[later.Start]).IsLabelOf(rows[first]));

        bool Continues(int i) => shape.Admits(rows[i]) && !shape.IsLabelOf(rows[i])
            && (separator != ' ' || rows[i].Width == width || i > 0 && shape.Admits(rows[i - 1]))
            && (!shape.HasWordIn(rows[i]) || i > 0 && (shape.Admits(rows[i - 1]) || shape.IsTitledBy(rows[i - 1])));
    }

    private static int DigitsIn(IEnumerable<TextRow> rows) =>
        rows.Sum(row => row.Cells.Where(RowShape.IsValue).Sum(cell => cell.Count(char.IsLetterOrDigit)));
}
