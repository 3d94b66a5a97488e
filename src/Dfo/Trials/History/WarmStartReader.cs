using System.Text.RegularExpressions;
using Dfo.Text;
using Microsoft.Extensions.Logging;

namespace Dfo.Trials.History;

/// <summary>
/// Finds the points and their values in any table: a history, another optimizer's export, or bare numbers.
/// </summary>
/// <param name="source">The file.</param>
/// <param name="names">The variables.</param>
/// <param name="outputs">
/// The run's outputs as <see cref="HistoryColumns"/> has them; null for one unnamed number.
/// </param>
/// <param name="logger">Hears when titled columns are read by position.</param>
internal sealed partial class WarmStartReader(string source, string[] names, string[]? outputs, ILogger logger)
{
    private static readonly string[] ValueTitles =
        ["f", "f(x)", "fx", "fval", "fun", "value", "objective", "obj", "cost", "loss", "score", "result", "y"];

    private static readonly string[] CounterTitles =
        ["", "evaluation", "number", "trial", "iteration", "index", "id", "run"];
    private static readonly string[] UnfinishedStates = ["running", "waiting", "pruned"];

    /// <summary>The columns of choices hold labels.</summary>
    public PointLabels Labels { get; init; } = PointLabels.None;

    private bool WantsOneNumber => HistoryColumns.IsOneNumber(outputs);

    public KnownPoint[] Read() =>
        HistoryText.IsLarge(source) ? FromHistory(HistoryText.Read(source)!) : Read(TextFile.Read(source));

    /// <summary>Reads the source's text, which the caller has from a workbook.</summary>
    public KnownPoint[] Read(string text)
    {
        if (HistoryText.Of(text, source) is { } history) return FromHistory(history);
        bool NamesAll(TextRow row) => row.Cells.Length > names.Length && !Named(row).Contains(-1);
        var found = TextTable.FindHeader(text, source, NamesAll)
            ?? TitlesAboveNumbers(new TextTable(text, source), names.Length);
        return found is var (table, header) ? FromTable(table, header) : FromBareNumbers(text);
    }

    private KnownPoint[] FromBareNumbers(string text)
    {
        if (Labels.Any) throw new ArgumentException($"{source} needs the variables' names as titles, for its labels.");
        var grid = new NumberGrid(new TextTable(text, source));
        if (CommentedTitles(text) is { } titles && titles.Width == grid.Columns
            && (Named(titles).Any(column => column >= 0) || ValueTitles.Any(title => titles.Find(title) >= 0)))
        {
            var lines = grid.Rows.Select(row => NumberText.Join(",", row)).Prepend(string.Join(',', titles.Cells));
            return FromTable(new TextTable(string.Join('\n', lines), source, ','), titles);
        }

        int n = names.Length, values = outputs?.Length ?? 1;
        bool hasList = outputs?.Any(HistoryColumns.IsList) == true;
        if (hasList ? grid.Columns < n + values : grid.Columns != n + values) throw Unclear(grid.Columns);
        int bad = grid.Rows.FindIndex(row => !row.Take(n).All(double.IsFinite));
        if (bad >= 0) throw new ArgumentException($"{source}: the point in row {bad + 1} is not finite.");
        WarnOfPosition(Enumerable.Range(1, n).Select(column => $"column {column}"));
        return [.. grid.Rows.Select(row => new KnownPoint(row[..n], Outcome.OfOutputs(row[n..])))];
    }

