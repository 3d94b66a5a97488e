using System.Buffers.Text;
using Dfo.Spaces;
using Dfo.Text;

namespace Dfo.Trials.History;

/// <summary>Takes up a stored history for a run of the same blackbox, whose goal may have changed.</summary>
internal static class Resumption
{
    /// <summary>The stored rows as this run judges them, in a file that is again as this run would write it.</summary>
    /// <exception cref="ArgumentException">The file is no history, or one of another problem.</exception>
    public static StoredHistory Continue(string path, ProblemIdentity problem)
    {
        var columns = HistoryColumns.Of(problem);
        string[] outputs = problem.Goal is { } goal ? HistoryColumns.OutputsOf(goal.Statement.Given) : ["y1"];
        var stored = HistoryReader.Read(path, columns with { Outputs = outputs });
        if (stored.Columns.Outputs is not null) columns = columns with { Outputs = outputs };
        var notes = HistoryNotes.Of(problem, columns);
        var noted = stored.Notes is null ? null : ChangedFiles.Admit(stored.Notes, notes, problem, path);
        string? difference = (noted is not null ? noted.DifferenceFrom(notes) : DifferenceOfRows(stored, notes))
            ?? DifferenceOfOutputs(stored.Columns, outputs);
        if (difference is not null) throw Different(path, difference);

        if (problem.KeepsOrder)
            stored = stored with { Points = [.. stored.Order.Join(stored.Points, n => n, r => r.Number, (_, r) => r)] };
        List<EvaluatedPoint> rows = [.. stored.Points.Select(row => Judge(row, problem, path))];

        // Rows out of order or cut short are ours to mend. Anything else was a person's work, so a copy stays.
        var (isOurs, isTidy) = Compare(path, stored);
        if (!isOurs) File.Copy(path, UnusedName(path + ".bak"));
        if (!isTidy || !HistoryFormat.Header(columns).SequenceEqual(HistoryFormat.Header(stored.Columns))
            || !rows.Select(Judgement).SequenceEqual(stored.Points.Select(Judgement)))
        {
            DurableFile.Replace(path, HistoryFile.Contents(columns, rows));
        }

        File.Delete(Spare.PathBeside(path));
        return new(columns, rows, notes with
        {
            Objective = notes.Objective ?? stored.Notes?.Objective,
            Restarts = stored.Notes?.Restarts,
            Files = ChangedFiles.Watched(stored.Notes, notes),
        });
    }

    private static ArgumentException Different(string path, string difference) =>
        new($"The history {path} is of a different problem: {difference}. "
            + "If its values still hold, use it as a warm start (--warm-start) with a new history.");

    private static (double, double, string?) Judgement(EvaluatedPoint row) =>
        (row.Outcome.Value, row.Violation, row.Outcome.Failure);

    private static EvaluatedPoint Judge(EvaluatedPoint row, ProblemIdentity problem, string path)
    {
        if (problem.Goal is not { } goal) return row;
        var outcome = goal.Judge(row.Point, goal.Statement.Layout.Names is [] ? Outcome.OfOutputs([]) : row.Outcome);

        // Outputs that do not fit would be dropped as a failure, and they were paid for.
        return outcome.EndsRun || outcome.Values.Length < row.Outcome.Values.Length
            ? throw Different(path, $"in evaluation {row.Number}, {outcome.Failure?.TrimEnd('.')}")
            : new(row.Number, row.Phase, row.Point, outcome);
    }

    private static string? DifferenceOfOutputs(HistoryColumns stored, string[] outputs) => stored.Outputs switch
    {
        null => HistoryColumns.IsOneNumber(outputs) ? null : "it holds one number for each point",
        [] when outputs.Length > 0 => "it holds no outputs",
        var names => names.SequenceEqual(outputs) ? null : $"its outputs are {Quote(names)}",
    };

    /// <summary>Without notes, the names and the start are all that tells one problem from another.</summary>
    private static string? DifferenceOfRows(StoredHistory history, HistoryNotes notes)
    {
        if (!history.Names.Select(HistoryColumns.Title).SequenceEqual(notes.Names.Select(HistoryColumns.Title)))
            return $"its variables are {Quote(history.Names)}";

        // A spreadsheet keeps about ten digits. A constraint among the formulas may have moved the start.
        return notes.Goal is not { Constraints.Length: > 0 } && history.Points is [{ Number: 1 } first, ..]
            && first.Point.Zip(notes.Start).Any(pair =>
                Math.Abs(pair.First - pair.Second) > 1e-8 * Math.Abs(pair.Second))
                ? $"it starts from {Excerpt.Quote(NumberText.Join(",", first.Point), 300)}"
                : null;
    }

    private static string Quote(string[] names) => Excerpt.Quote(string.Join(", ", names), 300);

    /// <summary>
    /// Whether every ended line is as Dfo writes it, and whether the file holds just the rows, in order.
    /// </summary>
    private static (bool IsOurs, bool IsTidy) Compare(string path, StoredHistory stored)
    {
        var byNumber = stored.Points.ToDictionary(row => row.Number);
        byte[] header = HistoryFormat.Header(stored.Columns);
        int lines = 0;
        bool isTidy = true;
        foreach (byte[] block in HistoryText.Blocks(path))
        {
            var rest = block.AsSpan();
            for (int length; (length = rest.IndexOf((byte)'\n') + 1) > 0; rest = rest[length..])
            {
                var row = Utf8Parser.TryParse(rest, out int number, out _) ? byNumber.GetValueOrDefault(number) : null;
                if (!rest[..length].SequenceEqual(row is null ? header : HistoryFormat.Row(row, stored.Columns)))
                    return (false, false);
                isTidy &= row == stored.Points.ElementAtOrDefault(lines++ - 1);
            }

            isTidy &= rest.IsEmpty;
        }

        return (lines > 0, isTidy && lines == stored.Points.Count + 1);
    }

    private static string UnusedName(string name) => Enumerable.Range(1, int.MaxValue)
        .Select(count => count == 1 ? name : $"{name}{count}").First(candidate => !Path.Exists(candidate));
}
