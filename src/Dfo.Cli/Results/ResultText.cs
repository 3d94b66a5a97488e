using Dfo.Cli.Flags;
using Dfo.Cli.Output;
using Dfo.Curvature;
using Dfo.Text;

namespace Dfo.Cli.Results;

/// <summary>A run's result for a person to read: the answer first, then why to believe it, then what it cost.</summary>
internal sealed class ResultText(TextWriter output, MinimizeResult result, UserProblem problem, MinimizeOptions options)
{
    private const int WidestColumn = 50;

    private readonly int width = Terminal.ProseWidth(output);
    private readonly Answer answer = new(result, problem.Names, problem.Label, problem.Maximize)
    {
        Choices = problem.Choices,
        Cases = problem.Cases,
        Lower = problem.Lower,
        Upper = problem.Upper,
        Linear = problem.Description.Linear ?? [],
        Units = problem.Goal.Units,
        Data = problem.Fit?.Measurements,
    };

    /// <summary>Prints the table and a blank line. One long cell does not widen its column.</summary>
    public static void Print(TextWriter output, Table table)
    {
        if (table.Rows.Count == 0) return;
        string[][] rows = [table.Header, .. table.Rows.Select(row => Array.ConvertAll(row, Excerpt.OneLine))];
        foreach (string[] row in rows.Skip(1)) row[0] = "  " + row[0];
        int[] widths = [.. table.Header.Select((_, j) =>
            rows.Select(row => row[j].Length).Where(length => length <= WidestColumn).DefaultIfEmpty().Max())];
        foreach (string[] row in rows)
            output.WriteLine(string.Join("   ", row.Select((cell, j) => cell.PadRight(widths[j]))).TrimEnd());
        output.WriteLine();
    }

    public void Print()
    {
        string count = result.Evaluations == 1 ? "1 evaluation" : $"{result.Evaluations} evaluations";
        Say($"{problem.Title}: {Ending()} after {count}{Words.Failures(result.Failures)}.");
        Say(answer.Gain);
        output.WriteLine();
        foreach (var table in answer.Tables) Print(output, table);
        if (result.Fit is not null && options.Fit?.Predict is { } rows)
            Print(output, FitTables.Predictions(result.Fit, rows));
        PrintYield();
        if (problem.Fit?.Remark is { } remark) Say(remark);
        if (result.Fit is { } fit) Say(FitTables.Quality(fit));
        if (result.Curvature is { } verdict)
        {
            string caveat = VerdictPhrases.Caveat(verdict, result.Stop, problem.Maximize);
            string scope = options.Allowed is null || !verdict.Applies
                ? ""
                : problem.Choices.Any ? "The verdict is about the continuous variables, with these labels."
                : "The verdict leaves the discrete variables where they are.";
            Say($"{VerdictPhrases.OfRun(verdict, problem.Maximize)} {caveat} {scope}");
            if (answer.Front?.Scope is { } knee) Say(knee);
        }

        Say(YieldAnswer.Hint(result));
        if (answer.Effects is { } effects) Say(effects);
        if (result.Fit is not null || result.Curvature is not null || answer.Effects is not null) output.WriteLine();
        Details().Print(output, width);
    }

    private void PrintYield()
    {
        if (result.Yield is not { } yield) return;
        var made = new YieldAnswer(yield);
        Say(made.Design(problem.Label, result.F));
        output.WriteLine();
        foreach (var table in made.Tables(problem.Names, options.Varies)) Print(output, table);
        if (!double.IsNaN(yield.Yield)) Say(yield.Message);
    }

    private void Say(string text)
    {
        foreach (string line in Words.Wrap(Excerpt.OneLine(text), width)) output.WriteLine(line);
    }

    private string Ending() => result.Stop switch
    {
        StopReason.Budget => "the budget ran out",
        StopReason.Time => "the time ran out",
        StopReason.Target => "reached the target",
        StopReason.Infeasible => "found no way to meet the constraints",
        StopReason.Cancelled => "interrupted",
        var stop => Words.Of(stop),
    };

    private Summary Details()
    {
        // Why a run failed goes to standard error.
        var summary = new Summary().Add("stop", Words.Of(result.Stop)
            + (result.Stop is StopReason.Failed or StopReason.Infeasible ? "" : $": {result.Message}"));
        if (result.Curvature is { } curvature)
        {
            summary.Add("curvature", $"{Words.Verdict(curvature)}: {curvature.Message}");
            if (curvature.Evidence.Length > 0) summary.Add("evidence", curvature.Evidence);
            if (curvature.Verdict == Verdict.Negative) summary.Add("direction", curvature.Direction);
        }

        var phases = result.EvaluationsByPhase.Where(pair => pair.Value > 0)
            .Select(pair => $"{Words.Of(pair.Key)} {pair.Value}");
        if (result.Evaluations > 0) summary.Add("evaluations", string.Join(", ", phases));
        if (result.Escapes > 0) summary.Add("escapes", result.Escapes);
        if (problem.KeptDirectory is { } kept) summary.Add("kept files", kept);
        return options.History is { } history ? summary.Add("history", history + Continuation()) : summary;
    }

    private string Continuation() => result.Stop switch
    {
        StopReason.Cancelled or StopReason.Failed or StopReason.Time when answer.HasValue =>
            " (to go on, repeat the command with --resume)",
        StopReason.Budget => " (to go on, repeat the command with --resume and a larger --budget)",
        _ => "",
    };
}