    private KnownPoint[] FromHistory(HistoryText text)
    {
        var history =
            Spare.AddTo(HistoryReader.Parse(text, notes: null, new(names, outputs) { Labels = Labels }), source);
        var titles = new TextRow(0, [.. history.Names.Select(HistoryColumns.Title)], history.Names.Length);
        int[]? order = titles.Width == names.Length ? Match(titles, [.. Enumerable.Range(0, titles.Width)]) : null;
        return order is not null
            ? WarmHistory.Points(history, order, outputs, source)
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

    [GeneratedRegex("^(x[0-9]+|params_.+)$")]
    private static partial Regex VariableTitle();

    // Optuna exports the variable x as params_x.
    private int[] Named(TextRow header)
    {
        header = HistoryFormat.Unescape(header);
        return [.. names.Select(name => ((string[])[HistoryColumns.Title(name), name, "params_" + name])
            .Select(header.Find).FirstOrDefault(column => column >= 0, -1))];
    }

    /// <summary>The variables' columns: by name, or by place if none is named.</summary>
    private int[]? Match(TextRow header, int[] candidates)
    {
        int[] named = Named(header);
        if (!named.Contains(-1))
        {
            // A further variable would make these the values of another function.
            bool hasMore = candidates.Except(named).Any(column => VariableTitle().IsMatch(header[column]));
            return !hasMore && named.Distinct().Count() == named.Length ? named : null;
        }

        // Titles x0, x1, … are our x1, x2, … counted from 0.
        bool countsFromZero = candidates.Select((column, i) => header[column] == $"x{i}").All(same => same);
        if (!countsFromZero && named.Any(column => column >= 0))
        {
            string missing = string.Join(", ", names.Where((_, i) => named[i] < 0));
            throw new ArgumentException($"{source}: its titles name some of the variables but not "
                + $"{Excerpt.Quote(missing, 200)}, so its columns are unclear. Title each with its variable's name.");
        }

        if (candidates.Length != names.Length) return null;
        WarnOfPosition(candidates.Select(column => Excerpt.Quote(header[column])));
        return candidates;
    }

    private void WarnOfPosition(IEnumerable<string> titles)
    {
        var pairs = titles.Zip(names, (title, name) => $"{title} as {Excerpt.OneLine(name)}").ToList();
        logger.ReadByPosition(source, string.Join(", ", pairs.Take(4)) + (pairs.Count > 4 ? ", and so on" : ""));
    }

    private ArgumentException Unclear(int columns) => new(
        $"{source}: it is unclear which of its {columns} columns of numbers are the {names.Length} variables "
        + $"and the {(WantsOneNumber ? "value" : "outputs")}. Title them {Excerpt.Quote(string.Join(",", names), 200)} "
        + $"and {Excerpt.Quote(string.Join(",", outputs ?? ["f"]), 200)}.");

    private KnownPoint[] FromTable(TextTable table, TextRow titles)
    {
        List<TextRow> rows = [.. table.RowsBelow(titles).Where(row => !row.Cells.SequenceEqual(titles.Cells))];
        var header = HistoryFormat.Unescape(titles);
        var (variables, values) = Columns(header, rows);
        var cells = new OutputCells(table, header, values);
        int status = Math.Max(header.Find("status"), header.Find("state"));
        List<KnownPoint> points = [];
        var finished = rows.Where(row => !UnfinishedStates.Contains(row[status], StringComparer.OrdinalIgnoreCase));
        foreach (var row in finished)
        {
            if (row.Cells.Length > header.Width)
                throw table.Fault(row, $"the row has {row.Cells.Length} cells under {header.Width} titles.");

            // A point with no value was never evaluated, unless the table says that it failed.
            bool failed = row[status].StartsWith("fail", StringComparison.OrdinalIgnoreCase);
            var outcome = failed ? Outcome.Of(double.NaN) : cells.In(row);
            if (outcome is null || (failed && variables.Any(column => row[column].Length == 0))) continue;
            points.Add(new([.. variables.Select((column, i) => Labels.Read(i, table, row, column, header))], outcome));
        }

        table.ConfirmDecimalMark();
        return points.Count > 0
            ? [.. points]
            : throw table.Fault(header, "no point with a value stands below the titles.");
    }

    private (int[] Variables, int[][] Values) Columns(TextRow header, List<TextRow> rows)
    {
        int[] named = Named(header);
        int[] numeric =
            [.. Enumerable.Range(0, header.Cells.Length).Where(column => named.Contains(column) || HoldsData(column))];
        int[][] values = [.. (outputs ?? []).Select(output => OutputColumns(header, output))];
        if (WantsOneNumber && values is [] or [[-1]]) values = [[ValueColumn(header, numeric, named)]];
        int[]? variables = values.Any(columns => columns is [] or [-1])
            ? null
            : Match(header, [.. numeric.Except(values.SelectMany(columns => columns))]);
        return (variables ?? throw Unclear(numeric.Length), values);

        bool HoldsData(int column) => !CounterTitles.Contains(header[column], StringComparer.OrdinalIgnoreCase)
            && rows.Exists(row => TextTable.IsNumber(row[column]));
    }

    /// <summary>
    /// A list stands in one column titled stress[], or in several titled stress[1], stress[2] and so on.
    /// </summary>
    private static int[] OutputColumns(TextRow header, string output) =>
        header.Find(output) is var whole && (whole >= 0 || !HistoryColumns.IsList(output))
            ? [whole]
            : [.. Enumerable.Range(1, header.Width).Select(k => header.Find($"{output[..^1]}{k}]"))
                .TakeWhile(at => at >= 0)];

    private int ValueColumn(TextRow header, int[] numeric, int[] named)
    {
        foreach (string title in ValueTitles)
        {
            // The title y means the value only in the last column: in x,y,z it is a variable.
            int column = header.Find(title);
            if (column >= 0 && !named.Contains(column) && (title != "y" || column == numeric.LastOrDefault()))
                return column;
        }

        int[] others = [.. numeric.Except(named)];
        return others.Length == 1 || numeric.Length == names.Length + 1 ? others.LastOrDefault(-1) : -1;
    }
}
