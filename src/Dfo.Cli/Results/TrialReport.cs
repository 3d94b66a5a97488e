using System.Text.Json.Nodes;
using Dfo.Blackboxes.Outputs;
using Dfo.Blackboxes.Protocols;
using Dfo.Cli.Flags;
using Dfo.Cli.Output;
using Dfo.Text;

namespace Dfo.Cli.Results;

/// <summary>One evaluation from the point to the objective, for a person who checks a set-up.</summary>
/// <param name="problem">What was tried.</param>
/// <param name="result">A run of that one evaluation.</param>
/// <param name="seen">What the program did; null if none ran.</param>
/// <param name="elapsed">How long it took.</param>
internal sealed class TrialReport(UserProblem problem, MinimizeResult result, Inspection? seen, TimeSpan elapsed)
{
    private const int MostLines = 40, Width = 120;

    private readonly EvaluatedPoint row = RowOf(result);
    private readonly Reading[] readings = seen?.Readings ?? [];

    public string? History { get; init; }

    /// <summary>What became of the history, in words that follow its name.</summary>
    public string HistoryNote { get; init; } = "";

    private IReadOnlyDictionary<string, string>? Units => problem.Goal.Units;

    public void Print(TextWriter output)
    {
        string time = problem.Blackbox is null ? "" : $" in {Words.Duration(elapsed.TotalSeconds)}";
        output.WriteLine(Excerpt.OneLine(
            $"{problem.Title}: the start {(row.Outcome.Failure is null ? "was evaluated" : "failed")}{time}."));
        output.WriteLine();
        ResultText.Print(output, new("design", ["variable", "value"],
            [.. problem.Names.Select(
                (name, i) => (string[])[name, Units.Beside(problem.Choices.Show(i, row.X[i]), name)])]));
        foreach (var (name, lines) in Inputs()) PrintLines(output, $"input {name}", lines);
        ResultText.Print(output, OutputTable());
        foreach (var reading in readings.Where(reading => reading.Nearest.Count > 0).DistinctBy(r => r.Fault).Take(5))
            PrintLines(output, $"nearest to {NameOf(reading)} in {SourceOf(reading)}", reading.Nearest);
        if (row.Outcome.Failure is null)
        {
            var read = readings.Select(NameOf).ToHashSet();
            var defined = Answer.OutputTable(
                result.Outputs.Where(pair => !read.Contains(pair.Key.Split('[')[0])), Units);
            ResultText.Print(output, seen is null ? defined : defined with { Header = ["defined", "value"] });
            ResultText.Print(output, Answer.ConstraintTable(result.Constraints, result.Feasible, problem.Maximize));
            ResultText.Print(output, CaseResults.Limits(result.Constraints, problem.Cases, result.Feasible));
        }

        var summary = new Summary().Add("objective", row.Outcome.Failure is null
            ? $"{problem.Label} = {Units.Beside(NumberText.Format(result.F), problem.Label)}"
            : $"{problem.Label} has no value");
        if (problem.Fit?.Remark is { } remark) summary.Add("data", remark);
        if (row.Case is { } label) summary.Add("case", $"the input and outputs above are those of {label}");
        if (seen is not null) summary.Add("folder", seen.Folder);
        if (History is not null) summary.Add("history", $"{History} {HistoryNote}");
        summary.Print(output);
    }

    /// <summary>The run that is shown: with cases, the first that failed, or else the first.</summary>
    public static EvaluatedPoint RowOf(MinimizeResult result) =>
        result.History.FirstOrDefault(run => run.Outcome.Failure is not null, result.History[0]);

