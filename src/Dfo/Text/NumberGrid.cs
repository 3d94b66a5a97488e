namespace Dfo.Text;

/// <summary>The rectangle of numbers in a table, without its title, header, row labels and remarks.</summary>
internal sealed class NumberGrid
{
    public const int MaxSize = 2_000_000;

    private const int MaxNumbers = 25_000_000;
    private static readonly string[] IndexTitles =
        ["", "index", "row", "id", "no", "name", "label", "variable", "unnamed: 0"];

    private readonly TextTable table;
    private readonly IEnumerable<TextRow> source;
    private readonly List<TextRow> head;
    private readonly int skipped, firstColumn;

    /// <summary>Each row first passes through <paramref name="mend"/>, which may fill in empty cells.</summary>
    public NumberGrid(TextTable table, int maxSize = MaxSize, Func<TextRow, TextRow>? mend = null)
    {
        this.table = table;
        source = mend is null ? table.Rows : table.Rows.Select(mend);
        head = [.. source.Take(30)];
        while (skipped < head.Count && IsHeading(skipped)) skipped++;
        if (skipped == head.Count)
        {
            throw head.Count == 0
                ? new ArgumentException($"{table.Source} is empty.")
                : table.Fault(
                    head[^1],
                    $"{Excerpt.Quote(string.Join(table.Separator, head[^1].Cells))} is not a row of numbers.");
        }

        firstColumn = FirstColumnOfNumbers();
        ReadRows(maxSize);
        table.ConfirmDecimalMark();
    }

    public List<double[]> Rows { get; } = [];

    public int Columns => Rows[0].Length;

    /// <summary>
    /// Each line above the numbers that could hold their columns' titles, the nearest first. R leaves out the title of
    /// the labels, and NumPy writes titles as a comment.
    /// </summary>
    public IEnumerable<string[]> TitleRows => head.Take(skipped).Reverse().Select(row => row.Cells)
        .Concat(table.CommentedTitles)
        .Where(cells => cells.Length == Columns || cells.Length == Columns + firstColumn
            || cells.Length == Body.Max(row => row.Cells.Length))
        .Select(cells => cells.Length == Columns ? cells : [.. cells.Skip(firstColumn).Take(Columns)]);

    /// <summary>Each column of words to the left of the numbers.</summary>
    public IEnumerable<string[]> LabelColumns => Enumerable.Range(0, firstColumn)
        .Where(column => Body.Any(row => IsWord(row[column])))
        .Select(column => source.Skip(skipped).Select(row => row[column]).ToArray());

    /// <summary>The column of words to the right of the numbers; empty if there is none.</summary>
    public string[] Remarks => FirstColumnOfRemarks() is < int.MaxValue and int column
        ? [.. source.Skip(skipped).Select(row => row[column])]
        : [];

    private IEnumerable<TextRow> Body => head.Skip(skipped);

    /// <summary>Whether the numbers are 0, 1, 2, … or 1, 2, 3, …, as pandas and R label rows and columns.</summary>
    public static bool IsCount(IReadOnlyList<double> numbers) =>
        numbers is [0 or 1, ..] && numbers.Select((number, index) => number - index).All(first => first == numbers[0]);

    private static bool IsCount(IEnumerable<string> cells) =>
        IsCount([.. cells.Select(cell => NumberText.TryParse(cell, out double number) ? number : double.NaN)]);

    /// <summary>Text that is neither a number, a mistyped one, nor the mark of a missing one.</summary>
    private static bool IsWord(string cell) =>
        cell.Any(char.IsLetter) && !TextTable.IsNumber(cell) && !TextTable.IsMissing(cell)
        && (cell.Count(char.IsLetter) > 2 || !(char.IsAsciiDigit(cell[0]) || cell[0] is '-' or '+' or '.'));

    private bool IsHeading(int index)
    {
        string[] cells = head[index].Cells;
        var last = head[^1];
        int numbers = cells.Count(TextTable.IsNumber), words = cells.Count(IsWord);
        if (numbers == 0)
            return words > 0 || string.Concat(cells) is { Length: > 1 } rule && rule.All("-=_[]".Contains);
        if (index == head.Count - 1) return false;
        if (cells[0].Length == 0 && last[0].Length > 0 && IsCount(cells.Skip(1))) return true;

        // A title with a number in it, such as "Step 3", differs in shape from the rows below.
        int extraWords = words - last.Cells.Count(IsWord);
        bool sameShape = cells.Length == last.Cells.Length || numbers == last.Cells.Count(TextTable.IsNumber);
        return IsWord(cells[0]) && extraWords > (sameShape ? 1 : 0);
    }

    private int FirstColumnOfNumbers()
    {
        int first = 0;
        while (Body.All(row => row.Cells.Length > first + 1 && (row[first].Length == 0 || IsWord(row[first])))) first++;
        if (skipped == 0 || !Body.All(row => row.Cells.Length > first + 1) || !IsCount(Body.Select(row => row[first])))
            return first;

        // Numbered rows are told from a column of data by the header, which leaves that column unnamed.
        var header = head[skipped - 1];
        int width = head[skipped].Cells.Length;
        bool unnamed = header.Cells.Length == width
            ? IndexTitles.Contains(header[first], StringComparer.OrdinalIgnoreCase)
            : header.Cells.Length == width - 1 && width > 2
                && header.Cells.All(cell => cell.Any(char.IsDigit) || table.Separator != ' ');
        return unnamed ? first + 1 : first;
    }

    /// <summary>A last column of words; one word alone may be a mistyped number.</summary>
    private int FirstColumnOfRemarks()
    {
        int last = Body.Max(row => row.Cells.Length) - 1;
        bool areRemarks = last > firstColumn && Body.Count(row => IsWord(row[last])) > 1
            && !Body.Any(row => TextTable.IsNumber(row[last]));
        return areRemarks ? last : int.MaxValue;
    }

    private static int End(TextRow row, int remarks) =>
        row.Cells.Length - 1 == remarks && !TextTable.IsNumber(row[remarks]) ? remarks : row.Cells.Length;

    private void ReadRows(int maxSize)
    {
        int remarks = FirstColumnOfRemarks();
        int width = Math.Min(head[skipped].Cells.Length, remarks) - firstColumn;
        Func<int, string> place = cell => $"row {Rows.Count + 1}, column {cell - firstColumn + 1}";
        foreach (var row in source.Skip(skipped))
        {
            if (Math.Max(Rows.Count + 1, width) > maxSize)
                throw table.Fault(row, $"the table is above the limit of {maxSize:N0} rows and columns.");
            if ((Rows.Count + 1L) * width > MaxNumbers)
                throw table.Fault(row, $"the table has more than the limit of {MaxNumbers:N0} numbers.");
            double[] values = new double[Math.Max(0, End(row, remarks) - firstColumn)];
            for (int column = 0; column < values.Length; column++)
                values[column] = table.Number(row, firstColumn + column, place);

            if (values.Length != width)
            {
                throw table.Fault(row,
                    $"row {Rows.Count + 1} ends at column {values.Length}, but row 1 has {width} columns.");
            }

            if (firstColumn > 0
                && TextTable.IsNumber(row[firstColumn - 1]) != TextTable.IsNumber(head[skipped][firstColumn - 1]))
                throw table.Fault(row, $"row {Rows.Count + 1} starts with {Excerpt.Quote(row[firstColumn - 1])} where "
                    + "the others have a label.");
            Rows.Add(values);
        }
    }
}
