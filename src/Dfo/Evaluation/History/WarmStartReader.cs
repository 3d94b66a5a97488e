using System.Text.RegularExpressions;
using Dfo.Text;

namespace Dfo.Evaluation.History;

/// <summary>
/// Finds the points and their values in any table: a history, another optimizer's export, or bare numbers.
/// </summary>
internal sealed partial class WarmStartReader(TextTable table, TextRow header, IReadOnlyList<string> names)
{
    private static readonly string[] ValueTitles =
        ["f", "f(x)", "fx", "fval", "fun", "value", "objective", "obj", "cost", "loss", "score", "result", "y"];

    private static readonly string[] CounterTitles =
        ["", "evaluation", "number", "trial", "iteration", "index", "id", "run"];
    private static readonly string[] UnfinishedStates = ["running", "waiting", "pruned"];

    private readonly List<TextRow> rows =
        [.. table.RowsBelow(header).Where(row => !row.Cells.SequenceEqual(header.Cells))];
    private readonly TextRow header = HistoryFormat.Unescape(header);

    public static KnownPoint[] Parse(string text, string source, IReadOnlyList<string> names)
    {
        if (TextTable.FindHeader(text, source, HistoryReader.IsHeader) is not null)
            return FromHistory(text, source, names);
        bool NamesAll(TextRow row) => row.Cells.Length > names.Count && !Named(row, names).Contains(-1);
        var found = TextTable.FindHeader(text, source, NamesAll)
            ?? TitlesAboveNumbers(new TextTable(text, source), names.Count);
        return found is var (table, header)
            ? new WarmStartReader(table, header, names).Read()
            : FromBareNumbers(text, source, names);
    }

    private static KnownPoint[] FromBareNumbers(string text, string source, IReadOnlyList<string> names)
    {
        var grid = new NumberGrid(new TextTable(text, source));
        if (CommentedTitles(text) is { } titles && titles.Width == grid.Columns
            && (!Named(titles, names).Contains(-1) || ValueTitles.Any(title => titles.Find(title) >= 0)))
        {
            var lines = grid.Rows.Select(row => NumberText.Join(",", row)).Prepend(string.Join(',', titles.Cells));
            return new WarmStartReader(new TextTable(string.Join('\n', lines), source, ','), titles, names).Read();
        }

        if (grid.Columns != names.Count + 1) throw Unclear(source, grid.Columns, names);
        int bad = grid.Rows.FindIndex(row => !row.SkipLast(1).All(double.IsFinite));
        return bad < 0
            ? [.. grid.Rows.Select(row => Known(row[..^1], row[^1]))]
            : throw new ArgumentException($"{source}: the point in row {bad + 1} is not finite.");
    }

    private static KnownPoint[] FromHistory(string text, string source, IReadOnlyList<string> names)
    {
        var history = HistoryReader.Parse(text, source, notes: null);
        var titles = new TextRow(0, [.. history.Names.Select(HistoryFormat.Title)], history.Names.Length);
        int[]? order = titles.Width == names.Count
            ? Match(titles, names, [.. Enumerable.Range(0, titles.Width)])
            : null;
        return order is not null
            ? [.. history.Points.Select(point => Known([.. order.Select(i => point.Point[i])], point.Outcome.Value))]
            : throw new ArgumentException(
                $"{source} is a history of other variables: {Excerpt.Quote(string.Join(",", history.Names), 200)}.");
    }

    private static (TextTable, TextRow)? TitlesAboveNumbers(TextTable table, int n) =>
        table.Rows.TakeWhile(row => !row.Cells.Any(TextTable.IsNumber)).LastOrDefault() is { } header
        && header.Cells.Length > n && table.RowsBelow(header).All(row => row.Cells.Length <= header.Cells.Length)
            ? (table, header)
            : null;

    /// <summary>NumPy writes a header as a comment, with whatever separator its user typed.</summary>
    private static TextRow? CommentedTitles(string text)
    {
        string? comment = text.TrimStart().Split('\n', 100).TakeWhile(line => line is ['#' or '%', ..]).LastOrDefault();
        string[]? titles = comment?.Split(['#', '%', ',', ';', ' ', '\t', '"'], StringSplitOptions.RemoveEmptyEntries);
        return titles is null ? null : new TextRow(1, titles, titles.Length);
    }

