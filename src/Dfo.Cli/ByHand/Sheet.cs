using Dfo.Cli.Input;
using Dfo.Cli.Output;
using Dfo.Goals;
using Dfo.Spaces;
using Dfo.Text;
using Dfo.Trials.History;

namespace Dfo.Cli.ByHand;

/// <summary>A table of open trials, with empty cells for their outputs, that a person fills in.</summary>
internal sealed class Sheet(Problem problem)
{
    /// <summary>A spreadsheet may save as few as six digits of a number that nobody touched.</summary>
    private const double Rounding = 1e-5;

    private readonly OutputLayout layout = problem.Goal.Statement.Layout;

    private string[] Variables => Array.ConvertAll(problem.Names, HistoryColumns.Title);

    /// <summary>The titles of each output's columns. A list of unknown length has one, as in a history.</summary>
    private string[][] Outputs => problem.Goal.Statement.HasUnnamedOutput
        ? [[problem.Goal.Statement.IsOneNumber ? HistoryFormat.Value : layout.Names[0]]]
        : [.. layout.Names.Select((name, k) => !layout.IsList(k) ? [HistoryColumns.OutputTitle(name)]
            : layout.Declared[k].EndsWith("[]", StringComparison.Ordinal) ? [name + "[]"]
            : Enumerable.Range(1, layout.Lengths[k]).Select(member => $"{name}[{member}]").ToArray())];

    /// <summary>The settings that a row means: the trial's own wherever the cell is only a rounding of them.</summary>
    public static double[] Settings(double[] cells, double[]? asked) => asked is null ? cells
        : [.. cells.Zip(asked, (cell, own) => Math.Abs(cell - own) <= Rounding * Math.Abs(own) ? own : cell)];

    public void Write(string path, IEnumerable<Trial> trials)
    {
        string[] outputs = [.. Outputs.SelectMany(titles => titles)];
        CsvFile.Write(
            path, [HistoryFormat.Evaluation, .. Variables, .. outputs, HistoryFormat.Failure],
            trials.Select(trial => ((double[])[trial.Number, .. trial.X, .. outputs.Select(_ => double.NaN)], "")),
            problem.Labels);
    }

    /// <summary>The rows that have been filled in. Columns are found by title, and others are passed over.</summary>
    /// <exception cref="ArgumentException">The file is no such sheet, or a row is at fault.</exception>
    public List<FilledRow> Read(string path)
    {
        var (table, titles) = TextTable.FindHeader(
            TableFile.Read(path), path, row => row.Cells.Length > 1 && row.Find(HistoryFormat.Evaluation) >= 0)
            ?? throw new ArgumentException(
                $"{path} is not a sheet: no row has the title '{HistoryFormat.Evaluation}'.");
        var header = HistoryFormat.Unescape(titles);
        int evaluation = header.Find(HistoryFormat.Evaluation), failure = header.Find(HistoryFormat.Failure);
        int[] variables = Array.ConvertAll(Variables, Column);
        var cells = new OutputCells(table, header, [.. Outputs.Select(output => Array.ConvertAll(output, Column))]);
        List<FilledRow> filled = [];
        foreach (var row in table.RowsBelow(titles))
        {
            // An unquoted decimal comma would move every later cell under the wrong title.
            if (row.Width > Math.Max(header.Width, header.Cells.Length))
                throw table.Fault(row, $"the row has {row.Width} cells under {header.Width} titles.");
            var outcome = cells.In(row);
            if (row[failure] is { Length: > 0 } reason)
            {
                outcome = outcome is null ? Outcome.Failed(HistoryFormat.Unescape(reason)) : throw table.Fault(
                    row, $"the row has both values and the failure {Excerpt.Quote(reason)}. Keep one, "
                    + "and put remarks in a column of their own.");
            }

            if (outcome is null) continue;
            double number = table.Finite(row, evaluation, header);
            if (!double.IsInteger(number) || number is < 1 or > 1e9)
                throw table.Fault(row, $"the evaluation {Excerpt.Quote(row[evaluation])} is not a count from 1.");
            double[] x = [.. variables.Select((at, i) => problem.Labels.Read(i, table, row, at, header))];
            filled.Add(new(row.Line, (int)number, x, outcome));
        }

        table.ConfirmDecimalMark();
        return filled;

        int Column(string title) => Titles.Find(header.Cells, title) switch
        {
            [var only] => only,
            [] => throw table.Fault(header, $"no column is titled {Excerpt.Quote(title)}."),
            _ => throw table.Fault(header, $"several columns are titled {Excerpt.Quote(title)}."),
        };
    }
}

/// <summary>A sheet's row that has an outcome.</summary>
internal sealed record FilledRow(int Line, int Evaluation, double[] X, Outcome Outcome)
{
    /// <summary>Whether the history holds just this.</summary>
    public bool IsIn(HandRecord record) => record.Rows.GetValueOrDefault(Evaluation) is { } row
        && row.Outcome.Values.SequenceEqual(Outcome.Values) && Sheet.Settings(X, row.Point).SequenceEqual(row.Point);
}