    public JsonObject ToJson(bool isRecorded)
    {
        var json = new JsonObject
        {
            ["x"] = Json.Vector(row.X),
            ["f"] = Json.Number(result.F),
            ["names"] = Json.Strings(problem.Names),
        };
        json.WithChoices(problem.Choices, problem.Names, row.X);
        ResultJson.AddStanding(json, result.Outputs, result.Feasible, result.Constraints);
        CaseResults.AddTo(json, result, problem.Cases);
        json["sources"] = new JsonArray([.. readings.Select(reading => new JsonObject
        {
            ["name"] = NameOf(reading),
            ["file"] = reading.Output.File,
            ["line"] = reading.Matches > 0 ? reading.Line : null,
            ["matches"] = reading.Matches,
            ["fault"] = reading.Fault,
            ["nearest"] = Json.Strings(reading.Nearest.Select(line => line.Text)),
        })]);
        json["failure"] = row.Outcome.Failure;
        json["seconds"] = elapsed.TotalSeconds;
        json["folder"] = seen?.Folder;
        json["history"] = isRecorded ? History : null;
        return json;
    }

    private static string NameOf(Reading reading) => reading.Output.Name ?? "y1";

    private static string SourceOf(Reading reading) => reading.Output.File ?? "standard output";

    private static string Shortened(string line, int width) => line.Length > width ? line[..width] + "…" : line;

    private static void PrintLines(TextWriter output, string title, IReadOnlyList<(long Line, string Text)> lines)
    {
        output.WriteLine(Excerpt.OneLine(title));
        foreach (var (number, text) in lines.Take(MostLines))
        {
            // Columns count in a simulator's input, so spaces stay; other control characters would drive the terminal.
            string shown = string.Concat(Shortened(text, Width).Select(c => char.IsControl(c) && c != '\t' ? ' ' : c));
            output.WriteLine($"{number,6}  {shown}".TrimEnd());
        }

        if (lines.Count > MostLines) output.WriteLine($"        and {lines.Count - MostLines} more");
        output.WriteLine();
    }

    private string[] Describe(Reading reading)
    {
        if (!reading.IsComplete) return [NameOf(reading), "none", SourceOf(reading), reading.Fault!];
        double[] values = reading.Values;
        string value = reading.Output.IsList
            ? $"{values.Length} from {Words.Rounded(values.Min())} to {Words.Rounded(values.Max())}"
            : NumberText.Format(values[0]);
        value = Units.Beside(value, NameOf(reading));
        string line = reading.Output.Take is Reduction.All or Reduction.Sum or Reduction.Mean ? "from line" : "line";
        string choice = reading is { Matches: > 1, Output.IsList: false }
            ? $" ({Words.Of(reading.Output.Take)} of {reading.Matches})"
            : "";
        string text = string.Join(' ', reading.LineText.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries));
        return [NameOf(reading), value, $"{SourceOf(reading)}, {line} {reading.Line}{choice}", Shortened(text, 60)];
    }

    private Table OutputTable()
    {
        // Of many outputs, those at fault matter most.
        var shown = readings.Length > MostLines
            ? [.. readings.OrderBy(reading => reading.Fault is null).Take(MostLines)]
            : readings;
        List<string[]> rows = [.. shown.Select(Describe)];
        if (shown.Length < readings.Length) rows.Add([$"{readings.Length - shown.Length} more", "", "", ""]);
        return new("outputs", ["output", "value", "found in", ""], rows);
    }

    /// <summary>Each file as the program got it: all of a short one, and of a long one the filled lines.</summary>
    private IEnumerable<(string Name, (long, string)[] Lines)> Inputs()
    {
        if (seen?.Inputs is not { } inputs) yield break;
        foreach (var (i, bytes) in inputs.Fill(row.Point).Index())
        {
            string[] lines = TextFile.Decode(bytes, inputs.Names[i]).TrimEnd('\n').Split('\n');
            bool isWhole = lines.Length <= MostLines || inputs.Templates is [];
            var numbers = isWhole ? Enumerable.Range(1, lines.Length) : inputs.Templates[i].Lines;
            yield return (
                inputs.Names[i] + (isWhole ? "" : $" (the filled lines of {lines.Length})"),
                [.. numbers.Where(n => n <= lines.Length).Select(n => ((long)n, lines[n - 1]))]);
        }
    }
}
