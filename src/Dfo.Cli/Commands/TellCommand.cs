using System.CommandLine;
using System.Text.Json.Nodes;
using Dfo.Cli.ByHand;
using Dfo.Cli.Frame;
using Dfo.Cli.Output;
using Dfo.Cli.Results;
using Dfo.Running;
using Dfo.Text;
using Dfo.Trials.History;

namespace Dfo.Cli.Commands;

/// <summary><c>dfo tell</c>: records the results of trials that <c>dfo ask</c> handed out.</summary>
internal sealed class TellCommand : ISubcommand
{
    private readonly Argument<string?> history =
        new("FILE.csv") { Description = "The history that 'dfo ask' was given.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Argument<string[]> words = new("EVALUATION VALUE…")
    {
        Description = "The trial's number, and its outputs in order or as NAME=VALUE. A list is NAME=1,2,3.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string> x = Flag.Text("--x", "VECTOR", "The settings that were really used.");
    private readonly Option<string> failed = Flag.Text("--failed", "REASON", "These settings gave no result.");
    private readonly Option<bool> abandon =
        Flag.Switch("--abandon", "Withdraw the trial. It costs none of the budget, and is not taken for a failure.");
    private readonly Option<string> from =
        Flag.Text("--from", "SHEET.csv", "Take the rows that are filled in from a sheet of 'dfo ask --csv'.");
    private readonly Option<bool> correct =
        Flag.Switch("--correct", "Replace what was told before, or add an evaluation that was never asked for.");
    private readonly Option<bool> json = Flag.Json();

    public IReadOnlyList<string> Usage =>
    [
        "dfo tell FILE.csv EVALUATION VALUE… [--x VECTOR] [--correct]",
        "dfo tell FILE.csv EVALUATION NAME=VALUE… [--x VECTOR] [--correct]",
        "dfo tell FILE.csv EVALUATION --failed REASON | --abandon",
        "dfo tell FILE.csv --from SHEET.csv [--correct]",
    ];

    public IReadOnlyList<string> Examples =>
        ["dfo tell bake.csv 7 rise=41.5 moisture=12", "dfo tell bake.csv --from today.csv"];

    public Command Define() => new Command("tell", "Record the results of trials from 'dfo ask', in any order.")
    {
        history, words,
    }.With(x, failed, abandon, from, correct, json);

    public Task<int> RunAsync(Invocation invocation)
    {
        string path = invocation.Get(history) ?? throw new ArgumentException($"The history is missing: {Usage[0]}");
        string[] typed = [.. invocation.Get(words) ?? [], .. invocation.Program];
        using var record = new HandRecord(path, Telling.StatedBeside);
        var telling = new Telling(record, invocation.Get(correct));
        var before = new Dictionary<int, EvaluatedPoint>(record.Rows);
        List<EvaluatedPoint> told = [];
        int[] abandoned = [];
        if (invocation.Get(from) is { } sheet)
        {
            invocation.Refuse([x, failed, abandon], "cannot be combined with --from, whose sheet says it");
            if (typed is [var stray, ..])
                throw new ArgumentException($"--from takes the place of {Excerpt.Quote(stray)}.");
            told = FromSheet(sheet, record, telling);
        }
        else if (invocation.Get(abandon))
        {
            invocation.Refuse([x, failed], "cannot be combined with --abandon");
            if (typed.Length > 1) throw new ArgumentException("--abandon takes one evaluation, and no values.");
            telling.Abandon((abandoned = [Evaluation(typed)])[0]);
        }
        else
        {
            (invocation.Names, invocation.Labels) = (record.Problem.Names, record.Problem.Labels);
            int evaluation = Evaluation(typed);
            told.Add(telling.Add(evaluation, Told(invocation, typed[1..], record, evaluation), invocation.Vector(x)));
        }

        if (told.Count > 0) telling.Commit();
        int[] open = [.. record.Open.Select(trial => trial.Evaluation)];
        if (invocation.Get(json)) Json.Print(invocation.Out, ToJson(told, abandoned, open));
        else Print(invocation.Out, told.Select(row => Sentence(record, row, before.GetValueOrDefault(row.Number)))
            .Concat(abandoned.Select(number => $"Evaluation {number} is withdrawn.")), open);
        return Task.FromResult(ExitCode.Result);
    }

    private static int Evaluation(string[] typed) => typed is [var first, ..] && int.TryParse(first, out int number)
        ? number
        : throw new ArgumentException(
            "The history must be followed by an evaluation's number, or by --from SHEET.csv.");

    /// <summary>A sheet may be told again as it fills up, so rows that the history has are passed over.</summary>
    private static List<EvaluatedPoint> FromSheet(string path, HandRecord record, Telling telling)
    {
        var filled = new Sheet(record.Problem).Read(path);
        if (filled.Count == 0) throw new ArgumentException($"No row of {path} is filled in.");
        if (filled.RemoveAll(row => row.IsIn(record)) > 0 && filled.Count == 0)
            throw new ArgumentException($"Every row of {path} that is filled in was told already.");
        return filled.ConvertAll(row =>
        {
            try
            {
                return telling.Add(row.Evaluation, row.Outcome, Sheet.Settings(row.X, telling.PointOf(row.Evaluation)));
            }
            catch (ArgumentException error)
            {
                throw new ArgumentException($"{path}, line {row.Line}: {error.Message} Nothing was recorded.", error);
            }
        });
    }

    private static JsonObject ToJson(List<EvaluatedPoint> told, int[] abandoned, int[] open) => new()
    {
        ["told"] = new JsonArray([.. told.Select(RowJson.Of)]),
        ["abandoned"] = new JsonArray([.. abandoned.Select(number => (JsonNode)number)]),
        ["open"] = new JsonArray([.. open.Select(number => (JsonNode)number)]),
    };

    /// <summary>Repeats what was understood, so that a typing mistake is seen.</summary>
    private static string Sentence(HandRecord record, EvaluatedPoint row, EvaluatedPoint? old)
    {
        return $"Evaluation {row.Number}: {Describe(row)}.{(old is null ? "" : $" It was: {Describe(old)}.")}";

        string Describe(EvaluatedPoint point)
        {
            var goal = record.Problem.Goal.Statement;
            string values = Pairs(goal.IsOneNumber ? ["f"] : goal.Layout.Titles(), point.Outcome.Values);
            return $"{(point.Outcome.Failure is { } reason ? $"failed ({reason})" : values)} at "
                + Listing.Of(goal.Variables.Select((name, i) => $"{name} = {goal.Labels.Show(i, point.Point[i])}"));
        }

        static string Pairs(IEnumerable<string> names, double[] values) =>
            Listing.Of(names.Zip(values, (name, value) => $"{name} = {NumberText.Format(value)}"));
    }

    private static void Print(TextWriter output, IEnumerable<string> sentences, int[] open)
    {
        foreach (string sentence in sentences) output.WriteLine(Excerpt.OneLine(sentence));
        output.WriteLine(open is []
            ? "No trial is open. 'dfo ask' gives the next."
            : $"Still open: {Listing.Of(open.Select(number => $"{number}"))}.");
    }

    /// <summary>Correcting the settings alone keeps the values.</summary>
    private Outcome Told(Invocation invocation, string[] values, HandRecord record, int evaluation)
    {
        if (invocation.Get(failed) is { } reason)
        {
            return values is [] ? Outcome.Failed(reason) : throw new ArgumentException(
                "--failed takes no values. Put a reason of several words in quotes.");
        }

        return values is [] && invocation.Has(x) && record.Rows.TryGetValue(evaluation, out var old)
            ? old.Outcome
            : TypedValues.Read(values, record.Problem.Goal.Statement);
    }
}