    // Optuna exports the variable x as params_x.
    private static int[] Named(TextRow header, IReadOnlyList<string> names)
    {
        header = HistoryFormat.Unescape(header);
        return [.. names.Select(name => ((string[])[HistoryFormat.Title(name), name, "params_" + name])
            .Select(header.Find).FirstOrDefault(column => column >= 0, -1))];
    }

    /// <summary>The variables' columns: by name, or else by place, if no name says otherwise.</summary>
    private static int[]? Match(TextRow header, IReadOnlyList<string> names, int[] candidates)
    {
        int[] named = Named(header, names);
        if (!named.Contains(-1))
        {
            // A further variable would make these the values of another function.
            bool hasMore = candidates.Except(named).Any(column => VariableTitle().IsMatch(header[column]));
            return !hasMore && named.Distinct().Count() == named.Length ? named : null;
        }

        // Titles x0, x1, … are our x1, x2, … counted from 0.
        bool countsFromZero = candidates.Select((column, i) => header[column] == $"x{i}").All(same => same);
        return candidates.Length == names.Count
            && (countsFromZero || named.Zip(candidates).All(pair => pair.First < 0 || pair.First == pair.Second))
            ? candidates
            : null;
    }

    private static KnownPoint Known(double[] x, double f) => new(x, double.IsFinite(f) ? f : double.NaN);

    private static ArgumentException Unclear(string source, int columns, IReadOnlyList<string> names) => new(
        $"{source}: it is unclear which of its {columns} columns of numbers are the {names.Count} variables "
        + $"and the value. Title them {Excerpt.Quote(string.Join(",", names), 200)} and 'f'.");

    [GeneratedRegex("^(x[0-9]+|params_.+)$")]
    private static partial Regex VariableTitle();

    private KnownPoint[] Read()
    {
        var (variables, value) = Columns();
        int status = Math.Max(header.Find("status"), header.Find("state"));
        List<KnownPoint> points = [];
        var finished = rows.Where(row => !UnfinishedStates.Contains(row[status], StringComparer.OrdinalIgnoreCase));
        foreach (var row in finished)
        {
            if (row.Cells.Length > header.Width)
                throw table.Fault(row, $"the row has {row.Cells.Length} cells under {header.Width} titles.");

            // A point with no value was never evaluated, unless the table says that it failed.
            bool failed = row[status].StartsWith("fail", StringComparison.OrdinalIgnoreCase);
            if (TextTable.IsMissing(row[value]) && (!failed || variables.Any(column => row[column].Length == 0)))
                continue;
            double f = failed ? double.NaN : table.Number(row, value, _ => Excerpt.Quote(header[value]));
            points.Add(Known([.. variables.Select(column => table.Finite(row, column, header))], f));
        }

        table.ConfirmDecimalMark();
        return points.Count > 0
            ? [.. points]
            : throw table.Fault(header, "no point with a value stands below the titles.");
    }

    private (int[] Variables, int Value) Columns()
    {
        int[] named = Named(header, names);
        int[] numeric =
            [.. Enumerable.Range(0, header.Cells.Length).Where(column => named.Contains(column) || HoldsData(column))];
        int value = ValueColumn(numeric, named);
        int[]? variables = value < 0 ? null : Match(header, names, [.. numeric.Except([value])]);
        return (variables ?? throw Unclear(table.Source, numeric.Length, names), value);
    }

    private bool HoldsData(int column) => !CounterTitles.Contains(header[column], StringComparer.OrdinalIgnoreCase)
        && rows.Exists(row => TextTable.IsNumber(row[column]));

    private int ValueColumn(int[] numeric, int[] named)
    {
        foreach (string title in ValueTitles)
        {
            // The title y means the value only in the last column: in x,y,z it is a variable.
            int column = header.Find(title);
            if (column >= 0 && !named.Contains(column) && (title != "y" || column == numeric.LastOrDefault()))
                return column;
        }

        int[] others = [.. numeric.Except(named)];
        return others.Length == 1 || numeric.Length == names.Count + 1 ? others.LastOrDefault(-1) : -1;
    }
}
